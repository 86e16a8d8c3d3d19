package main

var _ = register([]fault{
	{
		"no relay after a cancellation", "internal/engine/wait.go",
		"q.stats.Cancellations++\n", "m.relayDue = false\n", explorer("Monitor"),
	},
	{
		"no relay after a panic", "internal/engine/monitor.go",
		"\t}()\n\tf(&m.state)\n}", "\t}()\n\tdue := c.relayDue\n\tc.relayDue = false\n\tf(&m.state)\n\tc.relayDue = due\n}", explorer("Monitor"),
	},
	{
		"no relay after a futile wake-up", "internal/engine/wait.go",
		"maxLosses)\n\t\tm.relay()\n", "maxLosses)\n", explorer("Monitor"),
	},
	{
		"no relay on starting to wait", "internal/engine/wait.go",
		"if m.relayDue {", "if false {", explorer("Monitor"),
	},
	{
		"in-flight mark left set", "internal/engine/wait.go",
		"q.woken = nil", "_ = q.woken", explorer("Monitor"),
	},
	{
		"no check after waking", "internal/engine/wait.go",
		"\t\tif p.Holds(s, &m.evaluations) {", "\t\tif true {", explorer("Monitor"),
	},
	{
		"a wake-up beats an earlier cancellation", "internal/engine/wait.go",
		"err != nil {\n\t\t\t\tq.stats", "err != nil && !p.Holds(s, &m.evaluations) {\n\t\t\t\tq.stats", explorer("Monitor"),
	},
	{
		"no starvation guard", "internal/engine/relay.go",
		"w.losses < maxLosses ||", "w.losses <= maxLosses ||", explorer("Monitor"),
	},
	{
		"hand-off to a waiter that gave up", "internal/engine/wait.go",
		"w.claim.CompareAndSwap(unclaimed, givingUp)", "", explorer("Monitor"),
	},
	{
		"observers skipped while a wake-up is under way", "internal/engine/relay.go",
		"if q.observers.Len() > 0 {", "if q.observers.Len() > 0 && q.woken == nil {", explorer("Monitor"),
	},
	{
		"cancelled observer released", "internal/engine/observe.go",
		"w.done != nil && primitive.IsClosed(w.done)", "false", explorer("Monitor"),
	},
})
