package main

var _ = register([]fault{
	{
		"a newcomer passes the line", "internal/engine/line.go",
		"due = l.queue.length == 0 && m.core.counted", "due = m.core.counted", explorer("Line"),
	},
	{
		"a newcomer with a step on arrival passes the line", "internal/engine/line.go",
		"return p, l.queue.length == 0 && ", "return p, ", explorer("Line"),
	},
	{
		"joining a line is no exit", "internal/engine/line.go",
		"ctx.Done())\n\tm.core.relayFor(&waiting.call)", "ctx.Done())", explorer("Line"),
	},
	{
		"a step on arrival is no exit", "internal/engine/line.go",
		"\t\t\tm.core.relayFor(&waiting.call)\n", "", explorer("Line"),
	},
	{
		"a call that has given up is counted on", "internal/engine/line.go",
		"!c.hasGivenUp() && ", "", explorer("H2O"),
	},
	{
		"a call that has given up holds up its line", "internal/engine/relay.go",
		"(first.gaveUp || ", "(first.failure != nil || ", explorer("Line"),
	},
	{
		"a committed call gives up", "internal/engine/call.go",
		"c.gaveUp = !committed", "c.gaveUp = !committed || true", explorer("Line"),
	},
	{
		"lines go in no order", "internal/engine/relay.go",
		"c, w, sure, before = first, nil, !first.suspect, first.arrival", "c, w, sure = first, nil, !first.suspect", explorer("Line"),
	},
	{
		"an exit overlooks the lines", "internal/engine/relay.go",
		"return m.queues != nil || ", "return ", explorer("Line"),
	},
	{
		"an emptied line takes the others with it", "internal/engine/queue.go",
		"*link, l.next = l.next, nil", "*link, l.next = nil, nil", explorer("Line"),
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
