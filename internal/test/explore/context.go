package explore

import (
	"context"
	"time"
)

// A Context is a cancellable context whose cancellation, and every check for it,
// is a scheduling point.
type Context struct {
	done    chan struct{}
	pending []*func() // of AfterFunc; nil once started or stopped
}

// NewContext returns a context that is not done.
func NewContext() *Context { return &Context{done: make(chan struct{})} }

// Cancel ends the context. It must be called at most once.
func (c *Context) Cancel() {
	Await("cancel", nil)
	close(c.done)
	for _, f := range c.pending {
		start(f)
	}
}

// OnCancel stands in for context.AfterFunc.
func (c *Context) OnCancel(f func()) (stop func() bool) {
	Await("AfterFunc", nil)
	c.pending = append(c.pending, &f)
	if Closed(c.done) {
		start(&f)
	}
	return func() bool {
		Await("stop AfterFunc", nil)
		stopped := f != nil
		f = nil
		return stopped
	}
}

func start(f *func()) {
	if *f != nil {
		Go("AfterFunc", *f)
		*f = nil
	}
}

// Err implements context.Context.
func (c *Context) Err() error {
	Await("check context", nil)
	if Closed(c.done) {
		return context.Canceled
	}
	return nil
}

// Done implements context.Context.
func (c *Context) Done() <-chan struct{} { return c.done }

// Deadline implements context.Context.
func (c *Context) Deadline() (deadline time.Time, ok bool) { return deadline, false }

// Value implements context.Context.
func (c *Context) Value(any) any { return nil }
