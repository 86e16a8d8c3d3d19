package autosynch_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/autosynch/monitors/autosynch"
)

// A Budget limits the bytes that requests hold. Its zero value has none to give.
type Budget struct {
	m autosynch.Monitor[budgetState]
}

// The state is everything that a waiter's condition depends on.
type budgetState struct {
	free     int
	shutDown bool
}

// Expressions are declared once, and serve every Budget.
var (
	freeBytes = autosynch.Threshold(func(s *budgetState) int { return s.free }).Named("free")
	shutDown  = autosynch.Func(func(s *budgetState) bool { return s.shutDown }).Named("shutDown")
)

var errShutDown = errors.New("budget is shut down")

// Reserve waits for n bytes. Every reason to stop waiting is in the predicate.
func (b *Budget) Reserve(ctx context.Context, n int) error {
	s, err := b.m.EnterWhen(ctx, freeBytes.AtLeast(n).Or(shutDown))
	if err != nil {
		return err
	}
	defer b.m.Exit()
	if s.shutDown {
		return errShutDown
	}
	s.free -= n
	return nil
}

// Grant adds n bytes. It need not know who waits, or for what.
func (b *Budget) Grant(n int) {
	b.m.Do(func(s *budgetState) { s.free += n })
}

// ShutDown fails every reservation, now and later.
func (b *Budget) ShutDown() {
	b.m.Do(func(s *budgetState) { s.shutDown = true })
}

// This example builds a type of its own on a monitor.
func Example_customMonitor() {
	var budget Budget
	ctx := context.Background()

	go budget.Grant(100)
	fmt.Println(budget.Reserve(ctx, 60))

	go budget.ShutDown()
	fmt.Println(budget.Reserve(ctx, 60))
	// Output:
	// <nil>
	// budget is shut down
}
