package await

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/autosynch/monitors/internal/snapshot"
	"github.com/autosynch/monitors/internal/values"
)

// snapshot wakes nobody, so that a missing Recheck stays to be seen.
func (q *queue) snapshot() snapshot.Snapshot {
	q.timed = true
	var all []*waiter
	for list := range q.lists {
		l := &q.lists[list]
		for i := range l.Values() {
			if w := l.Owner(i); w != nil {
				all = append(all, w)
			}
		}
	}
	slices.SortFunc(all, func(a, b *waiter) int { return cmp.Compare(a.arrival, b.arrival) })
	s, now := snapshot.Snapshot{Stats: q.stats}, time.Now()
	s.Stats.Waiting = len(all)
	for _, w := range all {
		s.Waiters = append(s.Waiters, q.describe(w, now))
	}
	return s
}

func (q *queue) describe(w *waiter, now time.Time) snapshot.WaiterInfo {
	info := w.Info(now)
	info.Predicate = values.FuncName(reflect.ValueOf(w.holds).Pointer())
	value := values.OrPanic(func() string { return strconv.FormatBool(w.holds()) })
	info.Values = []string{info.Predicate + " = " + value}
	scanToCome := q.writerAwake() || q.recheck.Load() != 0
	info.Due = value == "true" && !w.awake && !scanToCome
	if w.list == &q.lists[readers] {
		info.Predicate += ", to read"
	}
	return info
}
