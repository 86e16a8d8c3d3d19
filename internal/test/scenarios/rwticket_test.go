//go:build explore

package scenarios_test

import (
	"context"
	"slices"

	"github.com/autosynch/monitors/internal/test/explore"
	"github.com/autosynch/monitors/rwticket"
)

// A checkedLock tests exclusion, and records the order of admission.
type checkedLock struct {
	rwticket.RWMutex
	readers, writers int
	admitted         []string
}

func (l *checkedLock) hold(name string, count *int) {
	l.admitted = append(l.admitted, name)
	*count++
	explore.Await("hold", nil)
	expect(l.writers == 0 || l.writers+l.readers == 1, "%d writers with %d readers", l.writers, l.readers)
	*count--
}

func (l *checkedLock) writing(ctx context.Context, name string) func() {
	return func() {
		if l.LockContext(ctx) == nil {
			l.hold(name, &l.writers)
			l.Unlock()
		}
	}
}

func (l *checkedLock) reading(ctx context.Context, name string) func() {
	return func() {
		if l.RLockContext(ctx) == nil {
			l.hold(name, &l.readers)
			l.RUnlock()
		}
	}
}

func (l *checkedLock) mustBeFree() { expect(l.TryLock(), "the lock is left held") }

var _ = register("RWTicket", []scenario{
	cancelledFirst("", func() (func(context.Context) error, func()) {
		var l rwticket.RWMutex
		l.Lock()
		return l.RLockContext, l.Unlock
	}),
	{"FastPath", 5, func() {
		var l checkedLock
		together(
			func() { l.Lock(); l.hold("w", &l.writers); l.Unlock() },
			func() { l.RLock(); l.hold("r", &l.readers); l.RUnlock() })
		l.mustBeFree()
	}},
	{"Mixed", 2, func() {
		var l checkedLock
		ctx := explore.NewContext()
		together(l.reading(background, "r1"), l.writing(ctx, "w"), l.reading(background, "r2"), ctx.Cancel)
		l.mustBeFree()
	}},
	{"Order", 2, func() {
		var l checkedLock
		l.RLock()
		parked("w", l.writing(background, "w"))
		parked("r", l.reading(background, "r"))
		together(l.RUnlock, func() {
			if l.TryRLock() {
				l.hold("try", &l.readers)
				l.RUnlock()
			}
		})
		expect(l.admitted[0] == "w", "admitted %v", l.admitted)
		l.mustBeFree()
	}},
	{"Abandoned", 3, func() {
		var l checkedLock
		ctx := explore.NewContext()
		l.RLock()
		together(l.writing(ctx, "w"), l.reading(background, "r"), ctx.Cancel)
		expect(slices.Equal(l.admitted, []string{"r"}), "admitted %v", l.admitted)
		l.RUnlock()
		l.mustBeFree()
	}},
	{"RunOfReaders", 2, func() {
		var l checkedLock
		ctx := explore.NewContext()
		l.Lock()
		parked("r1", l.reading(ctx, "r1"))
		parked("r2", l.reading(background, "r2"))
		parked("w", l.writing(background, "w"))
		together(l.Unlock, ctx.Cancel)
		expect(slices.Index(l.admitted, "w") == len(l.admitted)-1, "admitted %v", l.admitted)
		l.mustBeFree()
	}},
	{"Downgrade", 2, func() {
		var l checkedLock
		l.Lock()
		together(l.writing(background, "w"), l.reading(background, "r"), func() {
			l.Downgrade()
			expect(!slices.Contains(l.admitted, "w"), "a writer came between")
			l.hold("downgraded", &l.readers)
			l.RUnlock()
		})
		l.mustBeFree()
	}},
})
