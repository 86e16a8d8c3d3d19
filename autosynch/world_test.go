package autosynch_test

import (
	"context"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// world is the state that most tests share.
type world struct {
	turn, items int
	level       float64
	name        string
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
	turn     = autosynch.Eq(func(w *world) int { return w.turn }).Named("turn")
	items    = autosynch.Threshold(func(w *world) int { return w.items }).Named("items")
	level    = autosynch.Threshold(func(w *world) float64 { return w.level }).Named("level")
	levelIs  = autosynch.Eq(func(w *world) float64 { return w.level }).Named("level")
	name     = autosynch.Threshold(func(w *world) string { return w.name }).Named("name")
	nameIs   = autosynch.Eq(func(w *world) string { return w.name }).Named("name")
	closed   = autosynch.Func(func(w *world) bool { return w.closed }).Named("closed")
	window   = autosynch.ThresholdTable(windowsOf).Named("window")
	windowIs = autosynch.EqTable(windowsOf).Named("window")
	elapsed  = autosynch.Since(func(w *world) time.Time { return w.began }).Named("began")
	silence  = autosynch.SinceTable(func(w *world) *autosynch.Table[int, time.Time] { return &w.seen }).Named("seen")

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

func begin(t time.Time) func(*world) { return func(w *world) { w.began = t } }
