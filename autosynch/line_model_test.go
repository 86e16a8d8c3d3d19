package autosynch_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// A job is the value of a call that takes items.
type job struct {
	id, need int
	dueAt    time.Time // in the timed line, it goes ahead from then on without its items
	taken    bool      // it is committed, and needs no items any more
	counted  *job      // its own address, if arrive has counted it
}

func (j *job) canGo(w *world) bool { return j.taken || j.need <= w.items }

func (j *job) run(w *world, ran *[]int) {
	if !j.taken && j.need <= w.items {
		w.items -= j.need
	}
	*ran = append(*ran, j.id)
}

// The kinds of line. The first two have a Guard.
const (
	plainLine = iota
	timedLine
	funcLine
	thresholdLine
	lineKinds
)

// A lineModel is what the documentation of Line says, in plain Go.
type lineModel struct {
	state   world
	waiting []*modelCall // oldest first
	ran     []int
}

type modelCall struct {
	job
	line   int
	cancel context.CancelFunc
	call   *testkit.Call
	ended  bool // its context
}

func (m *lineModel) inLine(line int) (calls []*modelCall) {
	for _, c := range m.waiting {
		if c.line == line {
			calls = append(calls, c)
		}
	}
	return calls
}

func (m *lineModel) isDue(c *modelCall) bool {
	switch c.line {
	case funcLine:
		return c.canGo(&m.state)
	case thresholdLine:
		return c.need <= m.state.items
	}
	return m.inLine(c.line)[0] == c && (c.canGo(&m.state) || c.line == timedLine && !time.Now().Before(c.dueAt))
}

// settle drops the calls that give up, and then serves the oldest that is due until there is none.
func (m *lineModel) settle() {
	m.waiting = slices.DeleteFunc(m.waiting, func(c *modelCall) bool { return c.ended && !c.taken })
	for i := slices.IndexFunc(m.waiting, m.isDue); i >= 0; i = slices.IndexFunc(m.waiting, m.isDue) {
		m.waiting[i].run(&m.state, &m.ran)
		m.waiting = slices.Delete(m.waiting, i, i+1)
	}
}

// A lineRig is a monitor with a line of each kind. Its state's turn counts the calls that came through arrive.
type lineRig struct {
	*monitor
	lines [lineKinds]*autosynch.Line[world, job]
	ran   []int
	moved bool // some function saw a value at a second address
}

func newLineRig(options ...autosynch.Option) *lineRig {
	r := &lineRig{monitor: autosynch.New(world{}, options...)}
	leave := func(w *world, j *job) {
		if j.counted != nil {
			w.turn--
			r.moved = r.moved || j.counted != j
		}
	}
	for kind := range r.lines {
		op := autosynch.Operation[world, job]{
			Body: func(w *world, j *job) error {
				leave(w, j)
				j.run(w, &r.ran)
				return nil
			},
			Cancel:    leave,
			Committed: func(_ *world, j *job) bool { return j.taken },
		}
		switch kind {
		case funcLine:
			op.When = func(_ *world, j *job) predicate { return autosynch.Func(j.canGo) } //autosynchvet:ignore It reads the call's value.
		case thresholdLine:
			op.When = func(_ *world, j *job) predicate { return items.AtLeast(j.need) }
		case timedLine:
			op.DueAt = func(_ *world, j *job) time.Time { return j.dueAt }
			fallthrough
		default:
			op.Guard = func(w *world, j *job) bool { return j.canGo(w) }
		}
		r.lines[kind] = autosynch.NewLine(r.monitor, op)
	}
	return r
}

// countsEveryCall is an invariant for a rig whose calls all come through arrive.
func (r *lineRig) countsEveryCall(w *world) error {
	length := 0
	for _, l := range r.lines {
		length += l.Len()
	}
	if length != w.turn {
		return fmt.Errorf("%d counted, and %d in line", w.turn, length)
	}
	return nil
}

