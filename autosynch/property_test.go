package autosynch_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// A model is what a monitor means, in plain Go with no indexes.
type model struct {
	state              world
	waiters, observers []*modelWaiter
	ran                []int
	all                []*modelWaiter
}

type modelWaiter struct {
	formula
	id           int
	body         func(*world)
	cancel       context.CancelFunc
	notified     <-chan struct{}
	held, panics bool
	call         *testkit.Call
}

// settle does what a monitor does from an exit until it is at rest.
func (m *model) settle() {
	for {
		for _, o := range m.observers {
			if !o.held && o.cancel != nil {
				o.held, o.panics = o.outcome(&m.state)
			}
		}
		i := slices.IndexFunc(m.waiters, func(w *modelWaiter) bool {
			w.held, w.panics = w.outcome(&m.state)
			return w.held
		})
		if i < 0 {
			return
		}
		w := m.waiters[i]
		m.waiters = slices.Delete(m.waiters, i, i+1)
		if !w.panics {
			m.ran = append(m.ran, w.id)
			w.body(&m.state)
		}
	}
}

// wakesAsPlainGo runs random calls against a monitor and against the model.
func wakesAsPlainGo(t *rapid.T) {
	rapid.SyncTest(t, func(t *rapid.T) {
		var (
			m     monitor
			want  model
			ran   []int
			drawn []formula
		)
		all, cancelAll := context.WithCancel(background)
		defer cancelAll()
		m.SetScanLimit(rapid.SampledFrom([]int{0, autosynch.DefaultScanLimit, math.MaxInt}).Draw(t, "scan limit"))

		newWaiter := func(id int) (*modelWaiter, context.Context) {
			f := drawFormula(t, rapid.SampledFrom([]int{0, 1, 2, 3, 7}).Draw(t, "depth"))
			if len(drawn) > 0 && rapid.Bool().Draw(t, "repeat") {
				f = rapid.SampledFrom(drawn).Draw(t, "formula")
			}
			drawn = append(drawn, f)
			if f.plain(&want.state) && id%4 != 0 { // Most calls should wait.
				plain := f.plain
				f = formula{"!" + f.text, f.predicate.Not(), func(w *world) bool { return !plain(w) }}
			}
			if rapid.IntRange(0, 4).Draw(t, "fragile") == 0 {
				f = drawFragile(t, f)
			}
			t.Logf("%d waits for %s", id, f.text)
			ctx, cancel := context.WithCancel(all)
			w := &modelWaiter{formula: f, id: id, cancel: cancel}
			want.all = append(want.all, w)
			return w, ctx
		}

		for id := range rapid.IntRange(1, 80).Draw(t, "steps") {
			switch action := rapid.IntRange(0, 11).Draw(t, "action"); {
			case action < 4:
				w, ctx := newWaiter(id)
				w.body = drawChange(t)
				want.waiters = append(want.waiters, w)
				wait := m.When
				if rapid.Bool().Draw(t, "served") {
					wait = m.Serve
				}
				w.call = testkit.Start(func() error {
					return wait(ctx, w.predicate, func(s *world) { ran = append(ran, id); w.body(s) })
				})
			case action < 6:
				o, ctx := newWaiter(id)
				o.call = startObserve(ctx, &m, o.predicate)
				if _, panics := o.outcome(&want.state); !panics {
					o.notified = m.Notify(ctx, o.predicate)
				}
				want.observers = append(want.observers, o)
			case action == 6 && len(want.waiters) > 0:
				i := rapid.IntRange(0, len(want.waiters)-1).Draw(t, "cancelled")
				want.waiters[i].cancel()
				want.waiters = slices.Delete(want.waiters, i, i+1)
			case action == 7 && len(want.observers) > 0:
				if o := want.observers[rapid.IntRange(0, len(want.observers)-1).Draw(t, "withdrawn")]; o.cancel != nil {
					o.cancel()
					o.cancel = nil
				}
			case action == 8:
				time.Sleep(time.Second)
			default:
				change := drawChange(t)
				change(&want.state)
				m.Do(change)
			}
			want.settle()
			synctest.Wait()

			require.NoError(t, m.Audit())
			require.Equal(t, want.ran, ran)
			require.Zero(t, m.Stats().FutileWakeups)
			for _, o := range want.observers {
				require.Equal(t, o.held && o.notified != nil, testkit.Fired(o.notified), "observer %d", o.id)
			}
			want.all = slices.DeleteFunc(want.all, func(w *modelWaiter) bool {
				if w.call.Blocked() {
					require.False(t, w.held, "%d is still blocked", w.id)
					return false
				}
				require.Equal(t, w.panics, w.call.Panicked() != nil, "panic of %d", w.id)
				require.True(t, w.panics || w.held == (w.call.Err() == nil), "result of %d", w.id)
				return true
			})
		}
	})
}

func TestWakesAsPlainGo(t *testing.T) { rapid.Check(t, wakesAsPlainGo) }

func FuzzMonitor(f *testing.F) {
	source := rand.NewChaCha8([32]byte{})
	for range 8 {
		seed := make([]byte, 32<<10)
		_, _ = source.Read(seed)
		f.Add(seed)
	}
	f.Fuzz(rapid.MakeFuzz(wakesAsPlainGo))
}

// The formulas above have too few keys to make a deep tree.
func TestThresholdTreeUnderChurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const keys = 4 * autosynch.MaxSpares
		type waiter struct{ id, key int }
		var (
			m       monitor
			waiting []waiter
			served  int
		)
		random := rand.New(rand.NewPCG(1, 2))
		for id := range 6000 {
			if random.IntN(2000) > len(waiting)+800 {
				key := 1 + random.IntN(keys)
				waiting = append(waiting, waiter{id, key})
				p := []predicate{items.AtLeast(key), items.Above(key - 1)}[id%2]
				startWhen(t.Context(), &m, p, func(w *world) { served, w.items = id, 0 })
				continue
			}
			n := random.IntN(keys + 1)
			want := -1
			if i := slices.IndexFunc(waiting, func(w waiter) bool { return w.key <= n }); i >= 0 {
				want = waiting[i].id
				waiting = slices.Delete(waiting, i, i+1)
			}
			served = -1
			cost(&m, addItems(n))
			require.Equal(t, want, served)
			m.Do(func(w *world) { w.items = 0 })
			if id%8 == 0 {
				require.NoError(t, m.Audit())
			}
		}
	})
}
