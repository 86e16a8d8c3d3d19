package structures

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/autosynch/monitors/internal/check"
	"github.com/autosynch/monitors/internal/clock"
	"github.com/autosynch/monitors/internal/container"
	"github.com/autosynch/monitors/internal/container/ring"
	"github.com/autosynch/monitors/internal/readiness"
	"github.com/autosynch/monitors/internal/snapshot"
	"github.com/autosynch/monitors/internal/values"
)

// A workState is the state of a WorkQueue. keys has every key that is queued or in
// work, and a queued key is in exactly one of due, monotonic, wall and again.
//
// Nothing moves a key when its time comes. So a call that goes by what is due, or adds
// to it, first calls advance.
type workState[K comparable] struct {
	keys     map[K]*workKey[K] // made for the first key
	mostKeys int               // that the map has had

	due             dueKeys[K]
	monotonic, wall delayedKeys[K] // kept apart as in a schedule
	again           keysInWork[K]  // in work, and added since

	inWork   int
	closed   bool
	spares   container.Spares[workKey[K]]
	channels readiness.Channels

	// The keys in work whose workers were recorded. A Loan in each workKey would take
	// memory with recording off, too.
	lent  map[K]check.Loan
	loans check.Loans
}

type workKey[K comparable] struct {
	key      K
	position int32 // in its place
	place    keyPlace
	inWork   bool
}

type keyPlace uint8

const (
	notQueued keyPlace = iota
	inDue
	inMonotonic
	inWall
	inAgain
)

func (s *workState[K]) delayed() int    { return len(s.monotonic.slots) + len(s.wall.slots) }
func (s *workState[K]) len() int        { return s.due.len + s.delayed() + len(s.again) }
func (s *workState[K]) isDrained() bool { return s.closed && s.len() == 0 }

// first returns the delayed key that is earliest, and its time. There must be one.
func (s *workState[K]) first() (*workKey[K], dueTime) {
	k := s.monotonic.first()
	if w := s.wall.first(); k == nil || w != nil && !s.timeOf(k).before(s.timeOf(w)) {
		k = w
	}
	return k, s.timeOf(k)
}

// firstTime returns the earliest time of a delayed key, or zero if there is none.
func (s *workState[K]) firstTime() time.Time {
	if s.delayed() == 0 {
		return time.Time{}
	}
	_, at := s.first()
	return at.time()
}

// timeOf returns the time of k, which is queued.
func (s *workState[K]) timeOf(k *workKey[K]) dueTime {
	switch k.place {
	case inMonotonic:
		return dueTime{s.monotonic.slots[k.position].offset, false}
	case inWall:
		return dueTime{s.wall.slots[k.position].offset, true}
	case inAgain:
		return s.again[k.position].at
	}
	return dueNow
}

// enqueue gives k, which is not queued, a time.
func (s *workState[K]) enqueue(k *workKey[K], at dueTime) {
	switch {
	case k.inWork:
		k.place = inAgain
		s.again.push(k, at)
	case at == dueNow:
		k.place = inDue
		s.due.push(k)
	case at.isWall:
		k.place = inWall
		s.wall.push(k, at.offset)
	default:
		k.place = inMonotonic
		s.monotonic.push(k, at.offset)
	}
}

func (s *workState[K]) dequeue(k *workKey[K]) {
	switch k.place {
	case inDue:
		s.due.remove(k)
	case inMonotonic:
		s.monotonic.remove(k)
	case inWall:
		s.wall.remove(k)
	case inAgain:
		s.again.remove(k)
	}
	k.place = notQueued
}

func (s *workState[K]) move(k *workKey[K], at dueTime) {
	s.dequeue(k)
	s.enqueue(k, at)
}

// advance makes the keys due whose time has come.
func (s *workState[K]) advance() {
	for s.delayed() > 0 {
		k, at := s.first()
		if !at.hasCome() {
			return
		}
		s.move(k, dueNow)
		s.changed()
	}
}

