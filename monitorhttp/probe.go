package monitorhttp

import (
	"context"
	"fmt"
	"time"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/check"
)

// A probe takes the snapshots of one monitor. Entering a monitor cannot be
// cancelled, so a goroutine does it on behalf of all who ask.
type probe struct {
	name     string
	snapshot func() (s autosynch.Snapshot, alive bool)
	m        autosynch.Monitor[probeState]
}

type probeState struct {
	// Requests are numbered. One goroutine is at work exactly while asked > answered.
	asked, answered uint64
	began           time.Time       // when that goroutine was started
	asker           check.Goroutine // which it is; in checking mode only

	latest   *digest
	holders  []string // as of latest
	panicked *string  // nil unless the latest attempt did
	gone     bool
}

var answered = autosynch.Threshold(func(s *probeState) uint64 { return s.answered })

// ask returns a ticket that only a snapshot begun after the call will answer.
func (p *probe) ask() (ticket uint64) {
	s := p.m.Enter()
	defer p.m.Exit()
	idle := s.asked == s.answered
	s.asked++
	if idle {
		p.start(s)
	}
	return s.asked
}

func (p *probe) start(s *probeState) {
	s.began = time.Now()
	go p.answer(s.asked)
}

func (p *probe) answer(ticket uint64) {
	var (
		taken    *digest
		holders  []string
		gone     bool
		panicked = "runtime.Goexit was called" // unless Snapshot returns or panics
	)
	defer func() {
		if r := recover(); r != nil {
			panicked = shorten(fmt.Sprint(r))
		}
		s := p.m.Enter()
		defer p.m.Exit()
		s.answered, s.gone, s.panicked, s.holders = ticket, gone, nil, holders
		if taken != nil {
			s.latest = taken
		} else {
			s.panicked = &panicked
		}
		if s.asked > ticket {
			p.start(s)
		}
	}()
	if check.All {
		p.m.Do(func(s *probeState) { s.asker = check.Self() })
	}
	snapshot, alive := p.snapshot()
	taken, holders, gone = digestOf(snapshot), snapshot.Holders, !alive
}

// await reports on the monitor once the ticket is answered or ctx ends.
func (p *probe) await(ctx context.Context, ticket uint64) (r report, alive bool) {
	s := p.m.Enter()
	defer p.m.Exit()
	_ = p.m.WaitUntil(ctx, answered.AtLeast(ticket)) // The state tells, even if ctx is done.
	r = report{Name: p.name, Status: statusOK, Holders: s.holders, Snapshot: s.latest}
	switch {
	case s.answered < ticket:
		r.Status, r.HeldFor, r.Holders = statusHeld, time.Since(s.began), check.Blockers(s.asker)
	case s.panicked != nil:
		r.Status, r.Panic = statusPanicked, *s.panicked
	}
	r.Stale = r.Status != statusOK && r.Snapshot != nil
	r.Holders = r.Holders[:min(len(r.Holders), maxGroups)]
	return r, !s.gone
}
