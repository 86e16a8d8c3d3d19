// Autosynchvet reports mistakes in the use of package autosynch.
//
// Give it a module file of its own, so that yours gains no dependency, and run
// it as a tool. The library's docs/debugging.md shows how to make vet.mod.
//
//	go tool -modfile=vet.mod autosynchvet ./...
//
// That includes tests, and fails if there is a finding or the tool is missing.
// A built binary also works as go vet's -vettool.
//
// What is said of a monitor holds for Mutex and RWMutex, with Lock and Unlock
// for Enter and Exit, and the condition of an Await for a predicate.
// It follows calls only within a package, and keeps quiet when in doubt.
// autosynch.WithChecks and the race detector find more at run time.
//
// # Leaving sync.Cond
//
//	go tool -modfile=vet.mod autosynchvet -cond -fix ./...
//
// With -cond it checks nothing else. Each Wait of a sync.Cond is a finding: "by
// rote" with the code that replaces it, or "needs thought" with the reason. With
// -fix it moves those that are by rote, and lists the rest; -diff prints the edits
// and makes none. The library's docs/migrating.md says which waits are left, and
// what is taken on trust.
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
// fine, and so is building it before the loop that waits, or a table's At. So
// is a Func that needs a local and has no tagged form.
//
// # A predicate that is dropped or misnamed
//
//	ready.Or(closed)
//	items.AtLeast(1).Or(closed).Named("ready")
//
// Predicates are immutable, so the first line does nothing. The second panics:
// name the expressions and the Funcs.
//
// # A condition that is not negated
//
//	for q.n == 0 {
//		q.mu.Await(func() bool { return q.n == 0 })
//	}
//
// Await's condition says when to go on. This one never waits, and the loop spins
// with the lock held.
//
// # A predicate that writes the state
//
//	autosynch.Func(func(s *stock) bool { s.polls++; return s.closed })
//
// An expression runs on any goroutine, any number of times, and nobody is woken
// for what it changes. Make the change in a body.
//
// # A predicate that reads what the lock does not guard
//
//	autosynch.Func(func(s *stock) bool { return time.Now().After(s.expiry) })
//
// Nobody is woken when the clock, a context, a channel or an atomic changes. Use
// Since for time, give the context to the wait, and keep the rest in the state.
// An atomic that is part of the state is not reported.
//
// A mutex's condition may read a channel or an atomic if the package calls
// Recheck on that mutex, or changes it only under the write lock. It may read the
// clock or a context if a timer or a context leads to a Recheck. A condition that
// reads only copies made before the wait is reported, since it cannot change.
//
// # The state kept beyond the body
//
//	m.Do(func(s *stock) { kept = s })
//
// The state may be used only inside the monitor. Copy out the values you need.
// Also reported are a pointer to one of its fields, sending the pointer on a
// channel, returning it past a deferred Exit, and using it after Exit. So is
// giving it to a callback that runs later, such as time.AfterFunc's, or to a
// goroutine that is not joined before the body ends.
//
// A map of the state counts as the state, unless the function puts another in its
// place or the package never changes it. For a mutex, that is a map beside it in
// the same value. A goroutine or timer that sets a field which a condition reads,
// and takes no lock, is reported too.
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
// A function may return with a mutex locked. That is reported only if it unlocks
// on other paths, not just those that fail, and neither its name nor its comment
// speaks of locking.
//
// # An Exit too many
//
//	s, err := m.EnterWhen(ctx, ready)
//	defer m.Exit()
//	if err != nil {
//
// A failed EnterWhen is outside, so this ends somebody else's stay. Also
// reported are a second Exit on one path and an Exit inside a body. ExitWhen is
// an Exit, whatever it returns. An RWMutex must be released, and waited on, in
// the mode in which it was locked.
//
// # A wait outside the lock
//
//	func (p *Pipe) Wait() { p.mu.Await(p.readable) }
//
// Await and WaitUntil need the lock. They are reported after an Exit, before a
// Lock, at the start of a goroutine, and in an exported method whose callers
// cannot hold the lock. Any other function is taken to be called inside.
//
// # An ignored error
//
//	m.When(ctx, ready, take)
//
// If ctx ends, nothing was taken. The ready-made types' waits are checked too,
// but not a wait on a context that cannot end. Assigning the error to _ is taken
// as deliberate, unless the function goes on inside with no test, and takes what
// it waited for. After a timeout of the function's own, that is taken for a linger.
//
// # Notify in a loop
//
//	for {
//		select {
//		case <-m.Notify(ctx, ready):
//		case <-tick:
//
// Each tick leaves a request behind until ctx ends. Call Notify before the loop,
// or cancel a context of its own in each round.
//
// # A lease, permit or key that is not given back
//
//	lease, err := pool.Acquire(ctx)
//	defer lease.Release()
//	if err != nil {
//
// Give it back after the check, and on every path. A lease or an unlock function
// is not followed once it is stored, passed or returned. A function may return
// with a permit, so that is reported only for an early exit above its Release.
// Tests and main may keep what they take.
//
// # Blocking in an action
//
//	m.Serve(ctx, ready, func(s *stock) { time.Sleep(pause) })
//
// An action or an expression holds up the monitor, and whoever was leaving it.
// Reported are sleeps, the library's waits, common network calls, a select with
// no default, a receive unless the channel is known to be buffered, and a send
// if it is known not to be.
//
// # Re-entry
//
//	m.Do(func(s *stock) { log.Print(m.Stats()) })
//
// A monitor is not reentrant, so this deadlocks. Inside a body, or between
// Enter and Exit, call no method of that monitor that enters. A call of a
// function in the same package is reported if it enters that monitor other than
// in a branch or loop. Give such a function a variant that takes the state.
//
// A predicate, an action of Serve and the methods of a Request may not use the
// monitor at all, and a Request's Describe may not write the state.
//
// # Lines
//
//	autosynch.NewLine(&m, taking).Do(ctx, n)
//
// Calls keep their order only if they share the line, so make it once. An
// Operation's Body and Cancel, and DoFunc's arrive and depart, are checked as
// actions. Its other functions but Reset are checked as expressions, and so is
// the argument of Described. Do and DoFunc enter the monitor; Len, Front, All and
// MoveToFront need it entered.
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
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/singlechecker"

	"github.com/autosynch/monitors/cmd/autosynchvet/internal/check"
	"github.com/autosynch/monitors/cmd/autosynchvet/internal/migrate"
)

