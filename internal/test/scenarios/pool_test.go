//go:build explore

package scenarios_test

import (
	"context"
	"errors"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

var errNoResource = errors.New("no resource")

// A lender is a pool, of one unless it is told otherwise, whose resources are numbered from one.
type lender struct {
	*structures.Pool[int]
	made, live int
	size       int
	failures   int // how many more calls of create fail
	checking   bool
}

func plainLender() *lender {
	l := &lender{size: 1}
	l.Pool = structures.NewPool(1, l.create, l.destroy)
	return l
}

func backgroundLender(c structures.PoolConfig[int]) *lender {
	l := new(lender)
	l.start(c)
	return l
}

func (l *lender) start(c structures.PoolConfig[int]) {
	l.size = max(c.Size, 1)
	c.Size, c.Create, c.Destroy = l.size, l.create, l.destroy
	l.Pool = structures.NewPoolWith(c)
}

// checkedLender has an idle resource, whose Check is due at the next tick.
func checkedLender(verdict error) *lender {
	l := new(lender)
	l.start(structures.PoolConfig[int]{CheckEvery: 1, Check: func(context.Context, int) error {
		l.checking = true
		explore.Await("check", nil)
		l.checking = false
		return verdict
	}})
	l.hold().Release()
	return l
}

// doomed is the key of a context value with which create fails.
type doomed struct{}

func (l *lender) create(ctx context.Context) (int, error) {
	expect(l.live < l.size, "more resources than the size")
	if ctx.Value(doomed{}) != nil {
		return 0, errNoResource
	}
	if l.failures > 0 {
		l.failures--
		return 0, errNoResource
	}
	l.live++
	l.made++
	return l.made, nil
}

func (l *lender) destroy(int) {
	expect(!l.checking, "a resource under Check was destroyed")
	explore.Await("destroy", nil)
	l.live--
}

func (l *lender) hold() structures.Lease[int] {
	var lease structures.Lease[int]
	parked("holder", func() { lease, _ = l.Acquire(background) })
	return lease
}

// borrowing acquires and releases. It may fail only with one of the given errors.
func (l *lender) borrowing(ctx context.Context, allowed ...error) func() {
	return func() {
		lease, err := l.Acquire(ctx)
		if err == nil {
			lease.Release()
			return
		}
		expect(errors.Is(errors.Join(allowed...), err), "Acquire: %v", err)
	}
}

func (l *lender) shutDown() {
	l.Close()
	expect(l.Drain(background) == nil && l.live == 0, "%d resources outlive Drain", l.live)
}

var _ = register("Pool", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		p := plainLender()
		return func(ctx context.Context) error { return testkit.ErrorOf(p.Acquire(ctx)) }, p.hold().Release
	}),
	{"CancelAgainstRelease", 2, func() {
		p, ctx := plainLender(), explore.NewContext()
		held := p.hold()
		parked("head", p.borrowing(ctx, context.Canceled))
		together(p.borrowing(background), held.Release, ctx.Cancel)
	}},
	{"ResetAndCloseAgainstFilling", 2, func() {
		p := plainLender()
		together(p.borrowing(background, structures.ErrClosed), func() { p.Reset(); p.shutDown() })
	}},
	{"CloseAgainstCreate", 2, func() {
		p := backgroundLender(structures.PoolConfig[int]{})
		together(p.borrowing(background, structures.ErrClosed), p.shutDown)
	}},
	{"ResetAgainstCreate", 2, func() {
		p := backgroundLender(structures.PoolConfig[int]{})
		together(p.borrowing(background), func() {
			retired := p.made
			p.Reset()
			lease, _ := p.Acquire(background)
			expect(lease.Value() > retired, "a retired resource was lent")
			lease.Release()
		})
	}},
	{"FailureAgainstCancel", 2, func() {
		p, ctx := backgroundLender(structures.PoolConfig[int]{}), explore.NewContext()
		p.failures = 1
		together(p.borrowing(ctx, context.Canceled, errNoResource), ctx.Cancel)
		p.failures = 0
		together(p.borrowing(background))
	}},
	{"FailureWithAnotherInLine", 1, func() {
		p := backgroundLender(structures.PoolConfig[int]{})
		p.failures = 1
		together(p.borrowing(background, errNoResource), p.borrowing(background, errNoResource))
		expect(p.Counts().Loans == 1, "one failure must fail one call")
	}},
	{"ExpiryAgainstAcquire", 1, func() {
		p := backgroundLender(structures.PoolConfig[int]{MaxIdleTime: 1, MaxLifetime: 10})
		p.hold().Release()
		explore.Advance(1)
		lease, _ := p.Acquire(background)
		expect(lease.Value() == 2, "an expired resource was lent")
		lease.Release()
		together(advancing(1))
		expect(p.live == 0, "an idle resource outlives its limit")
	}},
	{"ExpiryAgainstClose", 2, func() {
		p := backgroundLender(structures.PoolConfig[int]{MaxIdleTime: 1, MaxLifetime: 2})
		together(p.hold().Release, advancing(1), p.shutDown)
	}},
	{"FailureOfAnAbandonedDial", 1, func() {
		p, ctx := backgroundLender(structures.PoolConfig[int]{}), explore.NewContext()
		together(p.borrowing(context.WithValue(ctx, doomed{}, true), context.Canceled, errNoResource), ctx.Cancel, p.borrowing(background))
	}},
	{"SpareAgainstAcquireAndClose", 1, func() {
		p := backgroundLender(structures.PoolConfig[int]{MinIdle: 1})
		together(p.borrowing(background, structures.ErrClosed), p.shutDown)
	}},
	{"FailedSpareAgainstAcquire", 2, func() {
		p := &lender{failures: 1}
		p.start(structures.PoolConfig[int]{MinIdle: 1})
		together(p.borrowing(background))
		together(p.shutDown)
	}},
	{"CheckAgainstAcquire", 2, func() {
		p := checkedLender(nil)
		together(advancing(1), func() {
			lease, _ := p.Acquire(background)
			expect(!p.checking, "a resource under Check was lent")
			lease.Discard()
		})
	}},
	{"CheckAgainstDrain", 2, func() {
		p := checkedLender(nil)
		together(advancing(1), func() { expect(p.Drain(background) == nil, "Drain failed") })
		together(advancing(1))
		expect(explore.Clock().Timers == 1, "checks do not go on after Drain")
		together(p.shutDown)
	}},
	{"SpareGivesWay", 2, func() {
		p := structures.NewPoolWith(structures.PoolConfig[context.Context]{
			Size: 1, MinIdle: 1,
			Create: func(ctx context.Context) (context.Context, error) {
				err := ctx.Err()
				explore.Await("dial", nil)
				return ctx, err
			},
		})
		together(func() {
			lease, err := p.Acquire(background)
			expect(err == nil, "a spare's cancellation failed a caller")
			expect(lease.Value().Err() == nil, "a resource was lent with a context that has ended")
			lease.Release()
		})
		together(p.Close)
	}},
	{"FailureBehindTheFirst", 1, func() {
		p, ctx := backgroundLender(structures.PoolConfig[int]{Size: 2}), explore.NewContext()
		together(p.borrowing(background), p.borrowing(context.WithValue(ctx, doomed{}, true), context.Canceled, errNoResource), ctx.Cancel)
	}},
	{"OneDialAtATime", 1, func() {
		dials := 0
		p := structures.NewPoolWith(structures.PoolConfig[int]{Size: 2, MaxCreating: 1, Create: func(context.Context) (int, error) {
			dials++
			explore.Await("dial", nil)
			expect(dials == 1, "more dials than MaxCreating")
			dials--
			return 0, nil
		}})
		acquire := func() { expect(testkit.ErrorOf(p.Acquire(background)) == nil, "Acquire failed") }
		together(acquire, acquire, p.Reset)
	}},
	{"HijackAgainstClose", 2, func() {
		p := plainLender()
		held := p.hold()
		parked("next", p.borrowing(background, structures.ErrClosed))
		together(p.shutDown, func() {
			p.live--
			expect(held.Hijack() == 1, "Hijack returned another resource")
		})
	}},
	{"CloseWaitsForEveryDestroy", 2, func() {
		p := backgroundLender(structures.PoolConfig[int]{Size: 2})
		first, second := p.hold(), p.hold()
		first.Release()
		second.Release()
		together(func() {
			p.Close()
			expect(p.live == 0 && p.Counts().Destroying == 0, "Close returned before Destroy")
		})
	}},
	{"FailedCheckAgainstClose", 2, func() {
		p := checkedLender(errNoResource)
		together(advancing(1), p.shutDown)
	}},
})
