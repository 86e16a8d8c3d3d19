package structures_test

import (
	"cmp"
	"context"
	"sync/atomic"
	"testing"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

var background = context.Background()

func putAndTake(q queue[int]) func(int) error {
	return func(id int) error {
		if err := q.Put(background, id); err != nil {
			return err
		}
		return testkit.ErrorOf(q.Take(background))
	}
}

func BenchmarkQueue(b *testing.B) {
	testkit.Contend(b, func(int) func(int) error { return putAndTake(structures.NewQueue[int](64)) })
}

func BenchmarkPriorityQueue(b *testing.B) {
	testkit.Contend(b, func(int) func(int) error {
		q := structures.NewPriorityQueue(1024+64, cmp.Compare[int])
		for i := range 1024 {
			q.TryPut(i)
		}
		return putAndTake(q)
	})
}

func BenchmarkSemaphore(b *testing.B) {
	for name, opts := range map[string][]structures.SemaphoreOption{"FIFO": nil, "barging": {structures.Barging()}} {
		b.Run(name, func(b *testing.B) {
			testkit.Contend(b, func(int) func(int) error {
				sem := structures.NewSemaphore(8, opts...)
				return func(id int) error {
					weight := int64(1 + id%8)
					err := sem.Acquire(background, weight)
					if err == nil {
						sem.Release(weight)
					}
					return err
				}
			})
		})
	}
}

func BenchmarkWatermark(b *testing.B) {
	testkit.Contend(b, func(int) func(int) error {
		var w structures.Watermark[uint64]
		var last atomic.Uint64
		return func(int) error {
			mine := last.Add(1)
			defer w.Advance(mine)
			return w.Wait(background, mine-1)
		}
	})
}

func BenchmarkSequencer(b *testing.B) {
	testkit.Contend(b, func(goroutines int) func(int) error {
		var q structures.Sequencer
		rounds := make([]int, goroutines)
		return func(id int) error {
			return q.Do(background, uint64(rounds[id]*goroutines+id), func() { rounds[id]++ })
		}
	})
}

func BenchmarkLatch(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		l := structures.NewLatch(1)
		go l.CountDown()
		if err := l.Wait(background); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkBarrierRound(b *testing.B) {
	const parties = 16
	barrier := structures.NewBarrier(parties)
	b.ReportAllocs()
	testkit.RunActors(parties, 0, func(*testkit.Actor) {
		for range b.N {
			if err := barrier.Wait(background); err != nil {
				b.Error(err)
			}
		}
	})
}

func BenchmarkPool(b *testing.B) {
	testkit.Contend(b, func(int) func(int) error {
		p := new(factory).pool(8)
		return func(int) error {
			lease, err := p.Acquire(background)
			if err == nil {
				lease.Release()
			}
			return err
		}
	})
}

func BenchmarkKeyedMutex(b *testing.B) {
	testkit.Contend(b, func(int) func(int) error {
		var km structures.KeyedMutex[int]
		return func(id int) error {
			unlock, err := km.Lock(background, id%16)
			if err == nil {
				unlock()
			}
			return err
		}
	})
}
