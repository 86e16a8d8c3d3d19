//go:build autosynchcheck

package check

import (
	"bytes"
	"cmp"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/autosynch/monitors/internal/container"
)

// WeightedLoans is Loans for what comes back by weight, with nothing to say whose it
// was. The total is exact. Who still holds it is a guess, made so that a leak stays listed.
type WeightedLoans struct {
	loans Loans

	mu     sync.Mutex
	groups map[group]*container.List[share] // each oldest first, and never empty
	early  int64                            // returned before its borrower had woken to record it
}

// A group is the loans to one goroutine, of one weight as lent. A zero field matches all.
type group struct {
	goroutine Goroutine
	weight    int64
}

// A share is a loan and what is left of it.
type share struct {
	loan   Loan
	left   atomic.Int64
	groups [4]group
	nodes  [4]container.Node[share]
}

// Lend records a loan of that weight to the calling goroutine.
func (w *WeightedLoans) Lend(weight int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	returned := min(weight, w.early)
	w.early -= returned
	if returned == weight {
		return
	}
	s := new(share)
	s.left.Store(weight - returned)
	s.loan = w.loans.Lend(func() string { return fmt.Sprintf("weight %d", s.left.Load()) })
	s.groups = [...]group{{s.loan.goroutine, weight}, {s.loan.goroutine, 0}, {"", weight}, {}}
	if w.groups == nil {
		w.groups = make(map[group]*container.List[share])
	}
	for i, g := range s.groups {
		if w.groups[g] == nil {
			w.groups[g] = new(container.List[share])
		}
		w.groups[g].PushBack(&s.nodes[i], s)
	}
}

// Return takes weight off the loans of the calling goroutine, then off those of the
// goroutine that started it, and then off anybody's. Each time a loan of just that
// weight goes first, and a newer before an older, since a leak grows old.
func (w *WeightedLoans) Return(weight int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	weight = w.takeFrom(Self(), weight)
	if weight > 0 {
		weight = w.takeFrom(creator(), weight)
	}
	w.early += w.takeFrom("", weight)
}

// takeFrom returns the weight that the loans of g do not cover.
func (w *WeightedLoans) takeFrom(g Goroutine, weight int64) int64 {
	for weight > 0 {
		shares := cmp.Or(w.groups[group{g, weight}], w.groups[group{g, 0}])
		if shares == nil {
			break
		}
		s := shares.Tail.Owner
		if s.left.Load() > weight {
			s.left.Add(-weight)
			return 0
		}
		weight -= s.left.Load()
		w.remove(s)
	}
	return weight
}

func (w *WeightedLoans) remove(s *share) {
	w.loans.Return(s.loan)
	for i, g := range s.groups {
		w.groups[g].Remove(&s.nodes[i])
		if w.groups[g].Empty() {
			delete(w.groups, g)
		}
	}
}

// Holders describes the open loans, oldest first.
func (w *WeightedLoans) Holders() []string { return w.loans.Holders() }

// creator returns the goroutine that started the caller, or "" if that is unknown.
func creator() Goroutine {
	_, rest, _ := bytes.Cut(debug.Stack(), []byte("\ncreated by "))
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	_, id, _ := bytes.Cut(line, []byte(" in "))
	return Goroutine(id)
}
