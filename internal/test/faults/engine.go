package main

var _ = register([]fault{
	{
		"no relay after a cancellation", "internal/engine/wait.go",
		"m.relayDue = true //", "m.relayDue = ctx.Err() == nil //", explorer("Monitor.CancelAgainstWakeUp"),
	},
	{
		"no relay after a panic", "internal/engine/monitor.go",
		"\t}()\n\tf(&c.state)\n}", "\t}()\n\tdue := c.core.relayDue\n\tc.core.relayDue = false\n\tf(&c.state)\n\tc.core.relayDue = due\n}", explorer("Monitor.BodyPanics"),
	},
	{
		"no relay after a futile wake-up", "internal/engine/wait.go",
		"maxLosses), nil\n\t\tm.relay()\n", "maxLosses), nil\n", explorer("Monitor.Futile"),
	},
	{
		"no relay on starting to wait", "internal/engine/wait.go",
		"if relay || ", "if ", explorer("Monitor.HandOffFromWaitUntil"),
	},
	{
		"in-flight mark left set", "internal/engine/wait.go",
		"func() {\n\t\tif ws.woken == w.Arrival {", "func() {\n\t\tif false {", explorer("Monitor.OneWaiter"),
	},
	{
		"no check after waking", "internal/engine/wait.go",
		"if w.Predicate.Holds(ws.state, &m.tally) {", "if true {", explorer("Monitor.Futile"),
	},
	{
		"a wake-up beats an earlier cancellation", "internal/engine/wait.go",
		"\tif !w.Cancellable() {", "\tif woken {", explorer("Monitor.CancelBeforeTrue"),
	},
	{
		"no starvation guard", "internal/engine/wait.go",
		"w.losses == maxLosses &&", "w.losses > maxLosses &&", explorer("Monitor.HandOff$"),
	},
	{
		"hand-off to a waiter that gave up", "internal/engine/wait.go",
		"w.claim.CompareAndSwap(unclaimed, givingUp)", "", explorer("Monitor.HandOffAgainstCancel"),
	},
	{
		"a cancelled waiter's record is reused before its wake-up has come", "internal/engine/wait.go",
		"if !w.awake {", "if true {", explorer("Monitor.CancelledRecordReused"),
	},
	{
		"no search behind a younger wake-up", "internal/engine/relay.go",
		"|| ws.waiters.NeedsSearch(ws.woken) ||", "|| ws.woken == index.Nobody ||", explorer("Monitor.Older"),
	},
	{
		"observers skipped while a wake-up is under way", "internal/engine/relay.go",
		"if ws.observers.Len() > 0 {", "if ws.observers.Len() > 0 && ws.woken == index.Nobody {", explorer("Monitor.ObserverSeesPulse"),
	},
	{
		"cancelled observer released", "internal/engine/observe.go",
		"w.Cancelled()", "false", explorer("Monitor.ObserverCancelledFirst"),
	},
	{
		"an observer's record is reused before it has woken", "internal/engine/observe.go",
		"\t\tm.toWake.push(w)\n", "\t\tm.toWake.push(w)\n\t\tobserverRecords.Put(w)\n", explorer("Monitor.ObserverRecordReused"),
	},
	{
		"served after its context ended", "internal/engine/relay.go",
		"!w.suspect && !w.Cancellable() ||", "!w.suspect ||", explorer("Serve"),
	},
	{
		"only one is served", "internal/engine/relay.go",
		"\t\t\tws.serving = nil\n", "\t\t\tws.serving = nil\n\t\t\tbreak\n", explorer("Serve"),
	},
	{
		"served, but told that it was cancelled", "internal/engine/call.go",
		"case w.gaveUp:\n\t\terr", "case ctx.Err() != nil:\n\t\terr", explorer("Serve"),
	},
	{
		"no relay after a withdrawal", "internal/engine/call.go",
		"\t\t\tm.withdraw(w)\n\t\t\tm.relay()\n", "\t\t\tm.withdraw(w)\n", explorer("Serve"),
	},
	{
		"an action's panic is swallowed", "internal/engine/relay.go",
		"ws.serving.Failure = index.Caught(recovered)", "", explorer("Serve"),
	},
	{
		"no relay after an action's panic", "internal/engine/relay.go",
		"if recovered != nil {\n\t\treturn false", "if recovered != nil {\n\t\tif leaving {\n\t\t\tm.unlock()\n\t\t}\n\t\treturn true", explorer("Serve"),
	},
	{
		"a small team is spread", "internal/engine/chain.go",
		"longChain = 40", "longChain = 8", tests("./autosynch", "TestOnlyACrowdIsSpread"),
	},
	{
		"no alarm for a new waiter", "internal/engine/wait.go",
		" || m.wantsAlarm()", "", explorer("Since"),
	},
	{
		"no alarm for a new observer", "internal/engine/observe.go",
		"m.setAlarm(false)", "", explorer("Since"),
	},
	{
		"the alarm stays when the time moves", "internal/engine/alarm.go",
		"at.Before(a.at)", "false", explorer("Since"),
	},
	{
		"the alarm is set on every exit", "internal/engine/alarm.go",
		"at.Before(a.at)", "true", explorer("Since"),
	},
	{
		"the timer outlives its observer", "internal/engine/observe.go",
		"ws.alarm.timer.IsSet()", "false", explorer("Since"),
	},
	{
		"the timer outlives a released observer", "internal/engine/observe.go",
		"observers.Len() == before || !m.wantsAlarm()", "observers.Len() <= before", explorer("Since.ObserverReleased"),
	},
	{
		"time comes for the younger first", "internal/engine/relay.go",
		"w.Arrival != last {", "w.Arrival != last && false {", explorer("Since.ComesDueDuring"),
	},
	{
		"a timer is set past the end of a bubble's clock", "internal/clock/timer.go",
		"never := inBubble &&", "never := false &&", tests("./autosynch", "TestWaitPastTheEndOfABubblesClockBlocks"),
	},
})
