package engine

import (
	"time"

	"github.com/autosynch/monitors/internal/clock"
)

// An alarm is a monitor's one timer. It exists only while somebody waits on
// time, so that an idle monitor holds nothing of a testing/synctest bubble.
type alarm struct {
	timer   *clock.Timer
	at      time.Time
	pending bool // false if the timer may have fired
}

// wantsAlarm reports whether an evaluation since the last relay began found that
// it was too early.
func (m *core) wantsAlarm() bool { return m.tally.HasAlarm }

func (m *core) forgetAlarm() { m.tally.HasAlarm = false }

// setAlarm sets the timer by the tally. Unless that comes from a complete search
// of everybody, the timer may only be brought forward.
func (m *core) setAlarm(complete bool) {
	a, at, wanted := &m.waits.alarm, m.tally.Alarm, m.wantsAlarm()
	m.forgetAlarm()
	switch {
	case !complete && (!wanted || a.pending && a.at.Before(at)):
	case !wanted:
		a.timer.Stop()
		*a = alarm{}
	case a.timer == nil:
		*a = alarm{clock.AfterFunc(clock.Until(at), m.onAlarm), at, true}
	case !a.pending || !at.Equal(a.at):
		a.at, a.pending = at, true
		a.timer.Reset(clock.Until(at))
	}
}

// onAlarm is an exit that changed nothing. It does no harm if it comes late, or
// from a timer that was stopped too late.
func (m *core) onAlarm() {
	m.reenter()
	m.waits.alarm.pending = false
	m.leave()
}