func linesBehaveAsPlainGo(t *rapid.T) {
	var (
		want  lineModel
		rig   *lineRig
		calls []*modelCall
	)
	onlyDoFunc := rapid.Bool().Draw(t, "invariant")
	if onlyDoFunc {
		rig = newLineRig(autosynch.WithInvariant(func(w *world) error {
			if rig == nil {
				return nil
			}
			return rig.countsEveryCall(w)
		}))
	} else {
		rig = newLineRig()
	}
	rig.SetScanLimit(rapid.SampledFrom([]int{0, autosynch.DefaultScanLimit}).Draw(t, "scan limit"))
	all, cancelAll := context.WithCancel(background)
	defer rig.Do(addItems(1 << 20)) // for those that are committed
	defer cancelAll()

	for id := range rapid.IntRange(1, 60).Draw(t, "steps") {
		if rapid.IntRange(0, 4).Draw(t, "pause") == 0 {
			time.Sleep(time.Second) // A timer that is due now races with a call.
			want.settle()
		}
		action := rapid.IntRange(0, 9).Draw(t, "action")
		if action >= 6 {
			synctest.Wait() // Only calls are promised to go after those whose time has come.
		}
		switch {
		case action < 6:
			c := &modelCall{line: rapid.IntRange(0, lineKinds-1).Draw(t, "line")}
			c.id, c.need = id, rapid.IntRange(0, 5).Draw(t, "need")
			c.dueAt = time.Now().Add(time.Duration(rapid.IntRange(1, 3).Draw(t, "linger")) * time.Second)
			ctx, cancel := context.WithCancel(all)
			c.cancel = cancel
			l, value := rig.lines[c.line], c.job
			if onlyDoFunc || rapid.Bool().Draw(t, "DoFunc") {
				brings := rapid.IntRange(0, 2).Draw(t, "brings")
				want.state.items += brings
				c.call = testkit.Start(func() error {
					return l.DoFunc(ctx, func(w *world, j *job) (bool, error) {
						w.items += brings
						w.turn++
						*j = value
						j.counted = j
						return false, nil
					}, nil)
				})
			} else {
				c.call = testkit.Start(func() error { return testkit.ErrorOf(l.Do(ctx, value)) })
			}
			want.waiting, calls = append(want.waiting, c), append(calls, c)
		case action == 6 || len(want.waiting) == 0:
			change := addItems(rapid.IntRange(1, 6).Draw(t, "items"))
			change(&want.state)
			rig.Do(change)
		case action == 7:
			c := rapid.SampledFrom(want.waiting).Draw(t, "cancelled")
			c.ended = true
			c.cancel()
		default: // A context ends during a stay, which looks at that line and may take its first call.
			c, takesFront := rapid.SampledFrom(want.waiting).Draw(t, "cancelled inside"), rapid.Bool().Draw(t, "takes")
			c.ended = true
			var wantSeen, seen []int
			for _, other := range want.inLine(c.line) {
				if !other.ended || other.taken {
					wantSeen = append(wantSeen, other.id)
				}
			}
			rig.Do(func(*world) {
				c.cancel()
				for j := range rig.lines[c.line].All() {
					seen = append(seen, j.id)
				}
				if takesFront {
					rig.lines[c.line].Front().taken, want.inLine(c.line)[0].taken = true, true
				}
			})
			require.Equal(t, wantSeen, seen)
		}
		want.settle()
		synctest.Wait()

		require.NoError(t, rig.Audit())
		require.Equal(t, want.ran, rig.ran)
		require.False(t, rig.moved)
		rig.Stats() // It locks, which orders those reads before the writes of a timer that is already set.
		calls = slices.DeleteFunc(calls, func(c *modelCall) bool {
			blocked := c.call.Blocked()
			require.Equal(t, slices.Contains(want.waiting, c), blocked, "whether %d waits", c.id)
			require.True(t, blocked || slices.Contains(want.ran, c.id) == (c.call.Err() == nil), "result of %d", c.id)
			return !blocked
		})
	}
}

func TestLinesBehaveAsPlainGo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { rapid.SyncTest(t, linesBehaveAsPlainGo) })
}
