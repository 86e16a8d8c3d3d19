package structures

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/readiness"
)

// Ready is for taking inside a select. It returns a channel that is closed once there
// has been an item to take since the call. Follow it with [Queue.TryTake], which fails
// if another taker was quicker, and call Ready again for each select. A queue that is
// closed and empty is not ready; see [Queue.Drained].
//
// Ready takes nothing, and all callers share one channel, so a select that another case
// wins leaves nothing to undo. One item wakes them all: many takers should use Take.
func (q *Queue[T]) Ready() <-chan struct{} {
	mustBeMade(q.take != nil, "queue")
	s := q.m.Enter()
	defer q.m.Exit()
	return s.channels.Ready(s.status(), nil)
}

// Drained returns a channel that is closed once the queue is closed and empty.
func (q *Queue[T]) Drained() <-chan struct{} {
	mustBeMade(q.take != nil, "queue")
	s := q.m.Enter()
	defer q.m.Exit()
	return s.channels.Drained(s.status())
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does. An open
// channel of Ready or Drained is one observer, whether or not anybody receives from it.
func (q *Queue[T]) Snapshot() autosynch.Snapshot {
	snapshot := q.m.Snapshot()
	q.m.Do(func(s *queueState[T]) { s.channels.Describe(&snapshot) })
	return snapshot
}

// Ready is for taking inside a select, as [Queue.Ready] is.
func (q *PriorityQueue[T]) Ready() <-chan struct{} { return q.queue.Ready() }

// Drained tells when the queue is closed and empty, as [Queue.Drained] does.
func (q *PriorityQueue[T]) Drained() <-chan struct{} { return q.queue.Drained() }

func (s *queueState[T]) status() readiness.Status {
	return readiness.Status{Ready: s.length > 0, Drained: s.closed && s.length == 0}
}

func (s *queueState[T]) updateChannels() { s.channels.Update(s.status()) }
