package main

var _ = register([]fault{
	{
		"a newcomer passes the line", "internal/engine/line.go",
		"nil {\n\t\tdue = l.queue.length == 0 && ", "nil {\n\t\tdue = ", explorer("Line"),
	},
	{
		"a newcomer with a step on arrival passes older waiters", "internal/engine/line.go",
		"due && (!m.core.relayDue || !m.core.anybodyIsDue())", "due", explorer("Line.ArrivalLets"),
	},
	{
		"a step on arrival comes before a call whose time has come", "internal/engine/line.go",
		"m.core.catchUp()", "", explorer("Line.ArrivalComes"),
	},
	{
		"joining a line is no exit", "internal/engine/line.go",
		"err := m.core.await(ctx, &l.queue, &r.waiter, true)", "err := m.core.await(ctx, &l.queue, &r.waiter, false)", explorer("Line"),
	},
	{
		"a step on arrival is no exit", "internal/engine/line.go",
		"err = m.core.await(ctx, &l.queue, &r.waiter, true)", "err = m.core.await(ctx, &l.queue, &r.waiter, false)", explorer("Line"),
	},
	{
		"a waiting call shares its value with the next", "internal/engine/line.go",
		"l.arriving, r.waiter.Predicate, inside = nil, p, false", "r.waiter.Predicate, inside = p, false", explorer("Line"),
	},
	{
		"a call that has given up is counted on", "internal/engine/line.go",
		"w := n.Owner; w.givesUp()", "w := n.Owner; false", explorer("H2O"),
	},
	{
		"a call that has given up holds up its line", "internal/engine/line.go",
		"w.suspect = true", "", explorer("Line"),
	},
	{
		"a call that was left out gives up although it is committed since", "internal/engine/call.go",
		"case w.givesUp():", "case w.suspect && w.Cancelled() || w.givesUp():", tests("./autosynch", "TestCallThatIsCommittedAfterAllLeftItOutSucceeds"),
	},
	{
		"a committed call gives up", "internal/engine/call.go",
		"return !committed", "return !committed || true", explorer("Line"),
	},
	{
		"lines go in no order", "internal/engine/relay.go",
		"found, before = w, w.Arrival", "found = w", explorer("Line"),
	},
	{
		"an exit overlooks the lines", "internal/engine/relay.go",
		"m.relayDue = m.queues != nil || ", "m.relayDue = ", explorer("Line"),
	},
	{
		"an emptied line takes the others with it", "internal/engine/call.go",
		"*link, l.next = l.next, nil", "*link, l.next = nil, nil", explorer("Line"),
	},
	{
		"a guard's panic fails its call out of turn", "internal/engine/relay.go",
		"l.first().suspect = true", "l.first().suspect, l.first().Failure = true, index.Caught(recovered)", tests("./autosynch", "TestGuardThatPanicsOutOfTurnIsAskedAgain"),
	},
	{
		"a newcomer passes a call whose time has come", "internal/engine/alarm.go",
		"clock.Until(a.at) <= 0", "false", explorer("Since.Newcomer"),
	},
	{
		"a time in line sets no alarm", "internal/formula/tally.go",
		"\tt.Expect(monotonic(at))\n", "", explorer("Line"),
	},
})
