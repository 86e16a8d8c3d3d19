package main

var _ = register([]fault{
	{
		"an unlock misses a Recheck that it kept out", "internal/await/awaitable.go",
		"Wake(batch)\n\tq.attendToRecheck()", "Wake(batch)", explorer("Mutex"),
	},
	{
		"a snapshot misses a Recheck that it kept out", "internal/await/awaitable.go",
		"unlock()\n\tq.attendToRecheck()", "unlock()", explorer("Mutex"),
	},
	{
		"Recheck's flag is cleared after the scan", "internal/await/awaitable.go",
		"\tq.scan()\n", "\tq.scan()\n\tq.recheck.Store(0)\n", explorer("Mutex"),
	},
	{
		"a reservation is ignored", "internal/await/awaitable.go",
		"for a.isReserved && ", "for false && ", explorer("Mutex"),
	},
	{
		"a waiter that leaves still counts as awake", "internal/await/conditions.go",
		"\t\tb.awake--\n", "", explorer("Mutex"),
	},
	{
		"a far waiter is never looked at", "internal/await/conditions.go",
		"thorough || b.glances > b.Len()", "thorough", explorer("Mutex.Far"),
	},
	{
		"a reader falls asleep behind a Recheck", "internal/await/rwmutex.go",
		"if _, wait, err = mustAwait(ctx, holds); !wait {", "if !wait {", explorer("RWMutex"),
	},
	{
		"a writer does not know of a sleeping reader", "internal/await/rwmutex.go",
		"\t\tq.publish()\n\t\tw.Park()", "\t\tw.Park()", explorer("RWMutex"),
	},
	{
		"only one reader is woken", "internal/await/conditions.go",
		"at = c.wakeFirst(&c.readers, at, math.MaxInt)\n", "c.wakeFirst(&c.readers, at, math.MaxInt)\n\t\t\tbreak\n", explorer("RWMutex.OneUnlock"),
	},
	{
		"a reservation for a waiter that has given up", "internal/await/conditions.go",
		" && !w.Cancelled()", "", explorer("Mutex.CancelledAt"),
	},
})
