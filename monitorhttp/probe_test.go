package monitorhttp_test

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

func TestMonitorHeldByTheCaller(t *testing.T) {
	m := autosynch.New(0, autosynch.WithChecks())
	m.Do(func(*int) {
		register(t, "mine", m)
		r := onlyReport(t)
		assert.Equal(t, "held", r.Status)
		assert.Nil(t, r.Snapshot)
		if testkit.Checking {
			require.Len(t, r.Holders, 1)
			assert.Regexp(t, `^goroutine \d+, since .*probe_test.go:\d+$`, r.Holders[0])
			assert.Contains(t, page(t), "Held by <bdi>"+r.Holders[0])
		} else {
			assert.Empty(t, r.Holders)
		}
	})
	assert.Equal(t, "ok", onlyReport(t).Status)
}

func TestManyHeldMonitors(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const stuck = 300
		var calls atomic.Int64
		release := make(chan struct{})
		for range stuck {
			registerFake(t, "stuck", func() (s autosynch.Snapshot) {
				calls.Add(1)
				<-release
				return s
			})
		}
		register(t, "well", new(autosynch.Monitor[int]))

		for range 3 {
			for path, want := range map[string]string{pagePath: "300 held", jsonPath: `"held"`, expvarPath: `"held"`} {
				began := time.Now()
				assert.Contains(t, get(path).Body.String(), want)
				assert.Equal(t, 500*time.Millisecond, time.Since(began))
			}
		}
		all := reports(t)
		assert.Equal(t, 5*time.Second, all[0].HeldFor)
		assert.Equal(t, "ok", all[stuck].Status, "asked last, and not held up")
		assert.EqualValues(t, stuck, calls.Load(), "one goroutine for each")

		close(release)
		began := time.Now()
		assert.NotContains(t, get(jsonPath).Body.String(), `"held"`)
		assert.Zero(t, time.Since(began))
	})
}

func TestHeldMonitorShowsItsLastSnapshot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		snapshots := make(chan autosynch.Snapshot)
		defer close(snapshots)
		registerFake(t, "stuck", func() autosynch.Snapshot { return <-snapshots })
		snapshots <- autosynch.Snapshot{Waiters: []autosynch.WaiterInfo{{Predicate: "ready"}}}
		time.Sleep(time.Second)
		text := page(t)
		assert.Contains(t, text, "Held: no answer for 500ms")
		assert.Contains(t, text, "Its last snapshot, from 1.5s ago")
		assert.Contains(t, text, "<code>ready</code>")
		assert.Contains(t, text, "held; counts are stale, from 1.5s ago")
		assert.True(t, onlyReport(t).Stale)
	})
}

func TestRequestIsNotAnsweredByAnEarlierSnapshot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		waits := make(chan uint64)
		registerFake(t, "slow", func() autosynch.Snapshot { return autosynch.Snapshot{Stats: autosynch.Stats{Waits: <-waits}} })
		var r report
		request := testkit.Start(func() error {
			r = onlyReport(t)
			return nil
		})
		waits <- 1
		assert.True(t, request.Blocked())
		waits <- 2
		require.NoError(t, request.Err())
		assert.EqualValues(t, 2, r.Snapshot.Stats.Waits)
	})
}

func TestSnapshotThatDoesNotReturn(t *testing.T) {
	for want, fail := range map[string]func(){
		"<boom>":                    func() { panic("<boom>") },
		"":                          func() { panic("") },
		"runtime.Goexit was called": runtime.Goexit,
	} {
		synctest.Test(t, func(t *testing.T) {
			var mended atomic.Bool
			registerFake(t, "broken", func() (s autosynch.Snapshot) {
				if !mended.Load() {
					fail()
				}
				return s
			})
			assert.Equal(t, report{Name: "broken", Status: "panicked", Panic: want}, onlyReport(t))
			assert.Contains(t, page(t), "Snapshot panicked")
			assert.NotContains(t, page(t), "<boom>")
			mended.Store(true)
			assert.Equal(t, "ok", onlyReport(t).Status)
		})
	}
}
