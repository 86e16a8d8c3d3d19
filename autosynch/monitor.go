package autosynch

import (
	"context"

	"github.com/autosynch/monitors/internal/engine"
)

// A Monitor guards a state of type S. One goroutine at a time is inside it, and
// a goroutine can wait for a [Predicate] on the state to hold. There is nothing
// to signal: whoever leaves wakes the oldest waiter whose predicate holds.
//
// The zero Monitor is ready to use and holds the zero S. A Monitor must not be
// copied after first use, but may be overwritten once every call has returned.
//
// A Monitor is not reentrant: inside it, call none of its methods but
// [Monitor.WaitUntil], [Monitor.Exit] and [Monitor.ExitWhen]. Entering cannot be
// cancelled, so code inside should not block in any other way. The *S is valid
// only inside.
//
// In the terms of the Go memory model, leaving the monitor, or starting to wait
// in it, synchronizes before the next entry and before the release of any
// observer that it satisfies.
type Monitor[S any] struct {
	engine engine.Monitor[S]
}

// New returns a monitor that holds initial.
func New[S any](initial S, opts ...Option) *Monitor[S] {
	m := new(Monitor[S])
	m.engine.Init(initial, settingsOf(opts))
	return m
}

// Do calls f inside the monitor. The monitor is left when f returns, panics or
// calls [runtime.Goexit], and waiters see whatever f had changed by then.
func (m *Monitor[S]) Do(f func(*S)) { m.engine.Do(f) }

// When waits until p holds, and calls f inside the monitor with p still true.
// It leaves as [Monitor.Do] does.
//
// When returns nil exactly if it called f. If ctx is done before p holds, or
// already at the call, it returns ctx.Err(). f runs on the caller's goroutine.
func (m *Monitor[S]) When(ctx context.Context, p Predicate[S], f func(*S)) error {
	return m.engine.When(ctx, p.formula, f)
}

// TryWhen calls f inside the monitor if p holds now, and reports whether it did.
// It waits to enter, but never for p.
func (m *Monitor[S]) TryWhen(p Predicate[S], f func(*S)) bool { return m.engine.TryWhen(p.formula, f) }

// Enter enters the monitor and returns its state. The caller must call
// [Monitor.Exit].
func (m *Monitor[S]) Enter() *S { return m.engine.Enter() }

// EnterWhen waits until p holds, and returns the state from inside the monitor
// with p still true. The caller must call [Monitor.Exit].
//
// If ctx is done before p holds, or already at the call, EnterWhen returns
// ctx.Err() from outside the monitor. A panic of p leaves it outside too.
func (m *Monitor[S]) EnterWhen(ctx context.Context, p Predicate[S]) (s *S, err error) {
	return m.engine.EnterWhen(ctx, p.formula)
}

// Exit leaves the monitor. It panics if nobody is inside. As with a
// [sync.Mutex], the goroutine that leaves need not be the one that entered.
func (m *Monitor[S]) Exit() { m.engine.Exit() }

// WaitUntil is called inside the monitor. Unless p holds, it leaves until p does.
// Other goroutines enter meanwhile, so the state must be consistent at the call. It
// returns nil with p true, or ctx.Err() if ctx is done before that or already at the call.
//
// WaitUntil always returns inside the monitor, also with an error or a panic.
func (m *Monitor[S]) WaitUntil(ctx context.Context, p Predicate[S]) error {
	return m.engine.WaitUntil(ctx, p.formula)
}

// AllowHandOff tells checking mode that m may be left by another goroutine than
// the one that entered. It does not enter, and otherwise does nothing. Call it
// before m is used.
func (m *Monitor[S]) AllowHandOff() { m.engine.AllowHandOff() }
