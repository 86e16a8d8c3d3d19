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
	long, short := &q.writers[0], &q.writers[1]
	if long.Len() < short.Len() {
		long, short = short, long
	}
	if long.Len() > 0 && short.Len() < lookAhead && q.firstDue([]func() bool{long.Owner(0).holds}) == 0 {
		return short
	}
	return long
}

// scan chooses whom to wake: every reader whose condition holds, and the oldest
// such writers.
func (q *queue) scan() {
	if q.recheck.Load() != 0 {
		q.recheck.Store(0)
	}
	if q.readers.asleep() > 0 {
		q.scanReaders()
	}
	for i := range q.writers {
		if l := &q.writers[i]; q.mayWake(l) {
			q.scanWriters(l)
		}
	}
	if q.starving != nil && q.reserved == nil {
		q.reserved = q.starving
		q.reserved.gate.Lock()
	}
	q.starving = nil
	q.publish()
}

func (q *queue) scanReaders() {
	conds := q.readers.Values()
	for at := q.firstDue(conds); at < len(conds); at += 1 + q.firstDue(conds[at+1:]) {
		q.choose(q.readers.Owner(at))
	}
}

func (q *queue) mayWake(l *waitList) bool { return l.asleep() > 0 && l.awake < q.maxAwake }

// scanWriters goes through all of l only if none of it is awake. One writer on its
// way in is enough to lose no wake-up, and more are not worth a long search.
//
// It always starts from the oldest. So a writer whose condition stays true is
// passed only by older ones, and those run out.
func (q *queue) scanWriters(l *waitList) {
	at := 0
	for n := 0; n < writersPerScan && q.mayWake(l); n++ {
		conds := l.Values()
		if l.awake > 0 {
			conds = conds[:min(len(conds), at+l.awake+lookAhead)]
		}
		at += q.firstDue(conds[at:])
		if at == len(conds) {
			return
		}
		q.choose(l.Owner(at))
	}
}

// choose has w woken when the lock is released, unless it is on its way already.
func (q *queue) choose(w *waiter) {
	if check.All {
		w.keepFailure()
	}
	w.list.markAwake(w)
	q.stats.Wakeups++
	if s := w.sleeper(); s.claim() {
		q.wakeList.Add(s.waker)
	}
	if w.losses == maxLosses && (q.starving == nil || w.arrival < q.starving.arrival) {
		q.starving = w
	}
}

// firstDue returns the index of the first condition that holds or panics, or
// len(conds). It drops the panic: the waiter meets it when it evaluates for itself.
func (q *queue) firstDue(conds []func() bool) int {
	at, ok := q.tryAll(conds)
	if !ok {
		for at = range conds {
			if i, ok := q.tryAll(conds[at : at+1]); !ok || i == 0 {
				return at
			}
		}
		return len(conds)
	}
	return at
}

// tryAll reports false after a panic, and does not know whose it was: keeping
// track would slow the loop by a third.
func (q *queue) tryAll(conds []func() bool) (at int, ok bool) {
	defer func() {
		if !ok {
			_ = recover()
		}
	}()
	at, gaps := firstTrue(conds)
	q.stats.Evaluations += uint64(min(at+1, len(conds)) - gaps)
	return at, true
}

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
