package load

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestMetricsCoverTheMeasuredPhase(t *testing.T) {
	metrics, err := Do(Config{}, func(r *Run) {
		for _, measured := range []int64{30, 10, 0, 0} {
			w := r.NewWorker()
			w.ops = [...]int64{warming: 5, measuring: measured, stopped: 5}
			r.counted = append(r.counted, w)
		}
		r.NewWorker().ops[measuring] = 1000
		r.clock.readings[measuring] = reading{at: 1000, cpu: 500, objects: 7, bytes: 100}
		r.clock.readings[stopped] = reading{at: 5000, cpu: 6500, objects: 27, bytes: 420}
		r.ReportPerOp(Wakeups, 160)
	})
	require.NoError(t, err)
	assert.Equal(t, Metrics{Time: 100, Cores: 1.5, Allocations: 0.5, Bytes: 8, Wakeups: 2, Fairness: 0.4, Served: 0.5, OpsEach: 10}, metrics)
}

func TestFirstFailureIsReturned(t *testing.T) {
	_, err := Do(Config{}, func(r *Run) {
		r.Expect("right", 1, 1)
		r.Expect("items", 1, 2)
		r.Failf("later")
	})
	assert.EqualError(t, err, "items: got 1, want 2")
}

func TestWorkersStopWithoutTheTimer(t *testing.T) {
	_, err := Do(Config{Window: time.Millisecond}, func(r *Run) {
		w := r.NewWorker()
		r.clock.start(1, 0)
		for w.Next() {
			w.Tally++
		}
		assert.Equal(t, w.Tally+1, w.Ops())
		assert.Positive(t, w.ops[measuring])
	})
	require.NoError(t, err)
}

func TestWorkersWaitForMeasure(t *testing.T) {
	_, err := Do(Config{Window: time.Millisecond}, func(r *Run) {
		var running atomic.Int64
		team := r.Go(8, func(w *Worker) {
			running.Add(1)
			w.Tally = int64(w.ID)
		})
		assert.Zero(t, running.Load())
		r.Measure()
		assert.EqualValues(t, 28, team.Wait())
	})
	require.NoError(t, err)
}

func TestSpawnReturnsOnceAllHaveBlocked(t *testing.T) {
	var (
		group   sync.WaitGroup
		arrived atomic.Int64
	)
	open := make(chan struct{})
	Spawn(&group, 500, func(int) {
		arrived.Add(1)
		<-open
	})
	assert.EqualValues(t, 500, arrived.Load())
	close(open)
	group.Wait()
}

func TestContexts(t *testing.T) {
	for _, cancellable := range []bool{false, true} {
		_, err := Do(Config{Cancellable: cancellable}, func(r *Run) {
			first, second := r.NewWorker().Ctx.Done(), r.NewWorker().Ctx.Done()
			assert.Equal(t, cancellable, first != nil)
			assert.Equal(t, cancellable, first != second)
		})
		require.NoError(t, err)
	}
}

func TestDrawCoversItsRange(t *testing.T) {
	w, seen := new(Run).NewWorker(), map[int]bool{}
	for range 1000 {
		seen[w.Draw(3)] = true
	}
	assert.Equal(t, map[int]bool{0: true, 1: true, 2: true}, seen)
}

func TestPercentiles(t *testing.T) {
	var h histogram
	for i := range time.Duration(99) {
		h.add((i + 1) * time.Microsecond)
	}
	_, ok := h.percentile(99)
	assert.False(t, ok, "99 samples have no 99th percentile")
	h.add(time.Hour)
	for p, want := range map[int64]float64{50: 50_000, 99: 99_000} {
		got, ok := h.percentile(p)
		assert.True(t, ok)
		assert.InEpsilon(t, want, got, 0.025)
	}
}

func TestWaitsAreSampledWhileMeasuring(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		metrics, err := Do(Config{}, func(r *Run) {
			w := r.NewWorker()
			r.counted = append(r.counted, w)
			for phase, wait := range []time.Duration{warming: time.Hour, measuring: time.Second, stopped: time.Hour} {
				r.clock.phase.Store(uint32(phase))
				for range 100 * sampleEvery(0) {
					w.BeginWait()
					time.Sleep(wait)
					w.EndWait()
				}
			}
			var timed int64
			for i := range r.waits {
				timed += r.waits[i].Load()
			}
			assert.EqualValues(t, 100, timed)
		})
		require.NoError(t, err)
		assert.InEpsilon(t, 1e9, metrics[MedianWait], 0.025)
		assert.InEpsilon(t, 1e9, metrics[TailWait], 0.025)
	})
}

func TestWorkIsACountOfSteps(t *testing.T) {
	r := &Run{Config: Config{Work: 2 * time.Microsecond, Pace: 2}}
	whole, parts, want := r.NewWorker(), r.NewWorker(), new(Worker)
	want.compute(4)
	whole.Work()
	parts.WorkPart(2)
	assert.NotEqual(t, want.result, parts.result)
	parts.WorkPart(2)
	assert.Equal(t, want.result, whole.result)
	assert.Equal(t, want.result, parts.result)
}

func TestOfferKeepsItsRateAndLeavesOutTheWaiting(t *testing.T) {
	const rate, interval = 200, time.Second / 200
	begin := time.Now()
	metrics, err := Do(Config{Window: 4 * interval, Rate: rate}, func(r *Run) {
		calls := r.Offer(func(w *Worker) {
			assert.GreaterOrEqual(t, time.Since(begin), time.Duration(w.Tally)*interval, "a call came early")
			w.Tally++
		})
		assert.Equal(t, r.Ops(), calls)
	})
	require.NoError(t, err)
	if runtime.GOOS == "linux" { // Elsewhere the clocks may be too coarse.
		assert.Positive(t, metrics[CPUTime])
		assert.Less(t, metrics[CPUTime], float64(interval/5))
	}
}

func TestAWaitCanBeginInAnotherWorker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		metrics, err := Do(Config{}, func(r *Run) {
			sender, receiver := r.NewWorker(), r.NewWorker()
			r.counted = append(r.counted, sender)
			for phase, wait := range []time.Duration{warming: time.Second, measuring: time.Millisecond, stopped: time.Second} {
				r.clock.phase.Store(uint32(phase))
				for range 100 {
					stamp := sender.Stamp()
					time.Sleep(wait)
					receiver.WaitedSince(stamp)
				}
			}
		})
		require.NoError(t, err)
		assert.InEpsilon(t, 1e6, metrics[TailWait], 0.025)
	})
}
