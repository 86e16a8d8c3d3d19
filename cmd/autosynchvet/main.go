// Autosynchvet reports mistakes in the use of package autosynch.
//
// Build it with "go install" in its own directory, and run it in yours, alone
// or through go vet:
//
//	autosynchvet ./...
//	go vet -vettool="$(which autosynchvet)" ./...
//
// Both include tests, and exit with a status other than 0 if there is a finding.
// It follows calls only within a package, and keeps quiet when in doubt.
// autosynch.WithChecks and the race detector find more at run time.
//
// # A Func that could be tagged
//
//	m.When(ctx, autosynch.Func(func(s *stock) bool { return s.items >= n }), take)
//
// Each exit calls this function once for every waiter. Declare the state's side
// with Eq or Threshold, or with EqTable or ThresholdTable for one entry of a
// Table, and pass the local as the key: items.AtLeast(n). A Func that is made
// once, such as a "closed" flag, is shared by its waiters and is not reported.
//
// # An expression built on every call
//
//	m.When(ctx, autosynch.Threshold(countItems).AtLeast(n), take)
//
// Waiters share an index only if they share the expression. Keep it in a
// package-level variable, or in a field that a constructor sets. It is reported
// if a function or loop builds it and waits on it in a monitor that outlives
// it. Building it in a sync.Once, or outside loops in main, init or a test, is
// fine, and so is a table's At. So is a Func that needs a local and has no
// tagged form.
//
// # A predicate that writes the state
//
//	autosynch.Func(func(s *stock) bool { s.polls++; return s.closed })
//
// An expression runs on any goroutine, any number of times, and nobody is woken
// for what it changes. Make the change in a body.
//
// # The state pointer kept beyond the body
//
//	m.Do(func(s *stock) { kept = s })
//
// The state may be used only inside the monitor. Copy out the values you need.
// Also reported are a pointer to one of its fields, sending the pointer on a
// channel, giving it to a goroutine, returning it past a deferred Exit, and
// using it after Exit.
//
// # Enter without Exit
//
//	s := m.Enter()
//	if s.closed {
//		return ErrClosed
//	}
//	m.Exit()
//
// Defer the Exit. The error path of EnterWhen needs none, and paths that panic
// are not checked. A function passes the duty to its caller if it returns the
// state pointer, does nothing but enter, or is named like Lock or Enter and
// never leaves; then its callers are checked. Handing Exit to a goroutine, or
// to the caller as a function, counts as leaving.
//
// # Re-entry
//
//	m.Do(func(s *stock) { log.Print(m.Stats()) })
//
// A monitor is not reentrant, so this deadlocks. Inside a body, or between
// Enter and Exit, call no method of that monitor but WaitUntil and Exit. A call
// of a function in the same package is reported if it enters that monitor other
// than in a branch or loop. Give such a function a variant that takes the state.
//
// # Silencing a finding
//
// Mark deliberate misuse with a comment that gives the reason:
//
//	//autosynchvet:ignore measures the untagged path
//
// It covers its own line, or the next if it stands alone. In a function's doc
// comment it covers the function, and before the package clause, the file.
package main

import (
	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/check"
)

func main() { singlechecker.Main(check.Analyzer) }
