package workload

import (
	"sync"

	"github.com/autosynch/monitors/autosynch"
	"github.com/autosynch/monitors/benchmarks/internal/load"
)

// ReadersWriters admits n goroutines in the order of their tickets.
var ReadersWriters = define(Suite{
	Name: "ReadersWriters", Title: "Ticket readers/writers", Sizes: paperSizes,
	Loaded: working(), Peers: paperPeers,
	Op: rwOp,
}, driveRWLock(6), []impl[rwLock]{
	{Explicit, plainOnly, newExplicitTickets},
	{AutoSynch, plainOnly, func(int) rwLock { return new(autoTickets) }},
	{Untagged, plainOnly, newUntaggedTickets},
	{Baseline, plainOnly, func(int) rwLock { return new(baselineTickets) }},
	{Package, plainOnly, func(int) rwLock { return new(packageRWLock) }},
})

const rwOp = "one lock, held during the work; one in six is a write"

// An rwLock has n+1 users: the workers, and the driver as number zero.
type rwLock interface {
	hold(w *load.Worker, write bool, f func())
}

// driveRWLock returns a driver in which one operation in period is a write.
func driveRWLock(period int) func(*load.Run, rwLock) {
	return func(r *load.Run, l rwLock) {
		var left, right int64
		body := func(w *load.Worker) {
			write := func() {
				w.EndWait()
				left++
				w.Work()
				right++
			}
			read := func() {
				w.EndWait()
				r.Expect("second of two counters that are written together", right, left)
				w.Work()
			}
			for untilWrite, more := w.ID%period, true; more; untilWrite, more = untilWrite-1, w.Next() {
				w.BeginWait()
				if untilWrite > 0 {
					l.hold(w, false, read)
					continue
				}
				l.hold(w, true, write)
				w.Tally++
				untilWrite = period
			}
		}
		// All begin in the queue. Otherwise it is chance when a convoy first forms.
		var team *load.Team
		l.hold(r.NewWorker(), true, func() { team = r.Park(r.N, body) })
		r.Measure()
		writes := team.Wait()
		r.Expect("writes seen", left, writes)
	}
}

// In a ticketHall, a reader calls the next ticket as it enters, and a writer as
// it leaves.
type ticketHall struct {
	issued, serving, readers int
	claims                   []claim // by worker, for untagged predicates
}

type claim struct {
	ticket int
	write  bool
}

func (h *ticketHall) issue(write bool) claim {
	h.issued++
	return claim{h.issued - 1, write}
}

func (h *ticketHall) admits(c claim) bool {
	return h.serving == c.ticket && (!c.write || h.readers == 0)
}

func (h *ticketHall) enter(write bool) {
	if !write {
		h.readers++
		h.serving++
	}
}

func (h *ticketHall) exit(write bool) {
	if write {
		h.serving++
	} else {
		h.readers--
	}
}

type explicitTickets struct {
	manual
	ticketHall
	// These are by ticket, modulo a power of two.
	called []sync.Cond
	writes []bool
}

func newExplicitTickets(n int) rwLock {
	slots := 1
	for slots <= n {
		slots *= 2
	}
	l := &explicitTickets{writes: make([]bool, slots)}
	l.called = l.newConds(slots)
	return l
}

func (l *explicitTickets) slot(ticket int) int { return ticket & (len(l.called) - 1) }

func (l *explicitTickets) hold(_ *load.Worker, write bool, f func()) {
	l.Lock()
	c := l.issue(write)
	l.writes[l.slot(c.ticket)] = write
	for l.test(!l.admits(c)) {
		l.wait(&l.called[l.slot(c.ticket)])
	}
	l.enter(write)
	l.unlockAndCall(!write)
	f()
	l.Lock()
	l.exit(write)
	l.unlockAndCall(l.readers == 0)
}

// unlockAndCall wakes the next ticket if a change has let it go ahead.
func (l *explicitTickets) unlockAndCall(changed bool) {
	next := l.slot(l.serving)
	due := changed && l.serving != l.issued && l.admits(claim{l.serving, l.writes[next]})
	l.Unlock()
	if due {
		l.called[next].Signal()
	}
}

type baselineTickets struct {
	broadcaster
	ticketHall
}

func (l *baselineTickets) hold(_ *load.Worker, write bool, f func()) {
	l.Lock()
	for c := l.issue(write); l.test(!l.admits(c)); {
		l.sleep()
	}
	l.enter(write)
	l.leave(!write)
	f()
	l.Lock()
	l.exit(write)
	l.leave(l.readers == 0)
}

var (
	nowServing = autosynch.Eq(func(h *ticketHall) int { return h.serving })
	noReaders  = autosynch.Threshold(func(h *ticketHall) int { return h.readers }).AtMost(0)
)

type autoTickets struct {
	autosynch.Monitor[ticketHall]
	untagged []autosynch.Predicate[ticketHall] // by worker, or nil
}

func newUntaggedTickets(n int) rwLock {
	l := &autoTickets{untagged: funcs(n+1, func(id int) func(*ticketHall) bool {
		return func(h *ticketHall) bool { return h.admits(h.claims[id]) }
	})}
	l.Do(func(h *ticketHall) { h.claims = make([]claim, n+1) })
	return l
}

func (l *autoTickets) hold(w *load.Worker, write bool, f func()) {
	h := l.Enter()
	switch c := h.issue(write); {
	case l.untagged != nil:
		h.claims[w.ID] = c
		must(l.WaitUntil(w.Ctx, l.untagged[w.ID]))
	case write:
		must(l.WaitUntil(w.Ctx, nowServing.Is(c.ticket).And(noReaders)))
	default:
		must(l.WaitUntil(w.Ctx, nowServing.Is(c.ticket)))
	}
	h.enter(write)
	l.Exit()
	f()
	l.Enter().exit(write)
	l.Exit()
}
