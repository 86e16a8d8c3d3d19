package structures

import (
	"context"
	"sync"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
)

// A WorkQueue queues the keys of things that need attention, at once or from a time
// on. It holds each key at most once, and gives a key to one worker at a time: the key
// is in work from Take until Done. Make one with [NewWorkQueue].
//
// A key is due once its time has come, and keys come out in the order in which they came
// due. A time that has passed, the zero time included, counts as now. Other times are
// measured as for [DelayQueue]. Blocked calls are served oldest first, but TryTake may get
// a key ahead of them at the moment that it comes due.
//
// It has no capacity and no goroutine, and a timer only while somebody waits for a key's
// time. Its methods panic if a key is NaN or not comparable.
type WorkQueue[K comparable] struct {
	m    autosynch.Monitor[workState[K]]
	made bool

	once   sync.Once // for makeLines
	take   *autosynch.Line[workState[K], K]
	drain  *autosynch.Line[workState[K], struct{}]
	onTime func() // for the timer of Ready
}

// NewWorkQueue returns an empty queue.
func NewWorkQueue[K comparable]() *WorkQueue[K] { return &WorkQueue[K]{made: true} }

func (q *WorkQueue[K]) makeLines() {
	q.onTime = func() { q.m.Do((*workState[K]).updateChannels) }
	q.take = autosynch.NewLine(&q.m, autosynch.Operation[workState[K], K]{
		Guard: func(s *workState[K], _ *K) bool { return s.due.len > 0 || s.isDrained() },
		DueAt: func(s *workState[K], _ *K) time.Time { return s.firstTime() },
		Body: func(s *workState[K], key *K) error {
			if s.isDrained() {
				return ErrClosed
			}
			*key = s.take()
			return nil
		},
		Describe: func(s *workState[K], _, _ *K) string { return "takes; " + s.describe() },
	})
	q.drain = autosynch.NewLine(&q.m, autosynch.Operation[workState[K], struct{}]{
		Guard:    func(s *workState[K], _ *struct{}) bool { return s.inWork == 0 && s.due.len == 0 },
		Describe: func(s *workState[K], _, _ *struct{}) string { return "drains; " + s.describe() },
	})
}

// Add makes key due now. If it is due already, it keeps its place. If it is in work,
// it can be taken again after Done. Add fails with [ErrClosed] once the queue is closed.
func (q *WorkQueue[K]) Add(key K) error { return q.add(key, dueNow, false) }

// AddAt is [WorkQueue.Add], but makes key due at the given time. If key is queued
// already, it keeps the earlier of the two times.
func (q *WorkQueue[K]) AddAt(key K, at time.Time) error { return q.add(key, dueAt(at), false) }

// Reschedule is [WorkQueue.AddAt], except that the given time replaces the key's old
// one, even if key was due.
func (q *WorkQueue[K]) Reschedule(key K, at time.Time) error { return q.add(key, dueAt(at), true) }

func (q *WorkQueue[K]) add(key K, at dueTime, replace bool) error {
	q.mustAccept(key)
	s := q.m.Enter()
	defer q.m.Exit()
	if s.closed {
		return ErrClosed
	}
	if at == dueNow || replace { // Otherwise no key joins those that are due, or leaves them.
		s.advance()
	}
	s.add(key, at, replace)
	s.changed()
	return nil
}

// Remove takes key out of the queue, due or not, and reports whether it was queued.
// A key that is in work still needs its Done, but is not queued again after it.
func (q *WorkQueue[K]) Remove(key K) bool {
	q.mustAccept(key)
	s := q.m.Enter()
	defer q.m.Exit()
	s.advance()
	removed := s.remove(key)
	s.changed()
	return removed
}

// Take waits until a key is due, and returns it. The caller must call [WorkQueue.Done].
// Take fails with [ErrClosed] once the queue is closed and no key is left to come.
func (q *WorkQueue[K]) Take(ctx context.Context) (key K, err error) {
	mustBeReady(ctx, q.made, "WorkQueue")
	q.once.Do(q.makeLines)
	key, err = q.take.Do(ctx, key)
	if check.Recording() && err == nil {
		q.m.Do(func(s *workState[K]) { s.lend(key) })
	}
	return key, err
}

