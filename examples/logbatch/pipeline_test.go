package main

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestLinesDoNotAllocate(t *testing.T) {
	testkit.SkipIfChecking(t)
	const lines = 200_000
	input := strings.NewReader(strings.Repeat("12:00:00.000 INFO GET / 200 5ms\n", lines))
	p := startPipeline(config{batch: 64, bytes: 1 << 20, consumers: 4, linger: time.Hour}, io.Discard)
	_, err := splitLines(input, maxLineBytes, p.send)
	require.NoError(t, err)
	s := p.finish()
	assert.NoError(t, s.verify())
	assert.EqualValues(t, lines/64, s.received.fullBatches)
	assert.Less(t, s.allocations, uint64(lines/20), "only reads and lingering allocate")
}

func TestLongLinesDoNotPileUp(t *testing.T) {
	for length, want := range map[int]struct {
		buffered int
		batches  uint64
	}{40: {10, 50}, 150: {2, 100}, 5000: {1, 100}} {
		synctest.Test(t, func(t *testing.T) {
			p := startPipeline(config{batch: 64, bytes: 100, linger: time.Hour}, io.Discard)
			sending := testkit.Start(func() error {
				p.send(slices.Repeat([]string{strings.Repeat("x", length)}, 100))
				return nil
			})
			assert.Equal(t, want.buffered, p.buffer.Len(), "with no consumer yet")

			p.running.Go(func() { p.consume(1) })
			require.NoError(t, sending.Err())
			s := p.finish()
			assert.NoError(t, s.verify())
			assert.Equal(t, want.batches, s.received.batches)
		})
	}
}

func TestIdleConsumersCostNothing(t *testing.T) {
	evaluationsForABatch := func(consumers int) (evaluations uint64) {
		synctest.Test(t, func(t *testing.T) {
			p := startPipeline(config{batch: 8, bytes: 1 << 20, consumers: consumers, linger: time.Second}, io.Discard)
			defer p.finish()
			synctest.Wait()
			before := p.buffer.Snapshot()
			require.Len(t, before.Waiters, consumers)
			assert.Equal(t, "batch of 8; has 0", before.Waiters[0].Predicate)

			p.send(make([]string, 8))
			synctest.Wait()
			after := p.buffer.Snapshot().Stats
			assert.EqualValues(t, 1, after.Wakeups-before.Stats.Wakeups)
			evaluations = after.Evaluations - before.Stats.Evaluations
		})
		return evaluations
	}
	assert.Equal(t, evaluationsForABatch(32), evaluationsForABatch(maxConsumers))
}