func main() {
	command := parseMigration(os.Args[1:])
	if command == nil {
		singlechecker.Main(newAnalyzer())
		return
	}
	switch err := command.Run(); {
	case errors.Is(err, migrate.ErrFindings):
		os.Exit(3) // as the framework does
	case err != nil:
		fmt.Fprintln(os.Stderr, "autosynchvet:", err)
		os.Exit(1)
	}
}

// newAnalyzer returns the checks, with a -cond flag for when go vet is the driver.
func newAnalyzer() *analysis.Analyzer {
	a := check.New()
	a.Doc += `

With -cond it reads code that still uses sync.Cond, and prints for each Wait the
Await to write, or what needs thought first. With -cond -fix it makes the edits.`
	cond := a.Flags.Bool("cond", false, "advise on each Wait of a sync.Cond, or with -fix move it to Await, and check nothing else")
	runChecks := a.Run
	a.Run = func(pass *analysis.Pass) (any, error) {
		if !*cond {
			return runChecks(pass)
		}
		_, err := migrate.Run(pass)
		return nil, err
	}
	return a
}

// parseMigration returns nil unless the arguments are -cond and packages. The
// framework then deals with them, and with any mistake in them.
func parseMigration(args []string) *migrate.Command {
	c := &migrate.Command{Stdout: os.Stdout, Stderr: os.Stderr}
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	cond := flags.Bool("cond", false, "")
	tests := flags.Bool("test", true, "")
	flags.BoolVar(&c.Fix, "fix", false, "")
	flags.BoolVar(&c.Diff, "diff", false, "")
	flags.BoolVar(&c.JSON, "json", false, "")
	flags.IntVar(&c.Context, "c", -1, "")
	// These are the framework's too. They must not send a fix its way.
	for _, name := range []string{"debug", "cpuprofile", "memprofile", "trace", "tags"} {
		flags.String(name, "", "")
	}
	for _, name := range []string{"v", "all", "source"} {
		flags.Bool(name, false, "")
	}
	if flags.Parse(args) != nil || !*cond || flags.NArg() == 0 || strings.HasSuffix(flags.Arg(0), ".cfg") {
		return nil
	}
	c.Patterns, c.SkipTests = flags.Args(), !*tests
	c.Fix = c.Fix || c.Diff
	return c
}
