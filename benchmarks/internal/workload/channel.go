package workload

import "context"

// send uses a select only if ctx can end, as a select costs more.
func send[T any](ctx context.Context, c chan<- T, v T) error {
	done := ctx.Done()
	if done == nil {
		c <- v
		return nil
	}
	select {
	case c <- v:
		return nil
	case <-done:
		return ctx.Err()
	}
}

// receive is the counterpart of send.
func receive[T any](ctx context.Context, c <-chan T) (v T, err error) {
	done := ctx.Done()
	if done == nil {
		return <-c, nil
	}
	select {
	case v = <-c:
		return v, nil
	case <-done:
		return v, ctx.Err()
	}
}

// await receives from c and drops the value.
func await(ctx context.Context, c <-chan struct{}) error {
	_, err := receive(ctx, c)
	return err
}

// mailboxes returns n channels with room for one value each.
func mailboxes[T any](n int) []chan T {
	boxes := make([]chan T, n)
	for i := range boxes {
		boxes[i] = make(chan T, 1)
	}
	return boxes
}
