package main

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLinesDoNotAllocate(t *testing.T) {
	const lines = 200_000
	input := strings.NewReader(strings.Repeat("12:00:00.000 INFO GET / 200 5ms\n", lines))
	p := startPipeline(config{batch: 64, consumers: 4, linger: time.Hour}, io.Discard)
	_, err := splitLines(input, maxLineBytes, p.send)
	require.NoError(t, err)
	s := p.finish()
	assert.NoError(t, s.verify())
	assert.EqualValues(t, lines/64, s.received.fullBatches)
	assert.Less(t, s.allocations, uint64(lines/20), "only reads and lingering allocate")
}

func TestIdleConsumersCostNothing(t *testing.T) {
	evaluationsForABatch := func(consumers int) (evaluations uint64) {
		synctest.Test(t, func(t *testing.T) {
			p := startPipeline(config{batch: 8, consumers: consumers, linger: time.Second}, io.Discard)
			defer p.finish()
			synctest.Wait()
			before := p.buffer.Snapshot()
			require.Len(t, before.Waiters, consumers)
			assert.Contains(t, before.Waiters[0].Predicate, " >= ", "a threshold tag")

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
