package engine

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// An alarm is a monitor's one timer. It exists only while somebody waits on
// time, so that an idle monitor holds nothing of a testing/synctest bubble.
type alarm struct {
	timer *clock.Timer
	at    time.Time // zero if the timer may have fired
}

// wantsAlarm reports whether an evaluation since the last relay began found that
// it was too early.
func (m *core) wantsAlarm() bool { return m.tally.Alarm != time.Time{} }

func (m *core) forgetAlarm() {
	if m.wantsAlarm() {
		m.tally.Alarm = time.Time{}
	}
}

// setAlarm sets the timer by the tally. Unless that comes from a complete search
// of everybody, the timer may only be brought forward.
func (m *core) setAlarm(complete bool) {
	a, at := &m.waits.alarm, m.tally.Alarm
	m.forgetAlarm()
	switch {
	case !complete && (at.IsZero() || !a.at.IsZero() && a.at.Before(at)):
	case at.IsZero():
		a.timer.Stop()
		*a = alarm{}
	case a.timer == nil:
		a.timer, a.at = clock.AfterFunc(clock.Until(at), m.onAlarm), at
	case !at.Equal(a.at):
		a.at = at
		a.timer.Reset(clock.Until(at))
	}
}

// onAlarm is an exit that changed nothing. It does no harm if it comes late, or
// from a timer that was stopped too late.
func (m *core) onAlarm() {
	m.reenter()
	m.waits.alarm.at = time.Time{}
	m.leave()
}
