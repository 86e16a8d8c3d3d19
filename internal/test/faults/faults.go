package main

// A fault is one plausible mistake: correct, which occurs once in file, becomes wrong.
type fault struct {
	name           string
	file           string
	correct, wrong string
	caughtBy       suite
}

// A suite is the arguments of go test that must fail under a fault.
type suite string

const (
	explorer suite = "-tags explore -run ^TestExplore$ ./autosynch"
	// The explorer's scenarios have too few keys and waiters for some faults.
	properties suite = "-run ^(TestWakesAsPlainGo|TestThresholdTreeUnderChurn|TestKeysMeanWhatTheyMeanInGo)$ -rapid.shrinktime 0s ./autosynch"
)

var faults = []fault{
	{
		"no relay after a cancellation", "autosynch/wait.go",
		"q.stats.Cancellations++\n", "m.relayDue = false\n", explorer,
	},
	{
		"no relay after a panic", "autosynch/monitor.go",
		"\t}()\n\tf(&m.state)\n}", "\t}()\n\tdue := c.relayDue\n\tc.relayDue = false\n\tf(&m.state)\n\tc.relayDue = due\n}", explorer,
	},
	{
		"no relay after a futile wake-up", "autosynch/wait.go",
		"maxLosses)\n\t\tm.relay()\n", "maxLosses)\n", explorer,
	},
	{
		"no relay on starting to wait", "autosynch/wait.go",
		"if m.relayDue {", "if false {", explorer,
	},
	{
		"in-flight mark left set", "autosynch/wait.go",
		"q.woken = nil", "_ = q.woken", explorer,
	},
	{
		"no check after waking", "autosynch/wait.go",
		"\t\tif p.holds(s, &m.evaluations) {", "\t\tif true {", explorer,
	},
	{
		"a wake-up beats an earlier cancellation", "autosynch/wait.go",
		"err != nil {\n\t\t\t\tq.stats", "err != nil && !p.holds(s, &m.evaluations) {\n\t\t\t\tq.stats", explorer,
	},
	{
		"no starvation guard", "autosynch/relay.go",
		"w.losses < maxLosses ||", "w.losses <= maxLosses ||", explorer,
	},
	{
		"hand-off to a waiter that gave up", "autosynch/wait.go",
		"w.claim.CompareAndSwap(unclaimed, givingUp)", "", explorer,
	},
	{
		"observers skipped while a wake-up is under way", "autosynch/relay.go",
		"if q.observers.count > 0 {", "if q.observers.count > 0 && q.woken == nil {", explorer,
	},
	{
		"cancelled observer released", "autosynch/observe.go",
		"w.done != nil && isClosed(w.done)", "false", explorer,
	},
	{
		"> for >=", "autosynch/threshold.go",
		"greater|equal, greater,", "greater, greater,", explorer,
	},
	{
		"stale index entry", "autosynch/manager.go",
		"c.unlink(&w.links[1])\n", "", explorer,
	},
	{
		"first true tag wins, not the oldest", "autosynch/search.go",
		"found != eldest;", "found == nil && eldest != nil;", explorer,
	},
	{
		"a write to a table goes unannounced", "autosynch/table.go",
		"len(d.entries))\n\td.announce(key)", "len(d.entries))", explorer,
	},
	{
		"a replaced table goes unnoticed", "autosynch/watch.go",
		"current != w.subscribed {", "current == nil {", explorer,
	},
	{
		"the fast path passes a ticket", "rwticket/queue.go",
		"if s.queue.Len() == 0 {\n\t\trw.word.Store", "if true {\n\t\trw.word.Store", explorer,
	},
	{
		"an abandoned ticket stays in line", "structures/semaphore.go",
		"defer s.queue.Leave(place)", "defer func() {\n\t\t\tif ctx.Err() == nil {\n\t\t\t\ts.queue.Leave(place)\n\t\t\t}\n\t\t}()", explorer,
	},
	{
		"a rotation forgets the oldest waiter", "autosynch/tree.go",
		"\tparent.summarize()\n", "", properties,
	},
	{
		"a run falls out of order", "autosynch/bounds.go",
		"b.oldest <= b.right.oldest", "b.right.oldest > 0", properties,
	},
	{
		"NaN compares as a number", "autosynch/search.go",
		"e.read(c.state); nan {", "e.read(c.state); nan && false {", properties,
	},
	{
		"negation stops at a group", "autosynch/dnf.go",
		"i, negate != l.isNegated())", "i, negate)", properties,
	},
}
