package check

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/autosynch/monitors/internal/container"
)

// Loans records what a type has lent and not got back, so that a snapshot can name
// a leak. It records only while Recording is true, and otherwise Lend and Return are
// one inlined test each. The zero Loans is empty. It is safe for concurrent use.
type Loans struct {
	mu   sync.Mutex
	open container.List[loan]
}

// A Loan is one entry of a Loans. The zero Loan is none.
type Loan struct{ entry *loan }

// IsCallers reports whether n was lent to the calling goroutine. It must be called only if All is set.
func (n Loan) IsCallers() bool { return n.entry.origin.goroutine == Self() }

// A loan does not change once it is made, but for its node.
type loan struct {
	node   container.Node[loan] // has no Owner once the loan is returned
	origin origin
	what   func() string
}

// An origin says who borrowed something, where and when.
type origin struct {
	stack     [siteDepth]uintptr // padded with zeros; an array, so that a loan is one allocation
	goroutine Goroutine          // known only under the build tag
	since     time.Time
	serial    uint64 // orders loans that have the same time
}

var lastSerial atomic.Uint64

// record notes the present time and goroutine, and the caller of its own caller.
func (o *origin) record() {
	runtime.Callers(3, o.stack[:])
	o.since = time.Now()
	o.serial = lastSerial.Add(1)
	if All {
		o.goroutine = Self()
	}
}

func (o *origin) site() Site {
	if end := slices.Index(o.stack[:], 0); end >= 0 {
		return o.stack[:end]
	}
	return o.stack[:]
}

// describe returns a line of Snapshot.Holders, without the age. what may be empty.
func (o *origin) describe(what string) string {
	text := "since " + o.site().withCallers()
	if what != "" {
		text = what + ", " + text
	}
	return cmp.Or(string(o.goroutine), "a caller") + ", " + text
}

// Lend records a loan to the caller if Recording is true, and else returns the zero Loan.
// The borrower itself must call it, since it takes the call site from the stack.
//
// what may be nil. Otherwise Holders calls it, on any goroutine, for the words that
// say what was lent. A caller that has to allocate it should test Recording first.
func (l *Loans) Lend(what func() string) (n Loan) {
	if Recording() {
		n = l.lend(what)
	}
	return n
}

func (l *Loans) lend(what func() string) Loan {
	n := &loan{what: what}
	n.origin.record()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.open.PushBack(&n.node, n)
	return Loan{n}
}

// Return ends a loan, on any goroutine and whatever Recording now is. It ignores one
// that is zero or has ended. The caller should drop n, which keeps what reachable.
func (l *Loans) Return(n Loan) {
	if n.entry != nil {
		l.remove(n.entry)
	}
}

func (l *Loans) remove(n *loan) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if n.node.Owner != nil {
		l.open.Remove(&n.node)
		n.node.Owner = nil
	}
}

func (l *Loans) appendOpen(to []*loan) []*loan {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.AppendSeq(to, l.open.All())
}

// MustNotHold panics if the calling goroutine has one of the loans, which are those of
// a lock that it is about to wait for. It must be called only if All is set.
func (l *Loans) MustNotHold(title string) {
	me := Self()
	for _, n := range l.appendOpen(nil) {
		if n.origin.goroutine == me {
			panic(reentry(title, Here(), n.origin.site()))
		}
	}
}

// Holders describes the open loans, oldest first.
func (l *Loans) Holders() []string { return Holders(l) }

// Holders describes the open loans of several lenders, oldest first. A lender may repeat.
func Holders(lenders ...*Loans) (all []string) {
	var open []*loan
	for _, l := range lenders {
		open = l.appendOpen(open)
	}
	slices.SortFunc(open, func(a, b *loan) int { return cmp.Compare(a.origin.serial, b.origin.serial) })
	now := time.Now()
	for _, n := range slices.Compact(open) {
		all = append(all, n.describe(now))
	}
	return all
}

func (n *loan) describe(now time.Time) string {
	what := ""
	if n.what != nil {
		what = n.what()
	}
	text := n.origin.describe(what)
	if age, known := Age(n.origin.since, now); known {
		text += fmt.Sprintf(", %v ago", Round(age))
	}
	return text
}
