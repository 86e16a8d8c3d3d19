package autosynch_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/autosynch/monitors/autosynch"
)

// docs/writing-a-monitor.md quotes this file, and internal/test/doctest keeps the two alike.

var ErrOverShare, ErrBusy = errors.New("tenant is over its share"), errors.New("budget is busy")

type SharedBudget struct {
	m    autosynch.Monitor[accounts]
	line *autosynch.Line[accounts, claim]
}

type accounts struct {
	free, share int
	charged     map[string]int // by tenant: the bytes that it holds or waits for
}

type claim struct {
	tenant   string
	bytes    int
	deadline time.Time
	billed   bool
}

func (c *claim) fits(s *accounts) bool { return c.billed || c.bytes <= s.free }

func NewSharedBudget(size, share int) *SharedBudget {
	b := new(SharedBudget)
	b.m.Do(func(s *accounts) { *s = accounts{free: size, share: share, charged: map[string]int{}} })
	b.line = autosynch.NewLine(&b.m, autosynch.Operation[accounts, claim]{
		Guard: func(s *accounts, c *claim) bool { return c.fits(s) },
		DueAt: func(_ *accounts, c *claim) time.Time { return c.deadline },
		Body: func(s *accounts, c *claim) error {
			if !c.fits(s) { // Its deadline came first.
				s.charged[c.tenant] -= c.bytes
				return ErrBusy
			}
			s.free -= c.bytes
			return nil
		},
		Cancel:    func(s *accounts, c *claim) { s.charged[c.tenant] -= c.bytes },
		Committed: func(_ *accounts, c *claim) bool { return c.billed },
	})
	return b
}

func (b *SharedBudget) Reserve(ctx context.Context, tenant string, bytes int) error {
	return b.line.DoFunc(ctx, func(s *accounts, c *claim) (done bool, err error) {
		if s.charged[tenant]+bytes > s.share {
			return true, ErrOverShare
		}
		s.charged[tenant] += bytes
		*c = claim{tenant: tenant, bytes: bytes, deadline: time.Now().Add(100 * time.Millisecond)}
		return false, nil // Join the line.
	}, nil)
}

func (b *SharedBudget) Release(tenant string, bytes int) {
	b.m.Do(func(s *accounts) {
		s.free += bytes
		s.charged[tenant] -= bytes
	})
}

// Expedite lets a tenant's waiting claims overdraw the budget, and returns the bytes to bill it for.
func (b *SharedBudget) Expedite(tenant string) (bill int) {
	b.m.Do(func(*accounts) {
		for c := range b.line.All() {
			if c.tenant == tenant {
				c.billed = true
				bill += c.bytes
			}
		}
		b.line.MoveToFront(func(c *claim) bool { return c.billed })
	})
	return bill
}

// This example shares a budget of bytes among tenants. DoFunc charges a claim to its
// tenant, Cancel refunds one that gives up, DueAt turns away one that has waited too
// long, and Committed keeps one that has been billed from giving up.
func ExampleOperation() {
	ctx := context.Background()
	budget := NewSharedBudget(100, 80)

	fmt.Println("a wants 70:", budget.Reserve(ctx, "a", 70))
	fmt.Println("a wants 20:", budget.Reserve(ctx, "a", 20))
	fmt.Println("b wants 50:", budget.Reserve(ctx, "b", 50))
	budget.Release("a", 70)
	fmt.Println("b wants 80:", budget.Reserve(ctx, "b", 80))
	// Output:
	// a wants 70: <nil>
	// a wants 20: tenant is over its share
	// b wants 50: budget is busy
	// b wants 80: <nil>
}
