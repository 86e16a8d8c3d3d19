package autosynch_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// inBothModes runs f in a bubble, with a monitor that indexes every waiter and
// with one that scans a few. The monitor must end sound and empty.
func inBothModes(t *testing.T, f func(t *testing.T, m *monitor)) {
	t.Helper()
	for mode, limit := range map[string]int{"indexed": 0, "scanned": autosynch.DefaultScanLimit} {
		t.Run(mode, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var m monitor
				m.SetScanLimit(limit)
				f(t, &m)
				synctest.Wait()
				require.NoError(t, m.Audit())
				require.Zero(t, m.Stats().Waiting)
			})
		})
	}
}

func startWhen[S any](ctx context.Context, m *autosynch.Monitor[S], p autosynch.Predicate[S], f func(*S)) *testkit.Call {
	return testkit.Start(func() error { return m.When(ctx, p, f) })
}

func startObserve(ctx context.Context, m *monitor, p predicate) *testkit.Call {
	return testkit.Start(func() error { return m.Observe(ctx, p) })
}

// crowd parks n goroutines, in no fixed order, until the test's context ends.
func crowd(t *testing.T, m *monitor, n int, p func(i int) predicate, f func(*world)) {
	t.Helper()
	before := m.Stats().Waiting
	for i := range n {
		go func() { _ = m.When(t.Context(), p(i), f) }()
	}
	synctest.Wait()
	require.Equal(t, before+n, m.Stats().Waiting)
}

// cost returns what m counts from one Do until the bubble is at rest.
func cost(m *monitor, f func(*world)) (evaluations, wakeups int) {
	before := m.Stats()
	m.Do(f)
	synctest.Wait()
	after := m.Stats()
	return int(after.Evaluations - before.Evaluations), int(after.Wakeups - before.Wakeups)
}

// A request counts the calls of its methods, and passes them on.
type request struct {
	served, withdrawn int
	serve, withdraw   func(*world)
}

func (r *request) Serve(w *world) {
	r.served++
	if r.serve != nil {
		r.serve(w)
	}
}

func (r *request) Withdraw(w *world) {
	r.withdrawn++
	if r.withdraw != nil {
		r.withdraw(w)
	}
}

// withoutCallSites drops what checking mode adds to a snapshot.
func withoutCallSites(s autosynch.Snapshot) autosynch.Snapshot {
	for i := range s.Waiters {
		s.Waiters[i].CallSite = ""
	}
	return s
}
