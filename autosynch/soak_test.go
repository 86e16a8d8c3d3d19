package autosynch_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/pbuffer"
	"github.com/autosynch/monitors/rwticket"
	"github.com/autosynch/monitors/structures"
)

var soakFor = flag.Duration("soak", 0, "how long TestSoak runs, in real time")

// A ledger sums a set of items in a way that a loss and a duplicate do not cancel.
type ledger struct{ count, sum atomic.Uint64 }

func (l *ledger) add(items []uint64) {
	l.count.Add(uint64(len(items)))
	for _, item := range items {
		l.sum.Add(item)
	}
}

// A plant moves random items through a buffer, with other types in the way.
type plant struct {
	buffer    *pbuffer.Buffer[uint64]
	permits   *structures.Semaphore
	lock      rwticket.RWMutex
	progress  structures.Watermark[uint64]
	streams   monitor
	put, took ledger
	timeouts  atomic.Uint64
}

const soakPermits, soakBatch = 64, 32

func (p *plant) step(ctx context.Context, id int, random *rand.Rand, batch []uint64) error {
	switch id % 8 {
	case 0, 1:
		for i := range batch {
			batch[i] = random.Uint64()
		}
		if err := p.buffer.Put(ctx, batch...); err != nil {
			return err
		}
		p.put.add(batch)
	case 2, 3:
		if err := p.permits.Acquire(ctx, int64(len(batch))); err != nil {
			return err
		}
		defer p.permits.Release(int64(len(batch)))
		if err := p.buffer.TakeInto(ctx, batch); err != nil {
			return err
		}
		p.took.add(batch)
		p.progress.Advance(p.took.count.Load())
	case 4:
		if err := p.lock.RLockContext(ctx); err != nil {
			return err
		}
		defer p.lock.RUnlock()
		n, err := p.buffer.TakeBatch(ctx, batch, time.Millisecond)
		p.took.add(batch[:n])
		return err
	case 5:
		if err := p.lock.LockContext(ctx); err != nil {
			return err
		}
		p.lock.Unlock()
		return p.progress.Wait(ctx, p.progress.Load()+random.Uint64N(1<<16))
	case 6:
		select {
		case <-p.progress.Notify(ctx, p.progress.Load()+random.Uint64N(1<<16)):
		case <-ctx.Done():
		}
		p.streams.Do(func(w *world) { w.items++; w.windows.Set(id+1, 1) })
	default:
		return p.streams.When(ctx, window.At(id).Above(0).And(items.Above(0)).Or(closed), func(w *world) {
			w.items--
			w.windows.Delete(id)
		})
	}
	return nil
}

func TestSoak(t *testing.T) {
	if *soakFor == 0 {
		t.Skip("needs -soak")
	}
	const goroutines, samples = 10_000, 10
	p := &plant{buffer: pbuffer.New[uint64](8 * soakBatch), permits: structures.NewSemaphore(soakPermits)}
	running, stop := context.WithCancel(background)
	var wg sync.WaitGroup
	// The heap is weighed between steps. Otherwise it would include whatever garbage the
	// goroutines make from the end of the collection until the test gets a processor.
	var steps sync.RWMutex
	for id := range goroutines {
		wg.Go(func() {
			random, batch := rand.New(rand.NewPCG(1, uint64(id))), make([]uint64, soakBatch)
			for running.Err() == nil {
				steps.RLock()
				ctx, cancel := context.WithTimeout(background, time.Duration(random.Int64N(int64(200*time.Millisecond))))
				if err := p.step(ctx, id, random, batch[:1+random.IntN(soakBatch)]); err != nil {
					assert.ErrorIs(t, err, context.DeadlineExceeded)
					p.timeouts.Add(1)
				}
				cancel()
				steps.RUnlock()
			}
		})
	}

	var firstHeap int64
	var took uint64
	for i := range samples {
		time.Sleep(*soakFor / samples)
		steps.Lock()
		heap := testkit.LiveHeap()
		steps.Unlock()
		if i == 0 {
			firstHeap = heap
		}
		assert.Less(t, heap, firstHeap*3/2, "the heap grows")
		assert.Greater(t, p.took.count.Load(), took, "no progress")
		took = p.took.count.Load()
		t.Logf("%d items, %d timeouts, heap %.1f MB", took, p.timeouts.Load(), float64(heap)/1e6)
	}
	stop()
	wg.Wait()

	rest, err := p.buffer.Take(background, p.buffer.Len())
	require.NoError(t, err)
	p.took.add(rest)
	assert.Equal(t, p.put.count.Load(), p.took.count.Load())
	assert.Equal(t, p.put.sum.Load(), p.took.sum.Load())
	assert.True(t, p.permits.TryAcquire(soakPermits) && p.lock.TryLock())
	assert.Zero(t, p.streams.Stats().Waiting)
	require.NoError(t, p.streams.Audit())
}
