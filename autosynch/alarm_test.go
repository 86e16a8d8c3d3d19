package autosynch_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

var sinceTime = autosynch.Since(func(t *time.Time) time.Time { return *t })

type timeMonitor = autosynch.Monitor[time.Time]

func restart(t *time.Time) { *t = time.Now() }

// The timer's goroutine queues for the lock, which no bubble can show. The test
// passes however the sleeps fall, and they only make the fault likely.
func TestMonitorCanBeOverwrittenBehindItsTimer(t *testing.T) {
	for name, wait := range map[string]func(*timeMonitor, autosynch.Predicate[time.Time]){
		"Serve": func(m *timeMonitor, p autosynch.Predicate[time.Time]) {
			assert.NoError(t, m.Serve(background, p, restart))
		},
		"When": func(m *timeMonitor, p autosynch.Predicate[time.Time]) {
			assert.NoError(t, m.When(background, p, restart))
		},
		"Observe": func(m *timeMonitor, p autosynch.Predicate[time.Time]) { assert.NoError(t, m.Observe(background, p)) },
		"Notify":  func(m *timeMonitor, p autosynch.Predicate[time.Time]) { <-m.Notify(background, p) },
	} {
		t.Run(name, func(t *testing.T) {
			m := new(timeMonitor)
			for range 20 {
				m.Do(restart)
				var wg sync.WaitGroup
				wg.Go(func() { wait(m, sinceTime.AtLeast(2*time.Millisecond)) })
				time.Sleep(time.Millisecond)
				m.Do(func(*time.Time) { time.Sleep(2 * time.Millisecond) }) //autosynchvet:ignore The time is to come meanwhile.
				wg.Wait()
				*m = timeMonitor{}
			}
		})
	}
}

func TestMonitorCanBeOverwrittenBehindACancelledNotify(t *testing.T) {
	m := new(monitor)
	for range 200 {
		ctx, cancel := context.WithCancel(background)
		c := m.Notify(ctx, closed)
		cancel()
		*m = monitor{}
		assert.False(t, testkit.Fired(c))
	}
}

//autosynchvet:ignore The line is for one call, on a monitor of its own.
func TestNewcomerDoesNotPassAWaiterWhoseTimeHasCome(t *testing.T) {
	second := sinceTime.AtLeast(time.Second)
	serve := func(m *timeMonitor, f func(*time.Time)) { assert.NoError(t, m.Serve(background, second, f)) }
	when := func(m *timeMonitor, f func(*time.Time)) { assert.NoError(t, m.When(background, second, f)) }
	for name, newcomer := range map[string]func(*timeMonitor, func(*time.Time)){
		"Serve":   serve,
		"When":    when,
		"TryWhen": func(m *timeMonitor, f func(*time.Time)) { m.TryWhen(second, f) },
		"EnterWhen": func(m *timeMonitor, f func(*time.Time)) {
			last, err := m.EnterWhen(background, second)
			if err != nil {
				panic(err)
			}
			defer m.Exit()
			f(last)
		},
		"Line": func(m *timeMonitor, f func(*time.Time)) {
			assert.NoError(t, testkit.ErrorOf(autosynch.NewLine(m, autosynch.Operation[time.Time, int]{
				Guard: func(*time.Time, *int) bool { return false },
				DueAt: func(last *time.Time, _ *int) time.Time { return last.Add(time.Second) },
				Body:  func(last *time.Time, _ *int) error { f(last); return nil },
			}).Do(background, 0)))
		},
	} {
		for range 50 {
			synctest.Test(t, func(t *testing.T) {
				m := autosynch.New(time.Now())
				var order []string
				note := func(who string) func(*time.Time) {
					return func(last *time.Time) { *last, order = time.Now(), append(order, who) }
				}
				go serve(m, note("waiter"))
				time.Sleep(time.Second)
				newcomer(m, note("newcomer"))
				synctest.Wait()
				require.Equal(t, "waiter", order[0], name)
			})
		}
	}
}

// takenBeforeTheClockWasSetBack returns the present by the monotonic clock, and an hour
// ahead by the wall clock. Package time has no way to make such a value.
func takenBeforeTheClockWasSetBack(t *testing.T) time.Time {
	type layout struct {
		wall      uint64
		monotonic int64
	}
	now := time.Now()
	skewed := now.Add(time.Hour)
	(*layout)(unsafe.Pointer(&skewed)).monotonic = (*layout)(unsafe.Pointer(&now)).monotonic
	require.Zero(t, skewed.Sub(now))
	require.Equal(t, time.Hour, skewed.Round(0).Sub(now))
	return skewed
}

func TestWallClockWaiterDoesNotDelayAMonotonicOne(t *testing.T) {
	ctx, cancel := context.WithTimeout(background, time.Minute)
	defer cancel()
	wallInstant := time.Now().Round(0)
	m := autosynch.New(takenBeforeTheClockWasSetBack(t))
	m.Notify(ctx, autosynch.Since(func(*time.Time) time.Time { return wallInstant }).AtLeast(30*time.Minute)) //autosynchvet:ignore It is used once.
	assert.NoError(t, m.Observe(ctx, sinceTime.AtLeast(20*time.Millisecond)))
}
