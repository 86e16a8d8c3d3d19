//go:build !explore && !race

package primitive

import "sync"

// A Cond is a sync.Cond. A Signal synchronizes before the Wait that it ends.
type Cond = sync.Cond
