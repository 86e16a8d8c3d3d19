package structures

import (
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/container/ring"
)

// A timeline is a heap of items whose times are all by one clock, and so can be
// kept as integers. That halves the size of an entry and the time under the lock,
// beside a stableHeap of time.Time.
type timeline[T any] struct {
	origin   time.Time
	entries  []timelineEntry[T]
	arrivals uint64
}

type timelineEntry[T any] struct {
	value   T
	offset  time.Duration // from origin
	arrival uint64
}

const timelineArity = 4

func (e *timelineEntry[T]) before(other *timelineEntry[T]) bool {
	return e.offset < other.offset || e.offset == other.offset && e.arrival < other.arrival
}

func (l *timeline[T]) len() int { return len(l.entries) }

// firstTime returns the time of the earliest item. It is zero, which Since takes
// for never, only if there is none.
func (l *timeline[T]) firstTime() time.Time {
	if len(l.entries) == 0 {
		return time.Time{}
	}
	return l.origin.Add(l.entries[0].offset)
}

// reaches reports whether the earliest item is at or before the offset.
func (l *timeline[T]) reaches(offset time.Duration) bool {
	return len(l.entries) > 0 && l.entries[0].offset <= offset
}

func (l *timeline[T]) push(v T, offset time.Duration) {
	entry := timelineEntry[T]{v, offset, l.arrivals}
	l.arrivals++
	l.entries = append(l.entries, entry)
	entries, hole := l.entries, len(l.entries)-1
	for hole > 0 {
		parent := (hole - 1) / timelineArity
		if entries[parent].offset <= offset {
			break
		}
		entries[hole], hole = entries[parent], parent
	}
	entries[hole] = entry
}

// pop removes the earliest item, which must exist.
func (l *timeline[T]) pop() T {
	entries, last := l.entries, len(l.entries)-1
	v, hole := entries[0].value, 0
	for first := 1; first < last; first = timelineArity*hole + 1 {
		least := first
		for child := first + 1; child < min(first+timelineArity, last); child++ {
			if entries[child].before(&entries[least]) {
				least = child
			}
		}
		if entries[last].before(&entries[least]) {
			break
		}
		entries[hole], hole = entries[least], least
	}
	entries[hole], entries[last] = entries[last], timelineEntry[T]{}
	if l.entries = entries[:last]; ring.Oversized(last, cap(entries)) {
		l.entries = slices.Clone(l.entries)
	}
	return v
}
