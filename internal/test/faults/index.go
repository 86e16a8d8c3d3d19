package main

var _ = register([]fault{
	{
		"> for >=", "internal/formula/threshold.go",
		"Greater|Equal, Greater,", "Greater, Greater,", explorer("Monitor"),
	},
	{
		"stale index entry", "internal/index/set.go",
		"c.unlink(&w.links[1])\n", "", explorer("Monitor"),
	},
	{
		"first true tag wins, not the oldest", "internal/index/search.go",
		"found != eldest;", "found == nil && eldest != nil;", explorer("Monitor"),
	},
	{
		"a write to a table goes unannounced", "autosynch/table.go",
		"len(d.entries))\n\td.announce(key)", "len(d.entries))", explorer("Monitor"),
	},
	{
		"a replaced table goes unnoticed", "internal/index/watch.go",
		"current != w.subscribed {", "current == nil {", explorer("Monitor"),
	},
	{
		"a rotation forgets the oldest waiter", "internal/index/tree.go",
		"\tparent.summarize()\n", "", properties,
	},
	{
		"a run falls out of order", "internal/index/bounds.go",
		"b.oldest <= b.right.oldest", "b.right.oldest > 0", properties,
	},
	{
		"NaN compares as a number", "internal/index/search.go",
		"e.Read(c.state); nan {", "e.Read(c.state); nan && false {", properties,
	},
	{
		"negation stops at a group", "internal/formula/dnf.go",
		"i, negate != l.isNegated())", "i, negate)", properties,
	},
})

// The explorer's scenarios have too few keys and waiters for some faults.
var properties = tests("./autosynch", "TestWakesAsPlainGo|TestThresholdTreeUnderChurn|TestKeysMeanWhatTheyMeanInGo") + " -rapid.shrinktime 0s"
