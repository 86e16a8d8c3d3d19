// Package user gives each generic type one type argument of its own.
//
// The compiler names a generated function after the type argument or after its
// shape, which is the underlying type. So the marker is in the field's name too.
package user

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/structures"
)

type (
	forMonitor struct{ forMonitor [2]int }
	forQueue   struct{ forQueue [2]int }
	forPool    struct{ forPool [2]int }
	forBuffer  struct{ forBuffer [2]int }
)

var (
	Monitor = new(autosynch.Monitor[forMonitor])
	Queue   = new(structures.Queue[forQueue])
	Pool    = new(structures.Pool[forPool])
	Buffer  = new(pbuffer.Buffer[forBuffer])
)
