// Package line gives out tickets, for monitors that serve in order of arrival.
//
// A Line lives in a monitor's state and wakes nobody. The monitor has an Eq
// expression for the ticket that may go ahead, and each goroutine waits for its
// own. Unlike a pair of counters, a Line lets a ticket be given up in O(1) time
// and leaves no trace of it.
package line

// NoTicket is never given out.
const NoTicket uint64 = 0

// maxSpares bounds the places that a Line keeps for reuse.
const maxSpares = 256

// A Line is a queue of places. The zero Line is empty. It is not safe for
// concurrent use.
type Line[T any] struct {
	front, back *Place[T]
	length      int
	lastTicket  uint64

	spare  *Place[T]
	spares int
}

// A Place belongs to the goroutine that joined, until it calls Leave.
type Place[T any] struct {
	Ticket uint64 // rises with each Join
	Value  T

	done       <-chan struct{}
	prev, next *Place[T]
	queued     bool
}

// Len returns the number of places in the line.
func (l *Line[T]) Len() int { return l.length }

// Front returns the first place, or nil.
func (l *Line[T]) Front() *Place[T] { return l.front }

// Join adds a place at the back.
func (l *Line[T]) Join(value T) *Place[T] {
	p := l.spare
	if p == nil {
		p = new(Place[T])
	} else {
		l.spare = p.next
		l.spares--
	}
	l.lastTicket++
	p.Ticket, p.Value, p.prev, p.next, p.queued = l.lastTicket, value, l.back, nil, true
	if l.back == nil {
		l.front = p
	} else {
		l.back.next = p
	}
	l.back = p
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
	for p, found := l.front, 0; found < n; {
		if l.length < n {
			return false
		}
		next := p.next
		select {
		case <-p.done:
			l.remove(p)
		default:
			found++
		}
		p = next
	}
	return true
}

// Call removes the first place, which must exist, and returns it. Its owner
// must still call Leave.
func (l *Line[T]) Call() *Place[T] {
	p := l.front
	l.remove(p)
	return p
}

// Leave gives up p, wherever it is.
func (l *Line[T]) Leave(p *Place[T]) {
	if p.queued {
		l.remove(p)
	}
	if l.spares < maxSpares {
		var zero T
		p.Value, p.done, p.next = zero, nil, l.spare
		l.spare = p
		l.spares++
	}
}

func (l *Line[T]) remove(p *Place[T]) {
	if p.prev == nil {
		l.front = p.next
	} else {
		p.prev.next = p.next
	}
	if p.next == nil {
		l.back = p.prev
	} else {
		p.next.prev = p.prev
	}
	p.prev, p.next, p.queued = nil, nil, false
	l.length--
}

// Turn returns the first ticket of a line whose values are amounts wanted, if
// available covers it, and otherwise NoTicket.
func Turn[T int | int64](l *Line[T], available T) uint64 {
	if p := l.front; p != nil && p.Value <= available {
		return p.Ticket
	}
	return NoTicket
}
