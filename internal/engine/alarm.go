package engine

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// An alarm is a monitor's one timer. It exists only while somebody waits on
// time, so that an idle monitor holds nothing of a testing/synctest bubble.
//
// It is only ever brought forward. If it is early, the relay sets it again.
type alarm struct {
	timer   clock.Timer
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

// setAlarm sets the timer by the tally. Unless that comes from a complete search
// of everybody, the timer may still be needed.
func (m *core) setAlarm(complete bool) {
	a, at, wanted := &m.waits.alarm, m.tally.Alarm, m.wantsAlarm()
	m.forgetAlarm()
	switch {
	case !wanted:
		if complete {
			a.timer.Stop()
			*a = alarm{}
		}
	case !a.pending || at.Before(a.at):
		a.at, a.pending = at, true
		a.timer.Set(clock.Until(at), m.onAlarm)
	}
}

// alarmIsLate reports whether time may have made a waiter due since the last relay.
// A newcomer must then not go first. It asks after evaluating its own predicate.
func (m *core) alarmIsLate() bool {
	return m.relayDue && m.waits.alarm.pending && m.waits.alarm.isPast()
}

//go:noinline
func (a *alarm) isPast() bool { return clock.Until(a.at) <= 0 }

// onAlarm is an exit that changed nothing. It does no harm if it comes late, or
// from a timer that was stopped too late: with nobody waiting it touches only m.
func (m *core) onAlarm() {
	m.reenter()
	m.waits.alarm.pending = false
	m.leave()
}