func (s *workState[K]) add(key K, at dueTime, replace bool) {
	k := s.keys[key]
	if k == nil {
		if s.keys == nil {
			s.keys = make(map[K]*workKey[K])
		}
		k = s.spares.Get()
		k.key = key
		s.keys[key] = k
		s.mostKeys = max(s.mostKeys, len(s.keys))
	}
	if k.place == notQueued {
		s.enqueue(k, at)
	} else if old := s.timeOf(k); at != old && (replace || at.before(old)) {
		s.move(k, at)
	}
}

func (s *workState[K]) remove(key K) bool {
	k := s.keys[key]
	if k == nil || k.place == notQueued {
		return false
	}
	s.dequeue(k)
	if !k.inWork {
		s.forget(k)
	}
	return true
}

// take is called with a key due, or with one whose time had come when the monitor
// looked. That one goes even if the wall clock has since been set back.
func (s *workState[K]) take() K {
	if s.due.len == 0 {
		k, _ := s.first()
		s.move(k, dueNow)
		s.changed()
	}
	k := s.due.first()
	s.dequeue(k)
	k.inWork = true
	s.inWork++
	s.changed()
	return k.key
}

func (s *workState[K]) done(k *workKey[K]) {
	if s.lent != nil {
		s.endLoan(k.key)
	}
	k.inWork = false
	s.inWork--
	if k.place == notQueued {
		s.forget(k)
		return
	}
	at := s.timeOf(k)
	if at.hasCome() || s.closed { // A closed queue has only keys that were due or flushed.
		at = dueNow
	}
	s.move(k, at)
}

func (s *workState[K]) close() {
	if s.closed {
		return
	}
	s.closed = true
	for _, keys := range []*delayedKeys[K]{&s.monotonic, &s.wall} {
		for len(keys.slots) > 0 {
			s.remove(keys.slots[len(keys.slots)-1].key.key)
		}
	}
	for _, slot := range slices.Backward(s.again) {
		if !slot.at.hasCome() {
			s.dequeue(slot.key)
		}
	}
}

// flushAndClose leaves the times in s.again alone, because done ignores them once the
// queue is closed.
func (s *workState[K]) flushAndClose() {
	s.closed = true
	for s.delayed() > 0 {
		k, _ := s.first()
		s.move(k, dueNow)
	}
}

// forget drops k, which is neither queued nor in work.
func (s *workState[K]) forget(k *workKey[K]) {
	delete(s.keys, k.key)
	*k = workKey[K]{}
	s.spares.Put(k)
	if ring.Oversized(len(s.keys), s.mostKeys) { // A map never shrinks.
		smaller := make(map[K]*workKey[K], len(s.keys))
		maps.Copy(smaller, s.keys)
		s.keys, s.mostKeys = smaller, len(smaller)
	}
}

func (s *workState[K]) status() readiness.Status {
	return readiness.Status{Ready: s.due.len > 0, ReadyAt: s.firstTime(), Drained: s.isDrained()}
}

func (s *workState[K]) updateChannels() { s.channels.Update(s.status()) }

func (s *workState[K]) changed() {
	if s.channels.Open() {
		s.updateChannels()
	}
}

func (s *workState[K]) describe() string {
	text := fmt.Sprintf("%d in work, %d queued", s.inWork, s.len())
	if len(s.again) > 0 {
		text += fmt.Sprintf(", %d of them until Done", len(s.again))
	}
	if s.due.len == 0 && s.delayed() > 0 {
		text += fmt.Sprintf(", the next due in %v", max(clock.Until(s.firstTime()), 0))
	}
	return text
}

// lend notes the caller as the worker on key, unless that has had its Done already.
func (s *workState[K]) lend(key K) {
	if k := s.keys[key]; k == nil || !k.inWork {
		return
	}
	s.endLoan(key)
	if s.lent == nil {
		s.lent = make(map[K]check.Loan)
	}
	s.lent[key] = s.loans.Lend(func() string { return "key " + values.Format(key) })
}

func (s *workState[K]) endLoan(key K) {
	s.loans.Return(s.lent[key])
	delete(s.lent, key)
	if len(s.lent) == 0 {
		s.lent = nil // A map never shrinks.
	}
}

// ExtendSnapshot implements snapshot.Extender.
func (s *workState[K]) ExtendSnapshot(to *snapshot.Snapshot) {
	s.channels.Describe(to)
	to.Holders = s.loans.Holders()
}
