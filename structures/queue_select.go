package structures

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/readiness"
	"github.com/autosynch/monitors/internal/snapshot"
)

// Ready is for taking inside a select. It returns a channel that is closed as soon as
// there is an item to take, now or later. Follow it with [Queue.TryTake], which fails
// if another taker was quicker, and call Ready again for each select. A queue that is
// closed and empty is not ready; see [Queue.Drained].
//
// Ready takes nothing, and all callers share one channel, so nothing has to be undone
// when another case of the select wins. One item wakes every goroutine that selects on
// the channel, so many takers should use Take instead.
func (q *Queue[T]) Ready() <-chan struct{} {
	mustBeMade(q.made, "queue")
	s := q.m.Enter()
	defer q.m.Exit()
	return s.level.channels.Ready(s.level.status(), nil)
}

// Drained returns a channel that is closed once the queue is closed and empty.
func (q *Queue[T]) Drained() <-chan struct{} {
	mustBeMade(q.made, "queue")
	s := q.m.Enter()
	defer q.m.Exit()
	return s.level.channels.Drained(s.level.status())
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does. An open
// channel of Ready or Drained is one observer, whether or not anybody receives from it.
func (q *Queue[T]) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }

// Ready is for taking inside a select, as [Queue.Ready] is.
func (q *PriorityQueue[T]) Ready() <-chan struct{} { return q.queue.Ready() }

// Drained tells when the queue is closed and empty, as [Queue.Drained] does.
func (q *PriorityQueue[T]) Drained() <-chan struct{} { return q.queue.Drained() }

// ExtendSnapshot implements snapshot.Extender.
func (s *queueState[T]) ExtendSnapshot(to *snapshot.Snapshot) { s.level.channels.Describe(to) }

func (l *queueLevel) status() readiness.Status {
	return readiness.Status{Ready: l.length > 0, Drained: l.closed && l.length == 0}
}

func (l *queueLevel) updateChannels() { l.channels.Update(l.status()) }
