package main

var _ = register([]fault{
	{
		"an unlock misses a Recheck that it kept out", "internal/await/lock.go",
		"q.recheck.Load() != 0 && w.claim(id)", "false && w.claim(id)", explorer("Mutex.Recheck"),
	},
	{
		"an unlock looks for a Recheck too early", "internal/await/lock.go",
		"w.Waker()\n", "w.Waker()\n\t\tif q.recheck.Load() == 0 {\n\t\t\tid = 0\n\t\t}\n", explorer("Mutex.Recheck"),
	},
	{
		"an unlock writes to the mutex after letting go", "internal/await/lock.go",
		"\t\twake(chosen)\n", "\t\twake(chosen)\n\t\tq.recheck.Load()\n\t\tq.owner.scanDue = false\n", explorer("Mutex.Reset"),
	},
	{
		"Recheck's flag is cleared after the scan", "internal/await/scan.go",
		"\tq.scan()\n", "\tq.scan()\n\tq.recheck.Store(0)\n", explorer("Mutex.Recheck"),
	},
	{
		"a woken reader does not scan for a Recheck", "internal/await/rwmutex.go",
		"\t\tm.lockQueue()\n\t\tif over", "\t\tm.guard.Lock()\n\t\tif over", explorer("RWMutex.Recheck"),
	},
	{
		"a waiter that sleeps again cannot be woken", "internal/await/queue.go",
		"\tq.beginSleep(w)\n\treturn false", "\treturn false", explorer("Mutex"),
	},
	{
		"the first waiter misses a Recheck", "internal/await/lock.go",
		"\t\twait = !holds()\n", "", explorer("Mutex.RecheckAgainstFallingAsleep"),
	},
	{
		"no scan on starting to wait", "internal/await/lock.go",
		"if l.scanDue {", "if false {", explorer("Mutex.TwoKinds"),
	},
	{
		"no scan after a futile wake-up", "internal/await/lock.go",
		"\t\tq.scanAll()\n", "", explorer("Mutex.Recheck"),
	},
	{
		"a cancelled waiter's record is reused while a waker has it", "internal/await/queue.go",
		"if !w.strayWakeUp {", "if true {", explorer("Mutex.CancelledRecordReused"),
	},
	{
		"a reservation is ignored", "internal/await/lock.go",
		"for l.isReserved && ", "for false && ", explorer("Mutex.Reservation"),
	},
	{
		"a waiter that has arrived still counts as awake", "internal/await/waiter.go",
		"\tl.awake--\n", "", explorer("Mutex"),
	},
	{
		"a far waiter is never looked at", "internal/await/scan.go",
		"if l.awake > 0 && !wakesAll {", "if !wakesAll {", tests("./internal/await", "TestFarWriter.*"),
	},
	{
		"the second list of writers is not scanned", "internal/await/scan.go",
		"for i := range q.lists {", "for i := range otherWriters {", explorer("Mutex.TwoKinds"),
	},
	{
		"a reader falls asleep behind a Recheck", "internal/await/rwmutex.go",
		"err != nil || holds() {", "err != nil {", explorer("RWMutex.Recheck"),
	},
	{
		"a writer does not know of a sleeper", "internal/await/queue.go",
		"\tq.owner.scanDue = true\n", "", explorer("RWMutex.OneUnlock"),
	},
	{
		"only one reader is woken", "internal/await/scan.go",
		"q.choose(l.Owner(at))\n", "q.choose(l.Owner(at))\n\t\tif wakesAll {\n\t\t\tbreak\n\t\t}\n", explorer("RWMutex.OneUnlock"),
	},
	{
		"a reservation outlasts its waiter's arrival", "internal/await/queue.go",
		"\t\tw.gate.Unlock()\n", "", explorer("Mutex.(Reservation|CancelledBehind)"),
	},
})