// TryTake is [WorkQueue.Take] if a key is due, and reports whether one was.
func (q *WorkQueue[K]) TryTake() (key K, ok bool) {
	s := q.m.Enter()
	defer q.m.Exit()
	s.advance()
	if s.due.len == 0 {
		return key, false
	}
	key = s.take()
	if check.Recording() {
		s.lend(key)
	}
	return key, true
}

// Done ends the work on key, also after Close. It panics unless key is in work.
func (q *WorkQueue[K]) Done(key K) {
	q.mustAccept(key)
	s := q.m.Enter()
	defer q.m.Exit()
	k := s.keys[key]
	if k == nil || !k.inWork {
		panic("structures: WorkQueue.Done of a key that is not in work")
	}
	s.advance()
	s.done(k)
	s.changed()
}

// Close makes every Add, AddAt and Reschedule fail, and drops the keys whose time has
// not come. The other keys can still be taken. One that was added again while in work
// can be taken after its Done, and Take waits for that. Closing again does nothing. To
// keep every key, use [WorkQueue.FlushAndClose].
func (q *WorkQueue[K]) Close() {
	q.m.Do(func(s *workState[K]) {
		s.advance()
		s.close()
		s.changed()
	})
}

// FlushAndClose is [WorkQueue.Close], except that it drops no key: those whose time has
// not come are made due now, in the order of their times. One that is in work still waits
// for its Done. It is one step: a key that is added meanwhile is either flushed or
// refused. After Close it does nothing.
func (q *WorkQueue[K]) FlushAndClose() {
	q.m.Do(func(s *workState[K]) {
		s.flushAndClose()
		s.changed()
	})
}

// Drain waits until no key is in work or due, so workers must go on taking. It does not
// keep new keys out, or wait for keys whose time has not come. To shut down, call Close
// and then Drain.
func (q *WorkQueue[K]) Drain(ctx context.Context) error {
	mustBeReady(ctx, q.made, "WorkQueue")
	q.once.Do(q.makeLines)
	return q.drain.DoFunc(ctx, func(s *workState[K], _ *struct{}) (done bool, err error) {
		s.advance()
		return false, nil
	}, nil)
}

// Ready returns a channel that is closed as soon as there is a key to take, now or later.
// Use it as [Queue.Ready] describes. While it is open, a timer runs for the earliest key.
func (q *WorkQueue[K]) Ready() <-chan struct{} {
	mustBeMade(q.made, "WorkQueue")
	q.once.Do(q.makeLines)
	s := q.m.Enter()
	defer q.m.Exit()
	return s.channels.Ready(s.status(), q.onTime)
}

// Drained returns a channel that is closed once the queue is closed and no key is left
// to come. Keys may still be in work then; [WorkQueue.Drain] waits for those too.
func (q *WorkQueue[K]) Drained() <-chan struct{} {
	mustBeMade(q.made, "WorkQueue")
	s := q.m.Enter()
	defer q.m.Exit()
	return s.channels.Drained(s.status())
}

// Len returns the number of keys that are queued, due or not. A key that is in work
// counts only if it has been added again.
func (q *WorkQueue[K]) Len() int {
	s := q.m.Enter()
	defer q.m.Exit()
	return s.len()
}

// LenDue returns the number of keys that could be taken now: the depth of the queue,
// for a metric. Unlike [WorkQueue.Len], it leaves out keys that wait for a time or a Done.
func (q *WorkQueue[K]) LenDue() int {
	s := q.m.Enter()
	defer q.m.Exit()
	s.advance()
	return s.due.len
}

// Snapshot describes the blocked calls, as [Queue.Snapshot] does. With
// [autosynch.RecordCallSites] or in checking mode, it lists the workers that owe a Done.
func (q *WorkQueue[K]) Snapshot() autosynch.Snapshot { return q.m.Snapshot() }

func (q *WorkQueue[K]) mustAccept(key K) {
	mustBeMade(q.made, "WorkQueue")
	mustBeMapKeys("WorkQueue", key)
}
