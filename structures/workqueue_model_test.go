package structures_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/test/testkit"
	"github.com/autosynch/monitors/structures"
)

// A workModel runs a WorkQueue beside a plain account of what its documentation says.
type workModel struct {
	*testing.T
	q *structures.WorkQueue[int]

	queued []timedKey // by time, then by arrival; those in work too
	inWork []int
	closed bool

	takes, drains  []*workCall
	ready, drained <-chan struct{}
	wasReady       bool // since ready was asked for
}

type timedKey struct {
	key int
	at  time.Time
}

func (k timedKey) isDue() bool { return !k.at.After(time.Now()) }

type workCall struct {
	*testkit.Call
	cancel func()
	key    int
}

func (m *workModel) start(f func(context.Context) (int, error)) *workCall {
	ctx, cancel := context.WithCancel(m.Context())
	c := &workCall{cancel: cancel}
	c.Call = testkit.Start(func() (err error) { c.key, err = f(ctx); return err })
	return c
}

func (m *workModel) remove(key int) (old timedKey, ok bool) {
	i := slices.IndexFunc(m.queued, func(k timedKey) bool { return k.key == key })
	if i < 0 {
		return old, false
	}
	old = m.queued[i]
	m.queued = slices.Delete(m.queued, i, i+1)
	return old, true
}

func (m *workModel) insert(key int, at time.Time) {
	m.remove(key)
	if at.Before(time.Now()) {
		at = time.Now()
	}
	m.queued = append(m.queued, timedKey{key, at})
	slices.SortStableFunc(m.queued, func(a, b timedKey) int { return a.at.Compare(b.at) })
}

func (m *workModel) add(err error, key int, at time.Time, replace bool) {
	if m.closed {
		require.Equal(m, structures.ErrClosed, err)
		return
	}
	require.NoError(m, err)
	for _, old := range m.queued {
		same := old.at.Equal(at) || old.isDue() && timedKey{key, at}.isDue()
		if old.key == key && (same || !replace && old.at.Before(at)) {
			return
		}
	}
	m.insert(key, at)
}

// next returns the key that a take would get.
func (m *workModel) next() (key int, ok bool) {
	for _, k := range m.queued {
		if k.isDue() && !slices.Contains(m.inWork, k.key) {
			m.wasReady = true
			return k.key, true
		}
	}
	return 0, false
}

func (m *workModel) lenDue() (n int) {
	for _, k := range m.queued {
		if k.isDue() && !slices.Contains(m.inWork, k.key) {
			n++
		}
	}
	return n
}

func (m *workModel) take() (key int, ok bool) {
	key, ok = m.next()
	if ok {
		m.remove(key)
		m.inWork = append(m.inWork, key)
	}
	return key, ok
}

func (m *workModel) step(r *rand.Rand) {
	key, at := r.IntN(6), in(time.Duration(r.IntN(8)-2))
	switch op := r.IntN(200); {
	case op < 20:
		m.add(m.q.Add(key), key, atOnce, false)
	case op < 50:
		m.add(m.q.AddAt(key, at), key, at, false)
	case op < 70:
		m.add(m.q.Reschedule(key, at), key, at, true)
	case op < 80:
		_, want := m.remove(key)
		require.Equal(m, want, m.q.Remove(key))
	case op < 95:
		want, wantOK := m.take()
		got, ok := m.q.TryTake()
		require.Equal(m, []any{want, wantOK}, []any{got, ok})
	case op < 110:
		m.takes = append(m.takes, m.start(m.q.Take))
	case op < 115:
		m.drains = append(m.drains, m.start(func(ctx context.Context) (int, error) { return 0, m.q.Drain(ctx) }))
	case op < 120 && len(m.takes) > 0:
		i := r.IntN(len(m.takes))
		m.takes[i].cancel()
		require.Equal(m, context.Canceled, m.takes[i].Err())
		m.takes = slices.Delete(m.takes, i, i+1)
	case op < 160 && len(m.inWork) > 0:
		i := r.IntN(len(m.inWork))
		key = m.inWork[i]
		m.q.Done(key)
		m.inWork = slices.Delete(m.inWork, i, i+1)
		if again, ok := m.remove(key); ok {
			m.insert(key, again.at)
		}
	case op < 170:
		m.ready, m.drained, m.wasReady = m.q.Ready(), m.q.Drained(), false
	case op < 175:
		require.Equal(m, m.lenDue(), m.q.LenDue()) // Not in check, where it would hide a missing advance.
	case op < 199:
		time.Sleep(time.Nanosecond)
	case r.IntN(2) == 0:
		m.q.FlushAndClose()
		m.closed = true
		for i := range m.queued {
			m.queued[i].at = time.Now()
		}
	default:
		m.q.Close()
		m.closed = true
		m.queued = slices.DeleteFunc(m.queued, func(k timedKey) bool { return !k.isDue() })
	}
}

// check ends the blocked calls that are due, and compares all that can be seen.
func (m *workModel) check() {
	synctest.Wait()
	isDrained := func() bool { return m.closed && len(m.queued) == 0 }
	for ; len(m.takes) > 0; m.takes = m.takes[1:] {
		key, ok := m.take()
		var want error
		if !ok && !isDrained() {
			break
		} else if !ok {
			want = structures.ErrClosed
		}
		first := m.takes[0]
		require.False(m, first.Blocked())
		require.Equal(m, want, first.Err())
		require.Equal(m, key, first.key)
	}
	if _, due := m.next(); !due && len(m.inWork) == 0 {
		for _, drain := range m.drains {
			require.False(m, drain.Blocked())
			require.NoError(m, drain.Err())
		}
		m.drains = nil
	}
	for _, c := range slices.Concat(m.takes, m.drains) {
		require.True(m, c.Blocked())
	}
	require.Equal(m, len(m.queued), m.q.Len())
	if m.drained != nil {
		require.Equal(m, m.wasReady, testkit.Fired(m.ready))
		require.Equal(m, isDrained(), testkit.Fired(m.drained))
	}
	snapshot := m.q.Snapshot()
	require.NotContains(m, snapshot.String(), "<panic")
	require.Len(m, snapshot.Waiters, snapshot.Stats.Waiting)
	if testkit.Checking {
		require.Len(m, snapshot.Holders, len(m.inWork))
	}
}

func TestWorkQueueAgainstAModel(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				m, r := &workModel{T: t, q: structures.NewWorkQueue[int]()}, rand.New(rand.NewPCG(seed, 0))
				for range 200 {
					m.step(r)
					m.check()
				}
			})
		})
	}
}
