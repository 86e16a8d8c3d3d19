package index_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/formula"
	"github.com/autosynch/monitors/internal/index"
)

// No test here starts a goroutine: the index is a data structure.

type state struct {
	n    int
	name string
	flag bool
}

var (
	nIs    formula.Eq[state, int]
	n      formula.Threshold[state, int]
	name   formula.Threshold[state, string]
	isFlag = formula.Func(func(s *state) bool { return s.flag })
)

func init() {
	nIs.Init(func(s *state) int { return s.n })
	n.Init(func(s *state) int { return s.n })
	name.Init(func(s *state) string { return s.name })
}

type fixture struct {
	index.Set
	state
	tally    formula.Tally
	arrivals index.Arrival
}

func newFixture(scanLimit int) *fixture {
	f := new(fixture)
	f.Init(&f.state, &f.tally)
	f.SetScanLimit(scanLimit)
	return f
}

func (f *fixture) add(p formula.Formula) *index.Waiter {
	w := new(index.Waiter)
	f.addAgain(w, p)
	return w
}

func (f *fixture) addAgain(w *index.Waiter, p formula.Formula) {
	f.arrivals++
	w.Arrival, w.Predicate = f.arrivals, p
	f.Add(w)
}

func (f *fixture) oldest() *index.Waiter {
	w, _ := f.OldestDue(index.Nobody)
	return w
}

// due is what a search must find, by evaluating every waiter.
func (f *fixture) due() (all []*index.Waiter) {
	for w := range f.All() {
		if w.Predicate.Holds(&f.state, &f.tally) {
			all = append(all, w)
		}
	}
	return all
}

func randomFormula(r *rand.Rand, depth int) formula.Formula {
	if depth > 0 {
		p, q := randomFormula(r, depth-1), randomFormula(r, r.IntN(depth))
		return []formula.Formula{p.And(q), p.Or(q), p.Not()}[r.IntN(3)]
	}
	key := r.IntN(12)
	op := []formula.Operator{formula.AtLeast, formula.Above, formula.AtMost, formula.Below}[r.IntN(4)]
	own := formula.Func(func(s *state) bool { return s.n == key })
	return []formula.Formula{nIs.Is(key), n.Bound(op, key), name.Bound(op, string(rune('a'+key))), isFlag, own}[r.IntN(5)]
}

func TestSearchesFindWhatEvaluationFinds(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		f := newFixture([]int{0, index.DefaultScanLimit, 1000}[seed%3])
		for range 400 {
			switch action := r.IntN(40); {
			case action < 22:
				f.add(randomFormula(r, r.IntN(3)))
			case action < 26 && f.Len() > 0:
				f.Remove(slices.Collect(f.All())[r.IntN(f.Len())])
			case action < 39:
				f.state = state{r.IntN(12), string(rune('a' + r.IntN(12))), r.IntN(4) == 0}
				if want, got := f.due(), f.oldest(); len(want) == 0 {
					require.Nil(t, got)
				} else {
					require.Same(t, want[0], got)
					f.Remove(got)
				}
			default:
				want := f.due()
				f.EachDue(func(w *index.Waiter, failure *index.Failure) {
					require.Nil(t, failure)
					require.True(t, slices.Contains(want, w))
					f.Remove(w)
				})
				require.Empty(t, f.due())
			}
			require.NoError(t, f.Audit())
		}
	}
}

func TestSearchEvaluatesAnExpressionOnce(t *testing.T) {
	f := newFixture(index.DefaultScanLimit)
	var waiters []*index.Waiter
	for i := range 1000 {
		waiters = append(waiters, f.add(nIs.Is(i+1)))
	}
	f.n, f.tally.Evaluations = 500, 0
	assert.Same(t, waiters[499], f.oldest())
	assert.EqualValues(t, 1, f.tally.Evaluations)
}

func TestRemovedWaiterCanBeAddedAgain(t *testing.T) {
	f := newFixture(0)
	first, second := f.add(nIs.Is(1).Or(nIs.Is(2)).Or(isFlag)), f.add(isFlag)
	f.Remove(first)
	assert.False(t, first.InSet())
	f.addAgain(first, isFlag)
	f.flag = true
	assert.Same(t, second, f.oldest(), "it comes back as the youngest")
	require.NoError(t, f.Audit())
}

// A value fails at most one != tag, so the oldest that it satisfies can be the
// root of their heap or either child.
func TestOldestOfUnequalTags(t *testing.T) {
	const keys = 6
	for gone := range keys {
		for value := range keys {
			f := newFixture(0)
			var waiters []*index.Waiter
			for key := range keys {
				waiters = append(waiters, f.add(nIs.Is(key).Not()))
			}
			f.Remove(waiters[gone])
			f.n = value
			require.Same(t, f.due()[0], f.oldest(), "without %d, at %d", gone, value)
		}
	}
}

func TestEntryWithATrueTagIsLookedAtAgainInTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, start := newFixture(0), time.Now()
		table := formula.NewTableSource(func(s *state) *state { return s }, func(*state) *container.Journal { return nil })
		after := func(key int, d time.Duration) *index.Waiter {
			since := new(formula.Since[state])
			since.InitEntry(formula.NewTableEntry(table, key), func(*state) time.Time { return start })
			return f.add(since.AtLeast(d))
		}
		oldest, otherKey := after(1, 2*time.Second), after(2, time.Second)
		after(1, time.Second)
		time.Sleep(time.Second)
		require.Same(t, otherKey, f.oldest())
		time.Sleep(time.Second)
		require.Same(t, oldest, f.oldest())
	})
}

func TestManyFuncsAreCalledOldestFirstAndNoFurther(t *testing.T) {
	f := newFixture(index.DefaultScanLimit)
	var waiters []*index.Waiter
	for i := range 1000 {
		waiters = append(waiters, f.add(formula.Func(func(s *state) bool { return s.n > 0 && i%s.n == s.n-1 })))
	}
	assert.Nil(t, f.oldest())
	assert.EqualValues(t, 1000, f.tally.Evaluations)

	f.n, f.tally.Evaluations = 300, 0
	assert.Same(t, waiters[299], f.oldest())
	assert.EqualValues(t, 300, f.tally.Evaluations)
	w, _ := f.OldestDue(waiters[299].Arrival)
	assert.Nil(t, w)
	for _, want := range []int{299, 599, 899} {
		assert.Same(t, waiters[want], f.oldest())
		f.Remove(waiters[want])
	}
	require.NoError(t, f.Audit())
}
