// Package line gives out tickets, for monitors that serve in order of arrival.
//
// A Line lives in a monitor's state and wakes nobody. The monitor has an Eq
// expression for the ticket that may go ahead, and each goroutine waits for its
// own. Unlike a pair of counters, a Line lets a ticket be given up in O(1) time
// and leaves no trace of it.
package line

import "github.com/autosynch/monitors/internal/container"

// NoTicket is never given out.
const NoTicket uint64 = 0

// A Line is a queue of places. The zero Line is empty. It is not safe for
// concurrent use.
type Line[T any] struct {
	places     container.List[Place[T]]
	length     int
	lastTicket uint64
	spare      container.Spares[Place[T]]
}

// A Place belongs to the goroutine that joined, until it calls Leave.
type Place[T any] struct {
	Ticket uint64 // rises with each Join
	Value  T

	done   <-chan struct{}
	node   container.Node[Place[T]]
	queued bool
}

// Len returns the number of places in the line.
func (l *Line[T]) Len() int { return l.length }

// Front returns the first place, or nil.
func (l *Line[T]) Front() *Place[T] {
	if l.places.Empty() {
		return nil
	}
	return l.places.Head.Owner
}

// Join adds a place at the back.
func (l *Line[T]) Join(value T) *Place[T] {
	p := l.spare.Get()
	l.lastTicket++
	p.Ticket, p.Value, p.queued = l.lastTicket, value, true
	l.places.PushBack(&p.node, p)
	l.length++
	return p
}

// JoinUntil is Join for a place that Live drops once done is closed.
func (l *Line[T]) JoinUntil(done <-chan struct{}, value T) *Place[T] {
	p := l.Join(value)
	p.done = done
	return p
}

// Live reports whether the line has n places whose owners have not given up.
// It removes the others as it meets them, so those n are then at the front.
func (l *Line[T]) Live(n int) bool {
	for at, found := l.places.Head, 0; found < n; {
		if l.length < n {
			return false
		}
		p := at.Owner
		at = at.Next
		select {
		case <-p.done:
			l.remove(p)
		default:
			found++
		}
	}
	return true
}

// Call removes the first place, which must exist, and returns it. Its owner
// must still call Leave.
func (l *Line[T]) Call() *Place[T] {
	p := l.Front()
	l.remove(p)
	return p
}

// Leave gives up p, wherever it is.
func (l *Line[T]) Leave(p *Place[T]) {
	if p.queued {
		l.remove(p)
	}
	var zero T
	p.Value, p.done = zero, nil
	l.spare.Put(p)
}

func (l *Line[T]) remove(p *Place[T]) {
	l.places.Remove(&p.node)
	p.queued = false
	l.length--
}

// Turn returns the first ticket of a line whose values are amounts wanted, if
// available covers it, and otherwise NoTicket.
func Turn[T int | int64](l *Line[T], available T) uint64 {
	if p := l.Front(); p != nil && p.Value <= available {
		return p.Ticket
	}
	return NoTicket
}
