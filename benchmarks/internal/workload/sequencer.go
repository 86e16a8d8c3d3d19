package workload

import (
	"context"
	"sync"

	"github.com/autosynch/monitors/structures"
)

// Sequencer deals numbered turns round n goroutines.
var Sequencer = define(Suite{
	Name: "Sequencer", Title: "Sequencer", Sizes: structureSizes,
	Loaded: working(), Peers: []string{Channel},
	Op: "one turn, and then the work",
}, driveSequence, []impl[sequence]{
	{Package, bothContexts, func(int) sequence { return new(structures.Sequencer) }},
	{Channel, bothContexts, func(int) sequence { return &channelSequencer{early: map[uint64]chan struct{}{}} }},
})

// A channelSequencer keeps a channel for each turn that came early. It cannot
// skip a turn that was cancelled.
type channelSequencer struct {
	mu    sync.Mutex
	next  uint64
	early map[uint64]chan struct{}
}

func (s *channelSequencer) Do(ctx context.Context, turn uint64, f func()) error {
	var due chan struct{}
	s.mu.Lock()
	if turn != s.next {
		due = make(chan struct{})
		s.early[turn] = due
	}
	s.mu.Unlock()
	if due != nil {
		if err := await(ctx, due); err != nil {
			return err
		}
	}
	f()
	s.mu.Lock()
	s.next++
	due = s.early[s.next]
	delete(s.early, s.next)
	s.mu.Unlock()
	if due != nil {
		close(due)
	}
	return nil
}
