package linearize_test

import (
	"context"
	"testing"

	"github.com/autosynch/monitors/internal/test/linearize"
	"github.com/autosynch/monitors/structures"
)

type semaphoreState struct {
	size, held int
	closed     bool
}

// semaphoreModel specifies a semaphore. Unless it barges, TryAcquire may be
// refused because others wait, which the model does not see. A "probe" is a
// TryAcquire with nobody waiting.
func semaphoreModel(size int, barging bool) linearize.Model[semaphoreState, op] {
	step := func(s semaphoreState, o op) (semaphoreState, bool) {
		switch o.Name {
		case "acquire", "probe":
			fits := !s.closed && s.held+o.N <= s.size
			if o.Outcome != done {
				return s, o.Outcome == cancelled ||
					o.Outcome == refused && (!fits || !barging && o.Name != "probe") ||
					o.Outcome == closed && s.closed ||
					o.Outcome == tooLarge && o.N > s.size
			}
			s.held += o.N
			return s, fits
		case "release":
			s.held -= o.N
		case "resize":
			s.size = o.N
		case "close":
			s.closed = true
		}
		return s, s.held >= 0
	}
	model := linearize.Model[semaphoreState, op]{Initial: semaphoreState{size: size}, Step: step}
	if !barging {
		model.Follows = func(o, _ op) bool { return o.Name == "acquire" && o.Outcome == done }
	}
	return model
}

func TestSemaphoreModelRejectsWrongHistories(t *testing.T) {
	acquire := func(n int, o outcome) op { return op{Name: "acquire", N: n, Outcome: o} }
	rejectsLast(t, semaphoreModel(3, false), map[string][]op{
		"too many holders":     {acquire(2, done), acquire(2, done)},
		"cancelled, yet held":  {acquire(1, cancelled), {Name: "probe", N: 3, Outcome: refused}},
		"granted after shrink": {{Name: "resize", N: 1}, acquire(2, done)},
		"granted after close":  {{Name: "close"}, acquire(1, done)},
		"fits, yet too large":  {acquire(3, tooLarge)},
		"open, yet closed":     {acquire(1, closed)},
	})
}

func semaphoreSubject(sem *structures.Semaphore) subject {
	resize := func(c client, n int) { c.do("resize", n, func() { sem.Resize(int64(n)) }) }
	try := func(_ context.Context, n int64) error { return tried(sem.TryAcquire(n)) }
	hold := func(c client, o op, acquire func(context.Context, int64) error) {
		if c.call(func(ctx context.Context) op { return o.ending(acquire(ctx, int64(o.N))) }).Outcome == done {
			c.do("release", o.N, func() { sem.Release(int64(o.N)) })
		}
	}
	step := func(c client) {
		switch choice, n := c.IntN(50), 1+c.IntN(4); {
		case choice < 33:
			hold(c, op{Name: "acquire", N: n}, sem.Acquire)
		case choice < 43:
			hold(c, op{Name: "acquire", N: n}, try)
		case choice < 49:
			resize(c, n+1)
		default:
			c.do("close", 0, sem.Close)
		}
	}
	return subject{step, func(c client) {
		resize(c, 4)
		hold(c, op{Name: "probe", N: 4}, try)
	}}
}

func TestSemaphore(t *testing.T) {
	for name, opts := range map[string][]structures.SemaphoreOption{"FIFO": nil, "barging": {structures.Barging()}} {
		t.Run(name, func(t *testing.T) {
			check(t, semaphoreModel(4, opts != nil),
				func() subject { return semaphoreSubject(structures.NewSemaphore(4, opts...)) },
				done, refused, cancelled, closed, tooLarge)
		})
	}
}
