package structures

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/readiness"
	"github.com/autosynch/monitors/internal/snapshot"
)

// Ready returns a channel that is closed as soon as an item is due, now or later. Use it
// as [Queue.Ready] describes. While it is open, a timer runs for the earliest item.
func (q *DelayQueue[T]) Ready() <-chan struct{} {
	mustBeMade(q.made, "DelayQueue")
	q.once.Do(q.makeLines)
	s := q.m.Enter()
	defer q.m.Exit()
	return s.channels.Ready(s.status(), q.onTime)
}

// Drained returns a channel that is closed once the queue is closed and empty.
func (q *DelayQueue[T]) Drained() <-chan struct{} {
	mustBeMade(q.made, "DelayQueue")
	s := q.m.Enter()
	defer q.m.Exit()
	return s.channels.Drained(s.status())
}

// Snapshot describes the blocked calls, as [Queue.Snapshot] does.
func (q *DelayQueue[T]) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }

// ExtendSnapshot implements snapshot.Extender.
func (s *schedule[T]) ExtendSnapshot(to *snapshot.Snapshot) { s.channels.Describe(to) }

func (s *schedule[T]) status() readiness.Status {
	return readiness.Status{Ready: s.isKnownDue(), ReadyAt: s.firstTime(), Drained: s.closed && s.len() == 0}
}

func (s *schedule[T]) updateChannels() { s.channels.Update(s.status()) }
