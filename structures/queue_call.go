package structures

import (
	"context"
	"fmt"
)

// A queueCall is a blocked put or take, and its outcome.
//
// Waking a few sleepers to try for themselves was slower than serving them, with
// work between calls. Plain waits were about twice as slow beside busy
// goroutines, and Close would not wake them at once.
type queueCall[T any] struct {
	puts bool
	item T
	err  error
}

// await is called inside the monitor by a call that cannot go ahead, and returns
// outside. item is what a put brings, and the result what a take gets.
func (q *Queue[T]) await(ctx context.Context, puts bool, item T) (T, error) {
	c, due := q.calls.Get().(*queueCall[T]), q.canTake
	if c.puts, c.item = puts, item; puts {
		due = q.canPut
	}
	err := q.m.ExitWhen(ctx, due, c)
	if err == nil {
		item, err = c.item, c.err
	}
	*c = queueCall[T]{}
	q.calls.Put(c)
	return item, err
}

func (c *queueCall[T]) Serve(s *queueState[T]) {
	switch {
	case s.closed:
		c.err = ErrClosed
	case c.puts:
		s.push(c.item)
	default:
		c.item = s.pop()
	}
}

func (*queueCall[T]) Withdraw(*queueState[T]) {}

func (c *queueCall[T]) Describe(s *queueState[T]) string {
	if c.puts {
		return fmt.Sprintf("wants to put; %d of %d queued", s.length, s.capacity)
	}
	return fmt.Sprintf("wants to take; %d queued", s.length)
}
