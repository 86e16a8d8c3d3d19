//go:build explore

package scenarios_test

import (
	"context"
	"errors"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/explore"
)

// world is the state of the monitor's own scenarios.
type world struct {
	turn, items int
	closed      bool
	began       time.Time
	seen        autosynch.Table[int, time.Time]
	windows     autosynch.Table[int, int]
}

type (
	monitor   = autosynch.Monitor[world]
	predicate = autosynch.Predicate[world]
)

var (
	turn    = autosynch.Eq(func(w *world) int { return w.turn }).Named("turn")
	items   = autosynch.Threshold(func(w *world) int { return w.items }).Named("items")
	closed  = autosynch.Func(func(w *world) bool { return w.closed }).Named("closed")
	window  = autosynch.ThresholdTable(windowsOf).Named("window")
	elapsed = autosynch.Since(func(w *world) time.Time { return w.began }).Named("began")
	silence = autosynch.SinceTable(func(w *world) *autosynch.Table[int, time.Time] { return &w.seen }).Named("seen")

	// share panics while turn is zero.
	share = autosynch.Threshold(func(w *world) int { return w.items / w.turn }).Named("share")
)

var background = context.Background()

func windowsOf(w *world) *autosynch.Table[int, int] { return &w.windows }

func nothing(*world)      {}
func closeWorld(w *world) { w.closed = true }

func setTurn(n int) func(*world)        { return func(w *world) { w.turn = n } }
func addItems(n int) func(*world)       { return func(w *world) { w.items += n } }
func setWindow(key, n int) func(*world) { return func(w *world) { w.windows.Set(key, n) } }

// A condition is a predicate and the plain Go that it stands for.
type condition struct {
	predicate
	plain func(*world) bool
}

func turnIs(n int) condition {
	return condition{turn.Is(n), func(w *world) bool { return w.turn == n }}
}

func hasItems(n int) condition {
	return condition{items.AtLeast(n), func(w *world) bool { return w.items >= n }}
}

func hasWindow(key int) condition {
	return condition{window.At(key).Above(0), func(w *world) bool { return w.windows.Get(key) > 0 }}
}

var isClosed = condition{closed, func(w *world) bool { return w.closed }}

func (c condition) and(d condition) condition {
	return condition{c.And(d.predicate), func(w *world) bool { return c.plain(w) && d.plain(w) }}
}

func (c condition) or(d condition) condition {
	return condition{c.Or(d.predicate), func(w *world) bool { return c.plain(w) || d.plain(w) }}
}

func (c condition) not() condition {
	return condition{c.Not(), func(w *world) bool { return !c.plain(w) }}
}

// A checked monitor tests every call against the monitor's promises.
type checked struct {
	monitor
	inside bool
}

// body checks mutual exclusion around f.
func (m *checked) body(w *world, f func(*world)) {
	expect(!m.inside, "two goroutines are inside")
	m.inside = true
	defer func() { m.inside = false }()
	explore.Await("body", nil)
	f(w)
}

func (m *checked) do(f func(*world)) { m.Do(func(w *world) { m.body(w, f) }) }

// when reports whether f ran.
func (m *checked) when(ctx context.Context, c condition, f func(*world)) bool {
	return m.await(ctx, m.When, c, f)
}

// serve is when for a served wait.
func (m *checked) serve(ctx context.Context, c condition, f func(*world)) bool {
	return m.await(ctx, m.Serve, c, f)
}

func (m *checked) serving(ctx context.Context, c condition, f func(*world)) func() {
	return func() { m.serve(ctx, c, f) }
}

func (m *checked) await(ctx context.Context, wait func(context.Context, predicate, func(*world)) error, c condition, f func(*world)) (ran bool) {
	err := wait(ctx, c.predicate, func(w *world) {
		expect(c.plain(w), "a body runs with its predicate false")
		expect(!ran, "a body runs twice")
		ran = true
		m.body(w, f)
	})
	expect(ran == (err == nil), "ran is %v with error %v", ran, err)
	expect(err == nil || errors.Is(err, context.Canceled) && explore.Closed(ctx.Done()), "error %v", err)
	return ran
}

func (m *checked) doing(f func(*world)) func() { return func() { m.do(f) } }

func (m *checked) waiting(ctx context.Context, c condition, f func(*world)) func() {
	return func() { m.when(ctx, c, f) }
}

// loseFourTimes wakes a waiter for one item, and takes the item before it can.
func (m *checked) loseFourTimes() {
	for range 4 {
		explore.Atomically(func() {
			m.do(addItems(1))
			m.do(addItems(-1))
		})
		explore.Settle()
	}
	expect(m.Stats().FutileWakeups == 4, "the waiter did not lose four times")
}

// pulse makes turn n for the shortest time that an observer must see.
func (m *checked) pulse(n int) {
	m.do(setTurn(n))
	m.do(setTurn(0))
}

func begin(t time.Time) func(*world) { return func(w *world) { w.began = t } }
