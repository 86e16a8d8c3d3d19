package await

import "github.com/autosynch/monitors/internal/check"

const (
	// writersPerScan is the most writers of a list that one scan wakes. If each woke
	// only the next, all would run on one processor. Of many, most would wake in vain.
	writersPerScan = 2
	// lookAhead is how many conditions are worth evaluating just to use more processors.
	lookAhead = 8
)

// listForWriter returns the list for a writer whose condition is false.
//
// If an older writer's condition is true just now, the two wait for different
// things, as a consumer and a producer do. They are kept apart, since each list has
// its own share of wake-ups: a crowd of consumers would otherwise keep the producer
// asleep until they ran dry. Only speed depends on the choice. One list is kept
// short, so that it adds little to a scan.
func (q *queue) listForWriter() *waitList {
	long, short := &q.lists[writers], &q.lists[otherWriters]
	if long.Len() < short.Len() {
		long, short = short, long
	}
	isCrowd := long.Len() >= long.maxAwake
	if isCrowd && short.Len() < lookAhead && q.firstDue([]func() bool{long.Owner(0).holds}) == 0 {
		return short
	}
	return long
}

// scanAll is scan, and also answers every Recheck so far. The caller must have no condition of
// its own that is not in a list.
func (q *queue) scanAll() {
	if q.recheck.Load() != 0 {
		q.recheck.Store(0)
	}
	q.scan()
}

// scan chooses whom to wake: every reader whose condition holds, and the oldest such writers.
func (q *queue) scan() {
	q.owner.scanDue = false
	for i := range q.lists {
		if l := &q.lists[i]; l.mayWake() {
			q.scanList(l, i == readers)
		}
	}
	if w := q.starving; w != nil {
		q.starving = nil
		if q.reserved == nil {
			q.reserved, q.owner.isReserved = w, true
			w.gate.Lock()
		}
	}
}

// scanList goes through all writers of l only if none of them is awake. One writer on its
// way in is enough to lose no wake-up, and more are not worth a long search.
//
// It always starts from the oldest. So a writer whose condition stays true is
// passed only by older ones, and those run out.
func (q *queue) scanList(l *waitList, wakesAll bool) {
	for at, chosen := 0, 0; wakesAll || chosen < writersPerScan; chosen++ {
		conds := l.Values()
		if l.awake > 0 && !wakesAll {
			conds = conds[:min(len(conds), at+l.awake+lookAhead)]
		}
		at += q.firstDue(conds[at:])
		if at == len(conds) {
			break
		}
		q.choose(l.Owner(at))
		if !l.mayWake() {
			return
		}
	}
	q.owner.scanDue = true // The next unlock could wake another.
}

// choose has w woken when the lock is released, unless it is on its way already.
func (q *queue) choose(w *waiter) {
	if check.All {
		w.keepFailure()
	}
	w.list.markAwake(w)
	q.stats.Wakeups++
	if id := w.sleepID.Load(); w.claim(id) {
		w.nextToWake, q.toWake = q.toWake, w
	}
	if w.losses == maxLosses && (q.starving == nil || w.arrival < q.starving.arrival) {
		q.starving = w
	}
}

// firstDue returns the index of the first condition that holds or panics, or
// len(conds). It drops the panic: the waiter meets it when it evaluates for itself.
func (q *queue) firstDue(conds []func() bool) (at int) {
	returned := false
	defer func() {
		if !returned {
			_ = recover()
			at = firstDueCarefully(conds)
		}
	}()
	at, gaps := firstTrue(conds)
	q.stats.Evaluations += uint64(min(at+1, len(conds)) - gaps)
	returned = true
	return at
}

// firstTrue has a frame of its own, because recording its place for firstDue's deferred
// function would slow the loop by a third.
//
//go:noinline
func firstTrue(conds []func() bool) (at, gaps int) {
	for i, holds := range conds {
		if holds == nil {
			gaps++
		} else if holds() {
			return i, gaps
		}
	}
	return len(conds), gaps
}

// firstDueCarefully is firstDue once one of the conditions has panicked.
func firstDueCarefully(conds []func() bool) (at int) {
	defer func() { _ = recover() }()
	for at < len(conds) && (conds[at] == nil || !conds[at]()) {
		at++
	}
	return at
}
