package engine

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// An alarm is a monitor's one timer. A condition that is false only because it is too early
// leaves its time in the tally, and the relay sets the timer for the earliest such time. The timer
// is set only while somebody waits on time, so an idle monitor holds nothing of a synctest bubble.
//
// It is only ever brought forward. If it fires too early, its relay sets it again.
type alarm struct {
	timer   clock.Timer
	ring    func()    // the monitor's onAlarm; a method value is allocated each time that it is taken
	at      time.Time // by the monotonic clock
	pending bool      // false once onAlarm has been in
}

// wantsAlarm reports whether an evaluation since the last relay began found that
// it was too early.
func (m *core) wantsAlarm() bool { return m.tally.HasAlarm }

func (m *core) forgetAlarm() {
	if m.tally.HasAlarm { // A write would take the cache line from the other cores.
		m.tally.HasAlarm = false
	}
}

// setAlarm sets the timer by the tally. complete is set if the tally comes from a search of
// all waiters. Only then does no time in the tally mean that nobody needs the timer.
func (m *core) setAlarm(complete bool) {
	a, at, wanted := &m.waits.alarm, m.tally.Alarm, m.wantsAlarm()
	m.forgetAlarm()
	switch {
	case !wanted:
		if complete {
			a.timer.Stop()
			a.pending = false
		}
	case !a.pending || at.Before(a.at):
		a.at, a.pending = at, true
		if a.ring == nil {
			a.ring = m.onAlarm
		}
		a.timer.Set(clock.Until(at), a.ring)
	}
}

// alarmIsLate reports whether time may have made a waiter due since the last relay.
// A newcomer must then not go first.
//
// The newcomer asks after it has evaluated its own condition. Say it and a waiter both wait for
// noon. If it asked first, noon could come in between, and it would pass the waiter.
func (m *core) alarmIsLate() bool {
	return m.relayDue && m.waits.alarm.pending && m.waits.alarm.isPast()
}

//go:noinline
func (a *alarm) isPast() bool { return clock.Until(a.at) <= 0 }

// catchUp does the job of a late alarm, for a newcomer that has locked and changed nothing. It
// leaves the monitor, which serves those whose time has come, and enters again. It does the
// latter also if the relay ends the goroutine, since the caller has deferred an exit.
func (m *core) catchUp() {
	defer func(held bool) {
		m.reenter()
		m.held = held
	}(m.held)
	m.held = true
	m.leave()
}

// onAlarm is an exit that changed nothing. So it does no harm if it comes early or late,
// or from a timer that was stopped too late.
func (m *core) onAlarm() {
	m.reenter()
	m.waits.alarm.pending = false
	m.leave()
}
