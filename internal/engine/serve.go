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
	ws := m.core.waitState(&m.state)
	if ws.requests == nil {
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
		ws.requests = l
	}
	return ws.requests.(*Line[S, Request[S]])
}

// Serve has request served once p holds. It is called outside the monitor.
func Serve[S any](ctx context.Context, monitor *Monitor[S], p formula.Formula, request Request[S]) error {
	mustBeWaitable(ctx, p)
	m := monitor.instance()
	m.core.lockForBody()
	inside := true
	defer func() {
		if inside {
			m.core.exitAfterBody()
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	holds := p.Holds(&m.state, &m.core.tally)
	if holds && !m.core.alarmIsLate() {
		request.Serve(&m.state)
		return nil
	}
	inside = false
	return awaitRequest(ctx, monitor, p, request, holds)
}

// ExitWhen leaves the monitor, and has request served once p holds.
func ExitWhen[S any](ctx context.Context, monitor *Monitor[S], p formula.Formula, request Request[S]) error {
	m := monitor.instance()
	m.core.mustBeInside("autosynch: ExitWhen outside the monitor")
	inside := true
	defer func() {
		if inside {
			defer m.core.exitAfterBody()
			m.core.held = false
			request.Withdraw(&m.state)
		}
	}()
	mustBeWaitable(ctx, p)
	if err := ctx.Err(); err != nil {
		return err
	}
	inside = false
	return awaitRequest(ctx, monitor, p, request, true)
}

func awaitRequest[S any](ctx context.Context, monitor *Monitor[S], p formula.Formula, request Request[S], relay bool) error {
	l := requests(monitor)
	r := l.newArriving()
	r.value, r.waiter.Predicate, l.arriving = request, p, nil
	err := monitor.instance().core.await(ctx, &l.queue, &r.waiter, relay)
	r.value = nil
	l.records.Put(r)
	return err
}
