package rwticket

import (
	"fmt"

	"github.com/autosynch/monitors/autosynch"
)

// While nobody queues, the count of holders is in RWMutex.word, and locking is one
// compare-and-swap. The first call that has to wait moves the count into the monitor's
// state and leaves inMonitor in the word. That sends every other call through the monitor
// too, so no newcomer passes the queue, and every release is an exit that can admit the
// next in line. The last call to leave the queue moves the count back.

// queue returns the line of the calls that wait, each with its role. Whoever makes
// room for one takes the lock on its behalf, so one Unlock admits a run of readers.
func (rw *RWMutex) queue() *autosynch.Line[uint64, uint64] {
	rw.once.Do(func() {
		rw.line = autosynch.NewLine(&rw.m, autosynch.Operation[uint64, uint64]{
			Guard: func(holders, role *uint64) bool { return admits(*holders, *role) },
			Body: func(holders, role *uint64) error {
				*holders += *role
				rw.reopen(holders)
				return nil
			},
			Cancel:   func(holders, _ *uint64) { rw.reopen(holders) },
			Describe: describe,
		})
	})
	return rw.line
}

// shut stops the fast paths. It is called on entering the monitor.
func (rw *RWMutex) shut(holders *uint64) {
	if rw.line.Len() == 0 {
		*holders = rw.word.Swap(inMonitor)
	}
}

// reopen restarts the fast paths if nobody queues.
func (rw *RWMutex) reopen(holders *uint64) {
	if rw.line.Len() == 0 {
		rw.word.Store(*holders)
	}
}

// inside calls f in the monitor. The word must have been inMonitor, so there is a line.
func (rw *RWMutex) inside(f func(holders *uint64)) {
	holders := rw.m.Enter()
	defer rw.m.Exit()
	rw.shut(holders)
	defer rw.reopen(holders)
	f(holders)
}

func describe(holders, role, ahead *uint64) string {
	heldBy := "a " + roleName(*holders)
	if *holders > reader {
		heldBy = fmt.Sprintf("%d readers", *holders/reader)
	}
	if ahead != nil {
		return fmt.Sprintf("%s, behind a queued %s; held by %s", roleName(*role), roleName(*ahead), heldBy)
	}
	return roleName(*role) + ", behind " + heldBy
}

func roleName(role uint64) string {
	if role == writer {
		return "writer"
	}
	return "reader"
}
