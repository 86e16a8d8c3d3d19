package pool

import (
	"fmt"
	"log"
	"runtime/debug"
	"time"
)

// A failure is the error or the panic of a user's function in the background.
type failure struct {
	err       error
	panicked  any
	stack     []byte
	text      string // of either, since their methods must not run inside the monitor
	delivered bool   // to a caller, by the stay that offered it
}

// A lostFailure is one that went to no caller, as a snapshot shows it.
type lostFailure struct {
	text string
	at   time.Duration // zero if there has been none
}

func (s *state[T]) lose(f *failure) { s.lastLost = lostFailure{f.text, readClock()} }

// runGuarded calls f, and then finish however f ended, with nil if it succeeded.
func runGuarded(f func() error, finish func(*failure)) {
	var failed *failure
	returned := false
	defer func() {
		if !returned {
			value := recover()
			if value == nil {
				value = "structures: a pool's function called runtime.Goexit or panic(nil)"
			}
			failed = &failure{panicked: value, stack: debug.Stack(), text: fmt.Sprint(value)}
		}
		finish(failed)
	}()
	if err := f(); err != nil {
		failed = &failure{err: err, text: fmt.Sprint(err)}
	}
	returned = true
}

// raiseFromCreate returns the error, or repeats the panic. That comes on top of a
// panic with the original stack: a crash prints both, and recover returns the value
// that Create panicked with.
func (f *failure) raiseFromCreate() error {
	if f.panicked != nil {
		defer func() { panic(f.panicked) }()
		panic(f.report("Create"))
	}
	return f.err
}

// logPanic reports a panic that no caller will raise. To let it end the program
// would make a crash depend on whether a caller had just given up. f may be nil.
func (f *failure) logPanic(function string) {
	if f != nil && f.panicked != nil {
		log.Print(f.report(function))
	}
}

func (f *failure) report(function string) string {
	return fmt.Sprintf("structures: panic in a pool's %s: %s\n%s", function, f.text, f.stack)
}
