package linearize_test

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/errs"
	"github.com/autosynch/monitors/internal/test/linearize"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// An op is a call and its result. Each model says which fields it uses.
type op struct {
	Name    string
	N, Most int
	Items   string
	Outcome outcome
}

type outcome string

const (
	done      outcome = "done"
	refused   outcome = "refused" // by a Try method
	cancelled outcome = "cancelled"
	closed    outcome = "closed"
	tooLarge  outcome = "too large"
)

var errRefused = errors.New("refused")

func tried(ok bool) error {
	if ok {
		return nil
	}
	return errRefused
}

func (o op) ending(err error) op {
	o.Outcome = map[error]outcome{
		nil: done, errRefused: refused, context.DeadlineExceeded: cancelled, errs.ErrClosed: closed, errs.ErrTooLarge: tooLarge,
	}[err]
	return o
}

// A client makes calls and records them.
type client struct {
	*testkit.Actor
	history *linearize.History[op]
	seen    *sync.Map // of outcomes
}

// call records the op that f returns. Every wait has a deadline, since nothing
// says that another client will end it.
func (c client) call(f func(context.Context) op) (o op) {
	if c.IntN(2) == 0 {
		c.Pause()
	}
	_ = c.Briefly(func(ctx context.Context) error {
		o = c.history.Record(func() op {
			runtime.Gosched() // Calls overlap even on one processor.
			return f(ctx)
		})
		return nil
	})
	c.seen.Store(o.Outcome, true)
	return o
}

// do records a call that cannot fail.
func (c client) do(name string, n int, f func()) {
	c.call(func(context.Context) op { f(); return op{Name: name, N: n, Outcome: done} })
}

// A subject is a fresh value under test.
type subject struct {
	step   func(client) // makes a random call or two
	finish func(client) // makes calls that reveal the final state
}

// check requires that model explains random histories, which between them have
// exactly the given outcomes.
func check[S comparable](t *testing.T, model linearize.Model[S, op], newSubject func() subject, outcomes ...outcome) {
	const histories, clients, steps = 150, 4, 7
	var seen sync.Map
	for seed := range uint64(histories) {
		var history linearize.History[op]
		synctest.Test(t, func(*testing.T) {
			s := newSubject()
			testkit.RunActors(clients, seed, func(a *testkit.Actor) {
				for range steps {
					s.step(client{a, &history, &seen})
				}
			})
			testkit.RunActors(1, seed, func(a *testkit.Actor) { s.finish(client{a, &history, &seen}) })
		})
		require.True(t, model.Explains(&history), "seed %d:\n%v", seed, &history)
	}
	assert.ElementsMatch(t, outcomes, slices.Collect(maps.Keys(maps.Collect(seen.Range))))
}

// rejectsLast checks that model explains each history only without its last call.
func rejectsLast[S comparable](t *testing.T, model linearize.Model[S, op], histories map[string][]op) {
	for name, ops := range histories {
		synctest.Test(t, func(t *testing.T) {
			var h linearize.History[op]
			for i, o := range ops {
				h.Record(func() op { return o })
				assert.Equal(t, i < len(ops)-1, model.Explains(&h), "%s:\n%v", name, &h)
			}
		})
	}
}

func TestOnlyOverlappingCallsMayBeReordered(t *testing.T) {
	put, take := func() op { return putOf("a", done) }, func() op { return takeOf(1, "a", done) }
	var overlapping, sequential linearize.History[op]
	overlapping.Record(func() op { overlapping.Record(take); return put() })
	sequential.Record(take)
	sequential.Record(put)
	assert.True(t, bufferModel(1, arrivalOrder, false).Explains(&overlapping))
	assert.False(t, bufferModel(1, arrivalOrder, false).Explains(&sequential))
}
