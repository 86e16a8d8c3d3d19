package structures_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

type sequencer = structures.Sequencer

func startTurn(ctx context.Context, q *sequencer, turn uint64, f func()) *testkit.Call {
	return testkit.Start(func() error { return q.Do(ctx, turn, f) })
}

func TestTurnThatFailsHoldsUpNoLaterOne(t *testing.T) {
	never := func() { panic("a failed turn ran") }
	inEach(t, map[string]func(*sequencer){
		"skipped":      func(q *sequencer) { q.Skip(1) },
		"done context": func(q *sequencer) { _ = q.Do(testkit.Cancelled(), 1, never) },
		"cancelled": func(q *sequencer) {
			ctx, cancel := context.WithCancel(context.Background())
			defer cancel()
			startTurn(ctx, q, 1, never)
		},
		"panics": func(q *sequencer) { startTurn(context.Background(), q, 1, func() { panic("turn") }) },
		"exits":  func(q *sequencer) { startTurn(context.Background(), q, 1, runtime.Goexit) },
	}, func(t *testing.T, failTurnOne func(*sequencer)) {
		var q sequencer
		var ran []int
		last := startTurn(t.Context(), &q, 2, func() { ran = append(ran, 2) })
		failTurnOne(&q)
		assert.True(t, last.Blocked())
		assert.NoError(t, q.Do(t.Context(), 0, func() { ran = append(ran, 0) }))
		assert.NoError(t, last.Err())
		assert.Equal(t, []int{0, 2}, ran)
	})
}

func TestTurnCannotBeUsedTwice(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const over, running, waiting, skipped = 0, 1, 2, math.MaxUint64
		var q sequencer
		finish := make(chan struct{})
		q.Skip(over)
		q.Skip(skipped)
		first, second := startTurn(t.Context(), &q, running, func() { <-finish }), startTurn(t.Context(), &q, waiting, func() {})
		for _, turn := range []uint64{over, running, waiting, skipped} {
			assert.ErrorIs(t, q.Do(t.Context(), turn, t.Fail), structures.ErrTurnUsed)
			assert.Equal(t, context.Canceled, q.Do(testkit.Cancelled(), turn, t.Fail))
			q.Skip(turn)
		}
		assert.True(t, second.Blocked())
		close(finish)
		assert.NoError(t, first.Err())
		assert.NoError(t, second.Err())
	})
}

func TestTurnMayUseTheSequencer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q sequencer
		assert.PanicsWithValue(t, "structures: Sequencer.Do of a nil function", func() { _ = q.Do(t.Context(), 0, nil) })
		assert.NoError(t, q.Do(t.Context(), 0, func() { q.Skip(1) }))
		assert.NoError(t, q.Do(t.Context(), 2, func() {}))
	})
}

func TestSequencerStress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var q sequencer
		var tickets, succeeded atomic.Uint64
		var ran []uint64 // guarded by the sequencer alone
		testkit.RunActors(16, 1, func(a *testkit.Actor) {
			for range 150 {
				turn := tickets.Add(1) - 1
				a.Pause()
				if a.IntN(8) > 0 && a.Attempt(func(ctx context.Context) error {
					return q.Do(ctx, turn, func() {
						a.Pause()
						ran = append(ran, turn)
					})
				}) == nil {
					succeeded.Add(1)
				}
				q.Skip(turn)
			}
		})
		assert.True(t, slices.IsSorted(ran))
		assert.Len(t, ran, int(succeeded.Load()))
		assert.NoError(t, q.Do(t.Context(), tickets.Load(), func() {}))
	})
}
