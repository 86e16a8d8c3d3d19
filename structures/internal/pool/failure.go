package pool

import (
	"fmt"
	"log"
	"runtime/debug"
	"time"

	"github.com/autosynch/monitors/internal/primitive"
)

// A failure is the error or the panic of a user's function in the background.
type failure struct {
	err      error
	panicked any
	text     string // of either, since their methods must not run inside the monitor
	report   string // of a panic, with its stack
}

// A lostFailure is one that went to no caller, as a snapshot shows it.
type lostFailure struct {
	text string
	at   time.Duration // zero if there has been none
}

func (s *state) lose(f *failure) { s.lastLost = lostFailure{f.text, readClock()} }

// inBackground starts a goroutine that calls the user's function of that name, and then
// finish, however the function ended. finish is given nil if it succeeded.
//
// A panic is logged first. It may reach no caller, or one that recovers and shows only its
// own stack. To let it end the program would make a crash depend on whether a caller had
// just given up.
func inBackground(name string, function func() error, finish func(*failure)) {
	primitive.Go(func() {
		var failed *failure
		returned := false
		defer func() {
			if !returned {
				failed = panicIn(name, recover())
				log.Print(failed.report)
			}
			finish(failed)
		}()
		if err := function(); err != nil {
			failed = &failure{err: err, text: fmt.Sprint(err)}
		}
		returned = true
	})
}

func panicIn(function string, value any) *failure {
	if value == nil {
		value = "structures: a pool's function called runtime.Goexit or panic(nil)"
	}
	text := fmt.Sprint(value)
	report := fmt.Sprintf("structures: panic in a pool's %s: %s\n%s", function, text, debug.Stack())
	return &failure{panicked: value, text: text, report: report}
}

// raise returns the error, or repeats the panic. That comes on top of a panic with the
// original stack: a crash prints both, and recover returns the original value.
func (f *failure) raise() error {
	if f.panicked != nil {
		defer func() { panic(f.panicked) }()
		panic(f.report)
	}
	return f.err
}
