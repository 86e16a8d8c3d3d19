//go:build autosynchcheck

package check

import (
	"fmt"
	"sync"
	"time"

	"github.com/autosynch/monitors/internal/container"
)

// Loans records what a type has lent and not got back, so that a snapshot can name
// a leak. The zero Loans is empty. It is safe for concurrent use, and takes neither
// space nor time without the build tag.
type Loans struct {
	mu   sync.Mutex
	open container.List[loan] // oldest first
}

// A Loan is one entry of a Loans. The zero Loan is none.
type Loan struct{ *loan }

type loan struct {
	node      container.Node[loan] // has no Owner once the loan is returned
	goroutine Goroutine
	site      Site
	since     time.Time
	what      func() string
}

// Lend records a loan to the calling goroutine. what may be nil. Otherwise Holders
// calls it, on any goroutine, for the words that say what was lent.
func (l *Loans) Lend(what func() string) Loan {
	n := &loan{goroutine: Self(), site: Here(), what: what}
	l.mu.Lock()
	defer l.mu.Unlock()
	n.since = time.Now()
	l.open.PushBack(&n.node, n)
	return Loan{n}
}

// Return ends a loan, on any goroutine. It ignores one that is zero or has ended.
func (l *Loans) Return(n Loan) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if n.loan != nil && n.node.Owner != nil {
		l.open.Remove(&n.node)
		*n.loan = loan{}
	}
}

// Holders describes the open loans, oldest first.
func (l *Loans) Holders() (all []string) {
	var open []loan
	l.mu.Lock()
	for n := range l.open.All() {
		open = append(open, *n)
	}
	l.mu.Unlock()
	now := time.Now()
	for _, n := range open {
		all = append(all, n.describe(now))
	}
	return all
}

func (n *loan) describe(now time.Time) string {
	text := string(n.goroutine)
	if n.what != nil {
		text += ", " + n.what()
	}
	text += ", since " + n.site.String()
	// A synctest bubble has a clock of its own, which starts anew in the year 2000.
	if age := now.Sub(n.since); age >= 0 && age < 20*365*24*time.Hour {
		text += fmt.Sprintf(", %v ago", age)
	}
	return text
}
