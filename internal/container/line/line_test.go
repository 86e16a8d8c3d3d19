package line_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/internal/container/line"
	"github.com/autosynch/monitors/internal/test/testkit"
)

// A member is the model's record of a place.
type member struct {
	place  *line.Place[int]
	ticket uint64
	value  int
	done   chan struct{} // nil if it cannot give up
	gaveUp bool
}

// A model is a line and the slices that it should match.
type model struct {
	line.Line[int]
	owners, queued []*member
	lastTicket     uint64
}

func (m *model) join(t *testing.T, value int, cancellable bool) {
	n := &member{value: value}
	if cancellable {
		n.done = make(chan struct{})
		n.place = m.JoinUntil(n.done, value)
	} else {
		n.place = m.Join(value)
	}
	require.Greater(t, n.place.Ticket, m.lastTicket)
	n.ticket, m.lastTicket = n.place.Ticket, n.place.Ticket
	m.owners, m.queued = append(m.owners, n), append(m.queued, n)
}

func (m *model) leave(t *testing.T, n *member) {
	require.Equal(t, n.ticket, n.place.Ticket, "a place is its owner's until it leaves")
	require.Equal(t, n.value, n.place.Value)
	m.Leave(n.place)
	is := func(other *member) bool { return other == n }
	m.owners, m.queued = slices.DeleteFunc(m.owners, is), slices.DeleteFunc(m.queued, is)
}

func (m *model) callLive(t *testing.T, n int) {
	live := slices.DeleteFunc(slices.Clone(m.queued), func(n *member) bool { return n.gaveUp })
	require.Equal(t, len(live) >= n, m.Live(n))
	// It drops those who gave up from the front, as many as it had to pass.
	dropped := len(m.queued) - m.Len()
	m.queued = slices.DeleteFunc(m.queued, func(n *member) bool {
		if !n.gaveUp || dropped == 0 {
			return false
		}
		dropped--
		return true
	})
	if len(live) >= n {
		for _, want := range live[:n] {
			require.Same(t, want.place, m.Call())
		}
		m.queued = m.queued[n:]
	}
}

func TestMatchesASlice(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := model{lastTicket: line.NoTicket}
		for range 500 {
			switch op := rng.IntN(10); {
			case op < 4 || len(m.owners) == 0:
				m.join(t, rng.IntN(5), op > 0)
			case op < 7:
				m.leave(t, m.owners[rng.IntN(len(m.owners))])
			case op < 9:
				if n := m.owners[rng.IntN(len(m.owners))]; n.done != nil && !n.gaveUp {
					close(n.done)
					n.gaveUp = true
				}
			default:
				m.callLive(t, rng.IntN(4))
			}

			require.Equal(t, len(m.queued), m.Len(), "seed %d", seed)
			var front *line.Place[int]
			turn := line.NoTicket
			if len(m.queued) > 0 {
				if front = m.queued[0].place; m.queued[0].value <= 2 {
					turn = m.queued[0].ticket
				}
			}
			require.Same(t, front, m.Front(), "seed %d", seed)
			require.Equal(t, turn, line.Turn(&m.Line, 2), "seed %d", seed)
		}
	}
}

func TestPlacesAreReused(t *testing.T) {
	var l line.Line[int]
	assert.Zero(t, testing.AllocsPerRun(100, func() { l.Leave(l.Join(1)) }))
}

func TestAnEmptiedLineKeepsLittle(t *testing.T) {
	var l line.Line[*testkit.Payload]
	before := testkit.LiveHeap()
	payload, reachable := testkit.NewPayload()
	for range 50_000 {
		l.Join(payload)
	}
	for l.Len() > 0 {
		l.Leave(l.Front())
	}
	assert.False(t, reachable())
	assert.Less(t, testkit.LiveHeap()-before, int64(64<<10))
	runtime.KeepAlive(&l)
}
