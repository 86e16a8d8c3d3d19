package main

var _ = register([]fault{
	{
		"an unlock misses a Recheck that it kept out", "internal/engine/awaitable.go",
		"ring(bells)\n\tq.attendToRecheck()", "ring(bells)", explorer("Mutex"),
	},
	{
		"a snapshot misses a Recheck that it kept out", "internal/engine/awaitable.go",
		"unlock()\n\tq.attendToRecheck()", "unlock()", explorer("Mutex"),
	},
	{
		"Recheck's flag is cleared after the scan", "internal/engine/awaitable.go",
		"\tq.scan()\n", "\tq.scan()\n\tq.recheck.Store(0)\n", explorer("Mutex"),
	},
	{
		"a reservation is ignored", "internal/engine/awaitable.go",
		"for a.isReserved && ", "for false && ", explorer("Mutex"),
	},
	{
		"a waiter that leaves still counts as awake", "internal/engine/conditions.go",
		"\t\tb.awake--\n", "", explorer("Mutex"),
	},
	{
		"a far waiter is never looked at", "internal/engine/conditions.go",
		"thorough || b.glances > b.Len()", "thorough", explorer("Mutex.Far"),
	},
	{
		"a reader falls asleep behind a Recheck", "internal/engine/rwmutex.go",
		"if _, wait, err = mustAwait(ctx, holds); !wait {", "if !wait {", explorer("RWMutex"),
	},
	{
		"a writer does not know of a sleeping reader", "internal/engine/rwmutex.go",
		"\t\tq.publish()\n\t\tw.sleep()", "\t\tw.sleep()", explorer("RWMutex"),
	},
	{
		"only one reader is woken", "internal/engine/conditions.go",
		"at = c.wakeFirst(&c.readers, at, math.MaxInt)\n", "c.wakeFirst(&c.readers, at, math.MaxInt)\n\t\t\tbreak\n", explorer("RWMutex.OneUnlock"),
	},
	{
		"a reservation for a waiter that has given up", "internal/engine/conditions.go",
		" && !w.hasEnded()", "", explorer("Mutex.CancelledAt"),
	},
})
