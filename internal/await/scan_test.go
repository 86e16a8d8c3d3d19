package await

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A crowd is a queue whose writers have no goroutines, and so stay awake once chosen.
type crowd struct {
	*queue
	waiters []*waiter
}

func newCrowd(processors int) *crowd {
	c := &crowd{queue: new(writeLock).ensureQueue(nil)}
	c.lists[writers].maxAwake, c.lists[otherWriters].maxAwake = processors, processors
	return c
}

// add gives all its writers closures of one function, as a user's wrapper would.
func (c *crowd) add(n int, value *bool) {
	for range n {
		c.waiters = append(c.waiters, c.join(c.listForWriter(), func() bool { return *value }, nil, nil))
	}
}

// scanned scans, and returns who is awake and how many conditions that took.
func (c *crowd) scanned() (awake []int, evaluations int) {
	before := c.stats.Evaluations
	c.scan()
	for i, w := range c.waiters {
		if w.awake {
			awake = append(awake, i)
		}
	}
	return awake, int(c.stats.Evaluations - before)
}

func TestWakeUpsSpreadUpToTheProcessors(t *testing.T) {
	c, open := newCrowd(5), false
	c.add(100, &open)
	open = true
	for _, want := range [][]int{{0, 1}, {0, 1, 2, 3}, {0, 1, 2, 3, 4}, {0, 1, 2, 3, 4}} {
		awake, _ := c.scanned()
		assert.Equal(t, want, awake)
	}
}

func TestOnlyTheFirstWriterIsWorthALongSearch(t *testing.T) {
	for between, want := range map[int][]int{lookAhead - 1: {50, 50 + lookAhead}, lookAhead: {50}} {
		c, open, never := newCrowd(8), false, false
		c.add(50, &never)
		c.add(1, &open)
		c.add(between, &never)
		c.add(1, &open)
		c.add(50, &never)
		open = true
		awake, evaluations := c.scanned()
		assert.Equal(t, want, awake)
		assert.Equal(t, 51+lookAhead, evaluations)
		_, evaluations = c.scanned()
		assert.Equal(t, len(want)+lookAhead, evaluations)
	}
}

func TestFarWriterIsNotPassedByYoungerOnes(t *testing.T) {
	c, far, younger, never := newCrowd(8), false, false, false
	c.add(2*lookAhead, &never)
	c.add(1, &far)
	c.add(10, &younger)
	younger = true
	first, _ := c.scanned()
	far = true
	for _, i := range first {
		awake, _ := c.scanned()
		assert.Subset(t, first, awake)
		w := c.waiters[i]
		w.list.markAsleep(w)
		c.leave(w)
	}
	awake, _ := c.scanned()
	assert.Contains(t, awake, 2*lookAhead)
}

func TestConsumersDoNotKeepAProducerAsleep(t *testing.T) {
	for _, producers := range []int{1, 100} {
		c, hasItems, hasRoom := newCrowd(2), false, false
		c.add(200, &hasItems)
		hasItems = true
		c.scan()
		c.add(producers, &hasRoom)
		hasRoom = true
		awake, _ := c.scanned()
		assert.True(t, slices.Contains(awake, 200), "awake: %v", awake)
		assert.Equal(t, min(producers, lookAhead), c.lists[otherWriters].Len())
	}
}

func TestChoosingAListAllocatesNothing(t *testing.T) {
	c := newCrowd(2)
	c.add(2, new(bool))
	assert.Zero(t, testing.AllocsPerRun(10, func() { c.listForWriter() }))
}
