package explore

import (
	"slices"
	"time"
)

// Epoch is the time at which each run begins. Only Advance moves it.
var Epoch = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// Now returns the run's time. It is a scheduling point.
func Now() time.Time {
	Await("read the clock", nil)
	current.clockUses.Reads++
	return Epoch.Add(current.elapsed)
}

// Advance moves the clock on. Each timer that comes due starts a goroutine, so
// what it does races with everything else.
func Advance(d time.Duration) {
	Await("advance the clock", nil)
	current.elapsed += d
	for _, t := range slices.Clone(current.timers) {
		t.fireIfDue()
	}
}

// ClockUses counts what a run has done with time.
type ClockUses struct {
	Reads, TimerCalls int // so far
	Timers            int // that are set now
}

// Clock returns the present run's counts.
func Clock() ClockUses {
	uses := current.clockUses
	uses.Timers = len(current.timers)
	return uses
}

// A Timer stands in for the result of time.AfterFunc.
type Timer struct {
	f  func()
	at time.Duration
}

// AfterFunc is time.AfterFunc.
func AfterFunc(d time.Duration, f func()) *Timer {
	t := &Timer{f: f}
	t.Reset(d)
	return t
}

// Reset is time.Timer.Reset. It counts from the clock's last reading, and is no
// scheduling point: a real timer would only be late by the time in between.
func (t *Timer) Reset(d time.Duration) bool {
	pending := t.Stop()
	t.at = current.elapsed + d
	current.timers = append(current.timers, t)
	t.fireIfDue()
	return pending
}

// Stop is time.Timer.Stop.
func (t *Timer) Stop() bool {
	current.clockUses.TimerCalls++
	i := slices.Index(current.timers, t)
	if i >= 0 {
		current.timers = slices.Delete(current.timers, i, i+1)
	}
	return i >= 0
}

func (t *Timer) fireIfDue() {
	if t.at <= current.elapsed {
		t.Stop()
		Go("timer", t.f)
	}
}
