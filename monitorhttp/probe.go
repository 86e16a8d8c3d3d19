package monitorhttp

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/internal/snapshot"
)

// A probe takes the snapshots of one monitor.
type probe struct {
	name     string
	snapshot func() (s autosynch.Snapshot, alive bool)
	latest   atomic.Pointer[digest] // even if it came too late for its request
}

// An attempt has no result if the monitor has been collected.
type attempt = snapshot.Attempt[*digest]

func (p *probe) ask() *attempt { return snapshot.Ask(p, p.take) }

func (p *probe) take() *digest {
	s, alive := p.snapshot()
	if !alive {
		return nil
	}
	d := digestOf(s)
	p.latest.Store(d)
	return d
}

// await reports on the monitor once a is over or ctx ends.
func (p *probe) await(ctx context.Context, a *attempt) (r report, alive bool) {
	held := a.Wait(ctx)
	r = report{Name: p.name, Snapshot: p.latest.Load()}
	switch {
	case held != nil:
		r.Status, r.HeldFor, r.holders = statusHeld, held.For, holdersOf(held.Holders)
	case a.Panic != nil:
		r.Status, r.Panic = statusPanicked, shorten(fmt.Sprint(a.Panic))
	case !a.Returned:
		r.Status, r.Panic = statusPanicked, "runtime.Goexit was called"
	case a.Result == nil:
		return r, false
	default:
		r.Status, r.holders = statusOK, r.Snapshot.holders
	}
	r.Stale = r.Status != statusOK && r.Snapshot != nil
	return r, true
}
