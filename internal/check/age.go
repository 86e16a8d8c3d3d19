package check

import "time"

// Round rounds d for reading: to two digits, as in 3.1s and 310ms, or else to the second.
func Round(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for unit < time.Second && d.Abs() >= 100*unit {
		unit *= 10
	}
	return d.Round(unit)
}

// Age returns the time since then, or zero and false if then is by another clock.
// Each synctest bubble has a clock of its own, which starts in the year 2000.
func Age(then, now time.Time) (age time.Duration, known bool) {
	const year = 365 * 24 * time.Hour
	age = now.Sub(then)
	if age < 0 || age > 20*year {
		return 0, false
	}
	return age, true
}
