package cases

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

type (
	operation = autosynch.Operation[state, int]
	line      = autosynch.Line[state, int]
)

type counter struct {
	m, other  autosynch.Monitor[state]
	take, put *line
	foreign   *line
	kept      *state
}

func fits(s *state, n *int) bool         { return *n <= s.n }
func subtract(s *state, n *int) error    { s.n -= *n; return nil }
func (s *state) fitsAndCounts(*int) bool { return s.bump() > 0 }
func (c *counter) size() (n int)         { c.m.Do(func(s *state) { n = s.n }); return n }
func (c *counter) undo(s *state, _ *int) { s.n = c.size() }
func (c *counter) backlog() int          { return c.take.Len() }

var taking = operation{Guard: fits, Body: subtract}

func newCounter() *counter {
	c := new(counter)
	c.take = autosynch.NewLine(&c.m, taking)
	c.foreign = autosynch.NewLine(&c.other, taking)
	c.put = autosynch.NewLine(&c.m, operation{
		Guard: func(s *state, n *int) bool { return c.backlog() > 0 || c.put.Front() == n },
		DueAt: func(s *state, n *int) time.Time { return time.Unix(int64(s.n), 0) },
		Body: func(s *state, n *int) error {
			for wanted := range c.take.All() {
				*n += *wanted
			}
			c.other.Do(nothing)
			s.n += *n
			return nil
		},
		Describe: func(s *state, n, ahead *int) string { return fmt.Sprint(*n, s.n) },
	})
	return c
}

func (c *counter) breaksTheRules() *line {
	return autosynch.NewLine(&c.m, operation{
		Guard: func(s *state, n *int) bool {
			s.n++                           // want `writes the state, but an expression`
			return time.Now().Unix() > 0 || // want `reads the clock.*DueAt`
				c.size() > 0 // want `takes a lock`
		},
		DueAt:     func(s *state, n *int) time.Time { *n = 0; return time.Time{} }, // want `writes the call's value`
		Committed: (*state).fitsAndCounts,                                          // want `fitsAndCounts writes the state`
		Describe:  func(*state, *int, *int) string { backOff(); return "" },        // want `can block in time.Sleep`
		Body: func(s *state, n *int) error {
			c.kept = s                  // want `a pointer to the state is kept in c.kept`
			backOff()                   // want `can block in time.Sleep, but an action`
			_, err := c.take.Do(ctx, 1) // want `c.take.Do enters c.m from inside it`
			return err
		},
		Cancel: c.undo, // want `c.undo enters c.m`
	})
}

func setsFieldsLater() (op operation) {
	op.Guard = (*state).fitsAndCounts // want `writes the state`
	op.When = func(_ *state, n *int) autosynch.Predicate[state] {
		return autosynch.Threshold((*state).count).AtLeast(*n) // want `builds a new expression for each wait`
	}
	op.When = func(_ *state, n *int) autosynch.Predicate[state] { return entries.At(*n).AtLeast(*n).Or(closed) }
	op.Cancel = func(*state, *int) { backOff() } // want `can block`
	return op
}

func (c *counter) arrivesAndDeparts(ctx context.Context) (got int, err error) {
	err = c.take.DoFunc(ctx, func(s *state, n *int) (bool, error) {
		*n = c.take.Len()
		s.size++
		return false, nil
	}, func(n *int) { got = *n })
	return got, c.take.DoFunc(ctx, func(s *state, n *int) (bool, error) {
		c.kept = s                // want `is kept in c.kept`
		return c.size() == 0, nil // want `c.size enters c.m`
	}, func(*int) { backOff() }) // want `can block`
}

func (c *counter) usesALineInside(ctx context.Context) error {
	c.m.Do(func(*state) {
		_, _ = c.take.Do(ctx, 1) // want `c.take.Do enters c.m`
	})
	c.other.Do(func(*state) { _, _ = c.take.Do(ctx, 1) })
	c.m.Enter()
	defer c.m.Exit()
	c.take.MoveToFront(func(n *int) bool { return *n == 0 })
	if _, err := c.foreign.Do(ctx, 1); err != nil {
		return err
	}
	return c.put.DoFunc(ctx, func(*state, *int) (bool, error) { return true, nil }, nil) // want `c.put.DoFunc enters c.m`
}

func (c *counter) Waiting() int {
	return c.take.Len() // want `c.take.Len looks at a line from outside c.m`
}

func (c *counter) WaitingInside() (n int) {
	c.m.Do(func(*state) { n = c.take.Len() })
	c.m.Enter()
	n += c.backlog()
	c.m.Exit()
	return n + c.backlog() // want `c.backlog looks at a line from outside c.m`
}

func (c *counter) dropsTheError(ctx context.Context) {
	c.take.Do(ctx, 1)                                                               // want `the error of c.take.Do is ignored`
	c.take.DoFunc(ctx, func(*state, *int) (bool, error) { return false, nil }, nil) // want `is ignored`
}

func (c *counter) makesALineForEachCall(ctx context.Context) error {
	if _, err := autosynch.NewLine(&c.m, taking).Do(ctx, 1); err != nil { // want `makes a line for each call`
		return err
	}
	own := autosynch.NewLine(&c.m, taking) // want `makes a line for each call`
	_, err := own.Do(ctx, 1)
	return err
}

func (c *counter) makesALineForItsWorkers(ctx context.Context) {
	shared := autosynch.NewLine(&c.m, taking)
	work := func() { _, _ = shared.Do(ctx, 1) }
	go work()
	go work()

	var local autosynch.Monitor[state]
	_, _ = autosynch.NewLine(&local, taking).Do(ctx, 1)
}

var (
	_ = items.Described(func(s *state, n int) string { return fmt.Sprint(s.n, n) })
	_ = items.Described(func(s *state, n int) string { return fmt.Sprint(s.bump()) }) // want `writes the state`
)

func dropsADescription() {
	items.Described(func(*state, int) string { return "" }) // want `is dropped`
}

// Nobody waits for a description to change.
var (
	served atomic.Int64

	_ = items.Described(func(*state, int) string { return fmt.Sprint(served.Load()) })
	_ = operation{Describe: func(*state, *int, *int) string { return fmt.Sprint(served.Load()) }}
	_ = operation{Describe: func(*state, *int, *int) string { return time.Now().String() }} // want `reads the clock`
	_ = operation{Guard: func(*state, *int) bool { return served.Load() > 0 }}              // want `reads an atomic`
)
