// Package cases has a file for each check.
package cases

import (
	"context"
	"sync/atomic"

	"github.com/autosynch/monitors/autosynch"
)

type state struct {
	n, size int
	closed  bool
	inner   struct{ n int }
	list    []int
	set     map[int]bool
	table   autosynch.Table[int, int]
	hits    atomic.Int64
	next    *state
	later   func()
}

func (s *state) count() int { return s.n }
func (s *state) bump() int  { s.n++; return s.n }

type box struct {
	m, other autosynch.Monitor[state]
	limit    int
	kept     *state
	next     *box
	ready    autosynch.Predicate[state]
	items    *autosynch.ThresholdExpr[state, int]
}

type embedder struct{ autosynch.Monitor[state] }

var (
	ctx     = context.Background()
	m       autosynch.Monitor[state]
	items   = autosynch.Threshold(func(s *state) int { return s.n })
	closed  = autosynch.Func(func(s *state) bool { return s.closed })
	entries = autosynch.ThresholdTable(func(s *state) *autosynch.Table[int, int] { return &s.table })
)

func nothing(*state) {}
func maybe() bool    { return ctx.Err() == nil }
