package engine

import (
	"context"

	"github.com/autosynch/monitors/internal/formula"
)

// A Request is an autosynch.Request.
type Request[S any] interface {
	Serve(*S)
	Withdraw(*S)
}

// requests returns the line of Serve and ExitWhen, whose calls bring their own
// predicates and bodies.
func requests[S any](monitor *Monitor[S]) *Line[S, Request[S]] {
	m := monitor.instance()
	q := m.core.waitState(&m.state)
	if q.requests == nil {
		l := new(Line[S, Request[S]])
		l.Init(monitor, Operation[S, Request[S]]{
			Body: func(s *S, r *Request[S]) error {
				(*r).Serve(s)
				return nil
			},
			Cancel: func(s *S, r *Request[S]) { (*r).Withdraw(s) },
			Describe: func(s *S, r, _ *Request[S]) string {
				if d, ok := (*r).(interface{ Describe(*S) string }); ok {
					return d.Describe(s)
				}
				return ""
			},
		})
		l.queue.indexed = true
		q.requests = l
	}
	return q.requests.(*Line[S, Request[S]])
}

// Serve has r served once p holds. It is called outside the monitor.
func Serve[S any](ctx context.Context, monitor *Monitor[S], p formula.Formula, r Request[S]) error {
	mustBeWaitable(ctx, p)
	m := monitor.instance()
	m.core.lockForBody()
	var waiting *record[S, Request[S]]
	defer func() {
		if waiting == nil {
			m.core.exitAfterBody()
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	holds := p.Holds(&m.state, &m.core.tally)
	if holds && !m.core.alarmIsLate() {
		r.Serve(&m.state)
		return nil
	}
	l := requests(monitor)
	l.arriving = r
	waiting = l.join(m, p, ctx.Done())
	if holds || m.core.wantsAlarm() { // Nothing else has changed.
		m.core.relayFor(&waiting.call)
	}
	m.core.awaitOrGiveUp(&waiting.call)
	_, err := l.collect(ctx, waiting)
	return err
}

// ExitWhen leaves the monitor, and has r served once p holds.
func ExitWhen[S any](ctx context.Context, monitor *Monitor[S], p formula.Formula, r Request[S]) error {
	m := monitor.instance()
	m.core.mustBeInside("autosynch: ExitWhen outside the monitor")
	l := requests(monitor)
	l.arriving = r
	var waiting *record[S, Request[S]]
	defer func() {
		if waiting == nil {
			m.core.held = false
			l.abandon(m)
		}
	}()
	mustBeWaitable(ctx, p)
	if err := ctx.Err(); err != nil {
		return err
	}
	m.core.checkInvariants()
	waiting = l.join(m, p, ctx.Done())
	m.core.relayFor(&waiting.call)
	m.core.awaitOrGiveUp(&waiting.call)
	_, err := l.collect(ctx, waiting)
	return err
}
