package monitorhttp_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/monitorhttp"
)

func TestNothingRegistered(t *testing.T) {
	assert.Contains(t, page(t), "0 registered")
	assert.JSONEq(t, "[]", get(jsonPath).Body.String())
}

func TestResponses(t *testing.T) {
	assert.Equal(t, "application/json", get(jsonPath).Header().Get("Content-Type"))
	assert.Contains(t, get(pagePath).Header().Get("Content-Security-Policy"), "default-src 'none'")
	assert.Equal(t, http.StatusBadRequest, get(pagePath+"?format=xml").Code)
}

func TestEachFormShowsTheWaiters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := autosynch.New(12, autosynch.WithChecks())
		register(t, "stock", m)
		m.Notify(t.Context(), count.AtLeast(99))
		for range 3 {
			time.Sleep(time.Second)
			testkit.Start(func() error { return m.When(t.Context(), count.AtLeast(48), func(*int) {}) })
		}

		s := onlyReport(t).Snapshot
		assert.Equal(t, 4, s.Stats.Waiting)
		require.Len(t, s.Groups, 2)
		assert.True(t, s.Groups[0].Observer, "it has waited longest")
		assert.Equal(t, 3, s.Groups[1].Count)
		assert.Equal(t, 2*time.Second, s.Groups[1].Waited)
		for _, want := range []string{"stock", "count &gt;= 48", "count = 12", "(observing)", ">2s<", "handler_test.go:"} {
			assert.Contains(t, page(t), want)
		}

		var vars struct{ Autosynch json.RawMessage }
		require.NoError(t, json.NewDecoder(get(expvarPath).Body).Decode(&vars))
		assert.JSONEq(t, get(jsonPath).Body.String(), string(vars.Autosynch))
	})
}

func TestUsersTextStaysText(t *testing.T) {
	const markup = `"><script>alert(1)</script>`
	m := autosynch.New(markup + "value")
	register(t, markup, m)
	m.Notify(t.Context(), autosynch.Eq(func(s *string) string { return *s }).Named(markup).Is(markup+"key"))
	for _, path := range []string{pagePath, jsonPath, expvarPath} {
		assert.NotContains(t, get(path).Body.String(), "<script")
	}
	for _, suffix := range []string{"</bdi>", "key", "value"} {
		assert.Contains(t, page(t), "&lt;/script&gt;"+suffix)
	}
	assert.Equal(t, markup, onlyReport(t).Name)
}

func TestLongTextsAreCut(t *testing.T) {
	long := strings.Repeat("€", 100_000)
	registerFake(t, long, func() autosynch.Snapshot {
		return autosynch.Snapshot{Waiters: []autosynch.WaiterInfo{{Predicate: long, Values: []string{long}}}}
	})
	assert.Less(t, len(page(t)), 10_000)
	assert.Equal(t, strings.Repeat("€", 333)+"…", onlyReport(t).Snapshot.Groups[0].Predicate)
}

func TestTenThousandWaiters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m autosynch.Monitor[int]
		register(t, "crowd", &m)
		for i := range 10_000 {
			m.Notify(context.Background(), count.Above(i%5000))
		}
		s := onlyReport(t).Snapshot
		require.Len(t, s.Groups, 100)
		assert.Equal(t, "count > 99", s.Groups[99].Predicate)
		assert.Equal(t, 2, s.Groups[99].Count)
		assert.Equal(t, 9800, s.Omitted)
		text := page(t)
		assert.Contains(t, text, "Waiters not shown: 9800.")
		assert.Less(t, len(text), 50_000)
	})
}

func TestPageShowsTheMonitorsThatMatter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for i := range 250 {
			registerFake(t, fmt.Sprintf("busy %03d", i), func() autosynch.Snapshot {
				return autosynch.Snapshot{Stats: autosynch.Stats{Waiting: i}}
			})
		}
		registerFake(t, "troubled", func() autosynch.Snapshot { panic("boom") })
		text := page(t)
		assert.Contains(t, text, "Only 200 are shown")
		assert.Regexp(t, `(?s)troubled.*busy 249.*busy 051.*</table>`, text)
		assert.NotContains(t, text, "busy 050")
		assert.Len(t, reports(t), 251)
	})
}

