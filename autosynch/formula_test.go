package autosynch_test

import (
	"fmt"
	"math"
	"time"

	"pgregory.net/rapid"

	"github.com/autosynch/monitors/autosynch"
)

// A formula is a random predicate and the plain Go that it stands for.
type formula struct {
	text      string
	predicate predicate
	plain     func(*world) bool
}

func (f formula) GoString() string { return f.text }

// The domains are small, so that formulas often come true and share tags.
var (
	anyInt   = rapid.IntRange(-1, 4)
	anyKey   = rapid.IntRange(0, 2)
	anyLevel = rapid.SampledFrom([]float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 0, 1.5})
	anyName  = rapid.SampledFrom([]string{"", "a", "ab", "b"})
)

func drawBound[T int | float64 | string](t *rapid.T, text string, e interface {
	AtLeast(T) predicate
	Above(T) predicate
	AtMost(T) predicate
	Below(T) predicate
}, get func(*world) T, keys *rapid.Generator[T],
) formula {
	k := keys.Draw(t, "key")
	return rapid.SampledFrom([]formula{
		{fmt.Sprintf("%s >= %#v", text, k), e.AtLeast(k), func(w *world) bool { return get(w) >= k }},
		{fmt.Sprintf("%s > %#v", text, k), e.Above(k), func(w *world) bool { return get(w) > k }},
		{fmt.Sprintf("%s <= %#v", text, k), e.AtMost(k), func(w *world) bool { return get(w) <= k }},
		{fmt.Sprintf("%s < %#v", text, k), e.Below(k), func(w *world) bool { return get(w) < k }},
	}).Draw(t, "operator")
}

func drawEquality[T comparable](t *rapid.T, text string, is func(T) predicate, get func(*world) T, keys *rapid.Generator[T]) formula {
	k := keys.Draw(t, "key")
	return formula{fmt.Sprintf("%s == %#v", text, k), is(k), func(w *world) bool { return get(w) == k }}
}

func drawComparison(t *rapid.T) formula {
	key := anyKey.Draw(t, "entry")
	entry, getEntry := fmt.Sprintf("window[%d]", key), func(w *world) int { return w.windows.Get(key) }
	getLevel, getName := func(w *world) float64 { return w.level }, func(w *world) string { return w.name }
	switch rapid.IntRange(0, 11).Draw(t, "expression") {
	case 0:
		return drawEquality(t, "turn", turn.Is, func(w *world) int { return w.turn }, anyInt)
	case 1:
		return drawBound(t, "items", items, func(w *world) int { return w.items }, anyInt)
	case 2:
		return drawBound(t, "level", level, getLevel, anyLevel)
	case 3:
		return drawEquality(t, "level", levelIs.Is, getLevel, anyLevel)
	case 4:
		return drawBound(t, "name", name, getName, anyName)
	case 5:
		return drawEquality(t, "name", nameIs.Is, getName, anyName)
	case 6:
		return drawBound(t, entry, window.At(key), getEntry, anyInt)
	case 7:
		return drawEquality(t, entry, windowIs.At(key).Is, getEntry, anyInt)
	case 9:
		d := time.Duration(anyInt.Draw(t, "seconds")) * time.Second
		if rapid.Bool().Draw(t, "by key") {
			return formula{fmt.Sprintf("since(seen[%d]) >= %v", key, d), silence.At(key).AtLeast(d), func(w *world) bool {
				return !w.seen.Get(key).IsZero() && time.Since(w.seen.Get(key)) >= d
			}}
		}
		return formula{fmt.Sprint("since(began) >= ", d), elapsed.AtLeast(d), func(w *world) bool { return !w.began.IsZero() && time.Since(w.began) >= d }}
	case 10:
		own := func(w *world) bool { return w.items == key }
		return formula{fmt.Sprint("func items == ", key), autosynch.Func(own), own} //autosynchvet:ignore Made afresh on purpose.
	case 8:
		f := drawBound(t, "items/turn", share, func(w *world) int { return w.items / w.turn }, anyInt)
		return formula{"(turn != 0 && " + f.text + ")", turn.Is(0).Not().And(f.predicate), func(w *world) bool { return w.turn != 0 && f.plain(w) }}
	}
	return formula{"closed", closed, func(w *world) bool { return w.closed }}
}

func drawFormula(t *rapid.T, depth int) formula {
	if depth == 0 {
		return drawComparison(t)
	}
	f := drawFormula(t, depth-1)
	operator := rapid.IntRange(0, 4).Draw(t, "operator")
	if operator == 0 {
		return formula{"!(" + f.text + ")", f.predicate.Not(), func(w *world) bool { return !f.plain(w) }}
	}
	g := drawFormula(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	if operator <= 2 {
		return formula{"(" + f.text + " && " + g.text + ")", f.predicate.And(g.predicate), func(w *world) bool { return f.plain(w) && g.plain(w) }}
	}
	return formula{"(" + f.text + " || " + g.text + ")", f.predicate.Or(g.predicate), func(w *world) bool { return f.plain(w) || g.plain(w) }}
}

// drawFragile puts a comparison that panics while turn is zero beside f. It uses
// no And, where the index may put a panic off.
func drawFragile(t *rapid.T, f formula) formula {
	g := drawBound(t, "items/turn", share, func(w *world) int { return w.items / w.turn }, anyInt)
	if rapid.Bool().Draw(t, "table") {
		g = formula{"(1/turn).window[1] == 1", shareTable.At(1).Is(1), func(w *world) bool { _ = 1 / w.turn; return w.windows.Get(1) == 1 }}
	}
	if rapid.Bool().Draw(t, "first") {
		f, g = g, f
	}
	return formula{f.text + " || " + g.text, f.predicate.Or(g.predicate), func(w *world) bool { return f.plain(w) || g.plain(w) }}
}

// outcome evaluates f in plain Go. A panic makes a waiter due, too.
func (f formula) outcome(w *world) (due, panics bool) {
	defer func() {
		if recover() != nil {
			due, panics = true, true
		}
	}()
	return f.plain(w), false
}

func drawChange(t *rapid.T) func(*world) {
	n, key, x, s := anyInt.Draw(t, "n"), anyKey.Draw(t, "entry"), anyLevel.Draw(t, "level"), anyName.Draw(t, "name")
	return []func(*world){
		nothing,
		setTurn(n),
		setWindow(key, n),
		func(w *world) { w.items = n },
		func(w *world) { w.level = x },
		func(w *world) { w.name = s },
		func(w *world) { w.closed = !w.closed },
		func(w *world) { w.windows.Delete(key) },
		func(w *world) { w.began = time.Now().Add(time.Duration(1-n) * time.Second) },
		func(w *world) { w.seen.Set(key, time.Now().Add(time.Duration(1-n)*time.Second)) },
		func(w *world) { w.seen.Set(key, time.Now()) },
		func(w *world) { w.seen.Delete(key) },
		func(w *world) { *w = world{turn: key, items: n, level: x, name: s} },
	}[rapid.IntRange(0, 12).Draw(t, "change")]
}
