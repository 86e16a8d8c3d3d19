package cases

import (
	"time"

	"github.com/autosynch/monitors/autosynch"
)

func taggable(n int, dst []int) {
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.n == n }))                    // want `once with Eq, and`
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return len(dst) <= s.count() }))       // want `once with Threshold, and`
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.n+n <= s.size || s.closed })) // want `with Threshold,`
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return !(s.n != n) && s.size > n }))   // want `with Eq and Threshold,`
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.table.Get(n) > 0 }))          // want `with ThresholdTable,`
	p := autosynch.Func(func(s *state) bool { return s.n > n }).Named("enough")                // want `with Threshold,`
	m.When(ctx, closed.Or(p), nothing)
}

func atLeast(n int) autosynch.Predicate[state] {
	return autosynch.Func(func(s *state) bool { return s.n >= n }) // want `with Threshold,`
}

func reportedAtItsSource() { m.Observe(ctx, atLeast(1)) }

func oneForEachSeat(turns []autosynch.Predicate[state]) {
	for i := range turns {
		turns[i] = autosynch.Func(func(s *state) bool { return s.n == i }) // want `with Eq,`
	}
}

func noTaggedForm(n int, deadline time.Time, f func(*state) bool) {
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.set[n] }))
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.n%n == 0 }))
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.n == n && s.set[n] }))
	m.Observe(ctx, autosynch.Func(func(s *state) bool { return s.n > int(time.Until(deadline)) })) // want `reads the clock`
	m.Observe(ctx, autosynch.Func(f))
}

func neverWaits(n int) bool {
	return m.TryWhen(autosynch.Func(func(s *state) bool { return s.n >= n }), nothing)
}

func newBox(capacity int) *box {
	return &box{ready: autosynch.Func(func(s *state) bool { return s.n < capacity })}
}
