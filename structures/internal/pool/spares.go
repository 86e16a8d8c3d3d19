package pool

import (
	"context"
	"sync"
	"time"
)

const (
	firstBackoff = 100 * time.Millisecond
	lastBackoff  = 30 * time.Second

	// promptly is how soon after its cancellation a Create that heeds its context has returned.
	promptly = 10 * time.Millisecond
)

// spares is the state of MinIdle. From a failed dial until one succeeds, spares are
// made one at a time, with a pause that doubles.
type spares struct {
	backoff    time.Duration // zero unless the last dial failed
	retryAt    time.Duration
	yielding   int  // cancelled for the sake of those who wait now, and not yet over
	dialOwed   bool // one gave way too late, and no dial has begun or succeeded since
	sinceDrain int  // begun since a Drain has been waiting for upkeep alone
}

func (s *state) sparesPause() bool {
	return s.spares.backoff > 0 && (s.now < s.spares.retryAt || s.count[warming] > 0)
}

func (sp *spares) succeeded() { sp.backoff, sp.retryAt, sp.dialOwed = 0, 0, false }

// gaveWay notes the end of a cancelled spare's dial, which took that long to give way. If it was
// slow, its caller may not get the slot: the caller may have left, or the dial may have made a
// resource that must be destroyed first.
func (sp *spares) gaveWay(took time.Duration, madeOne bool) {
	sp.dialOwed = took > promptly && (sp.yielding == 0 || madeOne)
	sp.yielding = max(sp.yielding-1, 0)
}

func (sp *spares) failed(now time.Duration) {
	if sp.retryAt <= now { // Dials that fail together count once.
		sp.backoff = min(max(2*sp.backoff, firstBackoff), lastBackoff)
		sp.retryAt = now + sp.backoff
	}
}

// A dialContext is the context of a dial in the background. Its cancellation can be taken
// back, as long as nobody has looked at it.
//
// A spare's Create can succeed although it was cancelled for a caller's sake. The resource
// may keep the context, so the pool must not lend it with one that has ended. But many a
// Create never looks at its context, and to destroy what such a one has made would have
// the caller wait for a second dial.
type dialContext struct {
	context.Context
	firstLook sync.Once
	takenBack bool
}

// takeBack makes c a context that never ends, unless somebody has looked at it.
func (c *dialContext) takeBack() { c.firstLook.Do(func() { c.takenBack = true }) }

func (c *dialContext) look() context.Context {
	c.firstLook.Do(func() {})
	if c.takenBack {
		return context.Background()
	}
	return c.Context
}

func (c *dialContext) Done() <-chan struct{} { return c.look().Done() }
func (c *dialContext) Err() error            { return c.look().Err() }
