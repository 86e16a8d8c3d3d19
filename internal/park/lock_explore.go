//go:build explore

package park

import "github.com/autosynch/monitors/internal/primitive"

// A Lock needs no back-off here: the explorer lets any goroutine have it next.
type Lock struct{ primitive.Mutex }

// HandOff does nothing, since it only concerns the back-off.
func (*Lock) HandOff() {}