func registerWaiters(t *testing.T, name string, waiters ...autosynch.WaiterInfo) {
	registerFake(t, name, func() autosynch.Snapshot {
		return autosynch.Snapshot{Stats: autosynch.Stats{Waiting: len(waiters)}, Waiters: waiters}
	})
}

func TestPageSortsByTheLongestWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		brief := autosynch.WaiterInfo{Waited: time.Second}
		registerWaiters(t, "a-idle")
		registerWaiters(t, "b-crowded", brief, brief, brief)
		registerWaiters(t, "c-old", brief, autosynch.WaiterInfo{Waited: time.Hour, WaitedLonger: true})
		registerWaiters(t, "d-missed", autosynch.WaiterInfo{Due: true}, autosynch.WaiterInfo{Waited: time.Minute})
		summary, _, _ := strings.Cut(page(t), "</table>")
		assert.Regexp(t, `(?s)d-missed.*>1m0s<.*c-old.*>over 1h0m0s<.*b-crowded.*>1s<.*a-idle`, summary)
	})
}

func TestPageMarksAMissingRecheck(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var mu autosynch.Mutex
		var flag atomic.Bool
		register(t, "flagged", &mu)
		waiter := testkit.Start(func() error {
			mu.Lock()
			defer mu.Unlock()
			return mu.AwaitContext(t.Context(), flag.Load)
		})
		assert.NotContains(t, page(t), "asleep")

		flag.Store(true)
		for _, want := range []string{"1 with a waiter asleep", ">1 asleep on a true condition<", "true, but asleep"} {
			assert.Contains(t, page(t), want)
		}
		assert.NotContains(t, page(t), ">ok<")
		assert.True(t, onlyReport(t).Snapshot.Groups[0].Due)

		mu.Recheck()
		require.NoError(t, waiter.Err())
		assert.Contains(t, page(t), ">ok<")
	})
}

func TestDueWaiterIsNotLostInACrowd(t *testing.T) {
	var waiters []autosynch.WaiterInfo
	for i := range 200 {
		waiters = append(waiters, autosynch.WaiterInfo{Predicate: fmt.Sprint(i), Waited: time.Hour})
	}
	registerWaiters(t, "crowd", append(waiters, autosynch.WaiterInfo{Predicate: "0", Due: true})...)
	first := onlyReport(t).Snapshot.Groups[0]
	assert.True(t, first.Due)
	assert.Equal(t, 1, first.Count)
}

func TestHoldersOfASourceThatIsNotHeld(t *testing.T) {
	for _, n := range []int{100, 103} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			registerFake(t, "permits", func() autosynch.Snapshot {
				return autosynch.Snapshot{Holders: slices.Repeat([]string{"<main.go:7>, for 3s"}, n)}
			})
			r, text := onlyReport(t), page(t)
			assert.Equal(t, "ok", r.Status)
			assert.Len(t, r.Holders, 100)
			assert.Equal(t, n-100, r.HoldersOmitted)
			assert.Equal(t, 100, strings.Count(text, "Held by <bdi>&lt;main.go:7&gt;, for 3s"))
			assert.Equal(t, n > 100, strings.Contains(text, "Holders not shown"))
		})
	}
}

func TestAbandonedRequestEndsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		never := make(chan autosynch.Snapshot)
		defer close(never)
		registerFake(t, "stuck", func() autosynch.Snapshot { return <-never })
		began := time.Now()
		request := httptest.NewRequestWithContext(testkit.Cancelled(), http.MethodGet, "/", nil)
		monitorhttp.Handler().ServeHTTP(httptest.NewRecorder(), request)
		assert.Zero(t, time.Since(began))
	})
}

// The setting is read as the process starts.
func TestPageUnderTheOldMux(t *testing.T) {
	const setting = "httpmuxgo121=1"
	if os.Getenv("GODEBUG") == setting {
		assert.Contains(t, page(t), "registered")
		return
	}
	if testing.Short() {
		t.Skip("an emulated test cannot start itself")
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "GODEBUG="+setting)
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

func TestALongHolderKeepsItsKeyAndItsAge(t *testing.T) {
	source := fake(func() autosynch.Snapshot {
		return autosynch.Snapshot{Holders: []string{"key 7, " + strings.Repeat("é", 5000) + ", 3s ago"}}
	})
	defer monitorhttp.Register("keys", &source)()
	assert.Regexp(t, `^key 7, é{100,200}…é{300,400}, 3s ago$`, onlyReport(t).Holders[0])
}
