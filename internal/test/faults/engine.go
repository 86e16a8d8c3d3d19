package main

var _ = register([]fault{
	{
		"no relay after a cancellation", "internal/engine/wait.go",
		"\t\tm.relayDue = true\n", "\t\tm.relayDue = ctx.Err() == nil\n", explorer("Monitor.CancelAgainstWakeUp"),
	},
	{
		"no relay after a panic", "internal/engine/monitor.go",
		"\t}()\n\tf(&c.state)\n}", "\t}()\n\tdue := c.relayDue\n\tc.relayDue = false\n\tf(&c.state)\n\tc.relayDue = due\n}", explorer("Monitor.BodyPanics"),
	},
	{
		"no relay after a futile wake-up", "internal/engine/wait.go",
		"maxLosses)\n\t\tm.relay()\n", "maxLosses)\n", explorer("Monitor.Futile"),
	},
	{
		"no relay on starting to wait", "internal/engine/wait.go",
		"if relay || ", "if ", explorer("Monitor.HandOffFromWaitUntil"),
	},
	{
		"in-flight mark left set", "internal/engine/wait.go",
		"func() {\n\t\tif q.woken == w {", "func() {\n\t\tif false {", explorer("Monitor.OneWaiter"),
	},
	{
		"no check after waking", "internal/engine/wait.go",
		"\t\tif p.Holds(s, &m.tally) {", "\t\tif true {", explorer("Monitor.Futile"),
	},
	{
		"a wake-up beats an earlier cancellation", "internal/engine/wait.go",
		"err != nil {\n\t\t\t\tq.cancel", "err != nil && !p.Holds(s, &m.tally) {\n\t\t\t\tq.cancel", explorer("Monitor.CancelBeforeTrue"),
	},
	{
		"no starvation guard", "internal/engine/waiter.go",
		"w.losses == maxLosses &&", "w.losses > maxLosses &&", explorer("Monitor.HandOff$"),
	},
	{
		"hand-off to a waiter that gave up", "internal/engine/wait.go",
		"w.claim.CompareAndSwap(unclaimed, givingUp)", "", explorer("Monitor.HandOffAgainstCancel"),
	},
	{
		"no search behind a younger wake-up", "internal/engine/relay.go",
		" || &q.woken.Waiter != q.waiters.Eldest()", "", explorer("Monitor.Older"),
	},
	{
		"observers skipped while a wake-up is under way", "internal/engine/relay.go",
		"observing > 0 {", "observing > 0 && q.woken == nil {", explorer("Monitor.ObserverSeesPulse"),
	},
	{
		"cancelled observer released", "internal/engine/observe.go",
		"w.Cancelled()", "false", explorer("Monitor.ObserverCancelledFirst"),
	},
	{
		"an observer's record is reused before it has woken", "internal/engine/observe.go",
		"\tq.released.Add(w.Waker())\n", "\tq.released.Add(w.Waker())\n\tobserverRecords.Put(w)\n", explorer("Monitor.ObserverRecordReused"),
	},
	{
		"served after its context ended", "internal/engine/relay.go",
		"if c.hasGivenUp() || ", "if c.gaveUp || ", explorer("Serve"),
	},
	{
		"only one is served", "internal/engine/relay.go",
		"m.settle(c)\n", "m.settle(c)\n\t\t\trunning = nil\n\t\t\tbreak\n", explorer("Serve"),
	},
	{
		"served, but told that it was cancelled", "internal/engine/call.go",
		"case c.gaveUp:\n\t\treturn", "case ctx.Err() != nil:\n\t\treturn", explorer("Serve"),
	},
	{
		"no relay after a withdrawal", "internal/engine/call.go",
		"\t\tm.settleOwn(c)\n\t\tm.relay()\n", "\t\tm.settleOwn(c)\n", explorer("Serve"),
	},
	{
		"an action's panic is swallowed", "internal/engine/relay.go",
		"running.blame(failure(recover()))", "_ = recover()", explorer("Serve"),
	},
	{
		"no relay after an action's panic", "internal/engine/relay.go",
		"for !m.tryRelay() {\n\t}", "m.tryRelay()", explorer("Serve"),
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
		"q.alarm.timer.IsSet()", "false", explorer("Since"),
	},
	{
		"a waiter that was picked and passed over stays marked", "internal/engine/relay.go",
		"q.toWake.awake = false", "_ = q.toWake", explorer("Since.ComesDue"),
	},
	{
		"the timer outlives a released observer", "internal/engine/relay.go",
		"q.observers.Len() < observing && m.wantsAlarm()", "false", explorer("Since.ObserverReleased"),
	},
	{
		"time comes for the younger first", "internal/engine/relay.go",
		"before == limit || !m.wantsAlarm()", "before <= limit", explorer("Since.ComesDueDuring"),
	},
})
