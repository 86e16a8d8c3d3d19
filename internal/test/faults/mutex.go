package main

var _ = register([]fault{
	{
		"an unlock misses a Recheck that it kept out", "internal/await/lock.go",
		"q.recheck.Load() != 0 && backup.claim()", "false && backup.claim()", explorer("Mutex.Recheck"),
	},
	{
		"an unlock looks for a Recheck too early", "internal/await/lock.go",
		"\tq.base.unlock()\n", "\tif q.recheck.Load() == 0 {\n\t\tbackup.id = 0\n\t}\n\tq.base.unlock()\n", explorer("Mutex.Recheck"),
	},
	{
		"an unlock writes to the mutex after letting go", "internal/await/lock.go",
		"\tq.wakeList.Wake(batch)\n", "\tq.wakeList.Wake(batch)\n\tq.recheck.Load()\n\tq.publish()\n", explorer("Mutex.Reset"),
	},
	{
		"Recheck's flag is cleared after the scan", "internal/await/scan.go",
		"\tq.publish()\n", "\tq.publish()\n\tq.recheck.Store(0)\n", explorer("Mutex.Recheck"),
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
		"a reservation is ignored", "internal/await/lock.go",
		"for l.isReserved && ", "for false && ", explorer("Mutex.Reservation"),
	},
	{
		"a waiter that has arrived still counts as awake", "internal/await/waiter.go",
		"\tl.awake--\n", "", explorer("Mutex"),
	},
	{
		"a far waiter is never looked at", "internal/await/scan.go",
		"if l.awake > 0 {", "if true {", tests("./internal/await", "TestFarWriter.*"),
	},
	{
		"the second list of writers is not scanned", "internal/await/scan.go",
		"for i := range q.writers {", "for i := range 1 {", explorer("Mutex.TwoKinds"),
	},
	{
		"a reader falls asleep behind a Recheck", "internal/await/rwmutex.go",
		"if wait, err := mustWait(ctx, holds); !wait {", "if !wait {", explorer("RWMutex.Recheck"),
	},
	{
		"a writer does not know of a sleeping reader", "internal/await/rwmutex.go",
		"\t\tq.publish()\n\t\tw.Park()", "\t\tw.Park()", explorer("RWMutex.OneUnlock"),
	},
	{
		"only one reader is woken", "internal/await/scan.go",
		"q.choose(q.readers.Owner(at))\n", "q.choose(q.readers.Owner(at))\n\t\tbreak\n", explorer("RWMutex.OneUnlock"),
	},
	{
		"a reservation outlasts its waiter's arrival", "internal/await/queue.go",
		"\t\tw.gate.Unlock()\n", "", explorer("Mutex.(Reservation|CancelledBehind)"),
	},
})
