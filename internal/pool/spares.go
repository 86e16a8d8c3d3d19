package pool

import "time"

const (
	firstBackoff = 100 * time.Millisecond
	lastBackoff  = 30 * time.Second
)

// spares is the state of MinIdle. From a failed dial until one succeeds, spares are
// made one at a time, with a pause that doubles.
type spares struct {
	dials   int // under way, and of this generation
	backoff time.Duration
	retryAt time.Duration // zero unless pausing
}

// dialSpares uses the room that the line has left over.
func (s *state[T]) dialSpares() {
	for s.Idle+s.spares.dials < s.pool.config.MinIdle && s.room() > 0 && s.spares.mayDial() {
		if first := s.pool.line.Front(); first != nil && s.isDue(first) {
			return // Those behind it may lack dials, until it has left.
		}
		s.startDial(nil)
	}
}

func (sp *spares) mayDial() bool { return sp.backoff == 0 || sp.retryAt == 0 && sp.dials == 0 }

func (sp *spares) succeeded() { sp.backoff, sp.retryAt = 0, 0 }

func (sp *spares) failed(now time.Duration) {
	if sp.retryAt == 0 { // Dials that fail together count once.
		sp.backoff = min(max(2*sp.backoff, firstBackoff), lastBackoff)
		sp.retryAt = now + sp.backoff
	}
}
