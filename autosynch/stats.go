package autosynch

// Stats counts what a monitor has done. Observers count as waiters.
type Stats struct {
	Waiting       int    // waiters now
	Waits         uint64 // calls that had to wait
	Wakeups       uint64 // times that a waiter was woken for its predicate
	FutileWakeups uint64 // wake-ups that found the predicate false again
	Cancellations uint64 // waits that ended with their context
	Evaluations   uint64 // calls of expressions, by anyone
}

// Stats returns the monitor's counts. It enters the monitor briefly.
func (m *Monitor[S]) Stats() Stats { return Stats(m.engine.Stats()) }
