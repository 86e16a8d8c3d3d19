package pbuffer

import (
	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/readiness"
	"github.com/autosynch/monitors/internal/snapshot"
)

// Ready is for taking inside a select. It returns a channel that is closed once there
// has been an item to take since the call. Follow it with [Buffer.TryTakeInto] of one
// item, or with [Buffer.TakeAtLeast] and a min of 0 for all that there are. Either gets
// nothing if another taker was quicker. Call Ready again for each select.
//
// A buffer that is closed and empty is not ready; see [Buffer.Drained]. Nor is a [FIFO]
// buffer while a take is blocked, since its items are for those in line.
//
// Ready takes nothing, and all callers share one channel, so a select that another case
// wins leaves nothing to undo.
func (b *Buffer[T]) Ready() <-chan struct{} {
	b.mustBeMade()
	s := b.m.Enter()
	defer b.m.Exit()
	return s.channels.Ready(s.status(), nil)
}

// Drained returns a channel that is closed once the buffer is closed and empty.
func (b *Buffer[T]) Drained() <-chan struct{} {
	b.mustBeMade()
	s := b.m.Enter()
	defer b.m.Exit()
	return s.channels.Drained(s.status())
}

// Snapshot describes the blocked calls, as [autosynch.Monitor.Snapshot] does, in
// words such as "batch of 64; has 9; 40ms left". An open channel of Ready or Drained
// is one observer, whether or not anybody receives from it.
func (b *Buffer[T]) Snapshot() autosynch.Snapshot { return b.m.Snapshot() }

// ExtendSnapshot implements snapshot.Extender.
func (s *state[T]) ExtendSnapshot(to *snapshot.Snapshot) { s.channels.Describe(to) }

func (s *state[T]) status() readiness.Status {
	return readiness.Status{Ready: s.items.Len() > 0 && !s.hasLineOfTakes(), Drained: s.closed && s.items.Len() == 0}
}

func (s *state[T]) updateChannels() { s.channels.Update(s.status()) }
