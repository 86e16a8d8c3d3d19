package main

var _ = register([]fault{
	{
		"a key's time sets no alarm", "internal/index/search.go",
		"\t\tc.expectExpiry()\n", "", explorer("SinceTable"),
	},
	{
		"a key's time never comes for an observer", "internal/index/search.go",
		"c.expectExpiry()\n\tc.releasing", "c.releasing", tests("./autosynch", "TestDeadlinesByKeyCostLittle"),
	},
	{
		"a key with a true tag is not looked at again", "internal/index/probe.go",
		"if ix.watch != nil {", "if ix.watch != nil && !hasTrueTag {", explorer("SinceTable.Older"),
	},
	{
		"> for >=", "internal/formula/threshold.go",
		"Greater|Equal, Greater,", "Greater, Greater,", explorer("Monitor.OneWaiter"),
	},
	{
		"stale index entry", "internal/index/set.go",
		"c.unlink(&w.links[1])\n", "", explorer("Monitor.OrAcrossTags"),
	},
	{
		"first true tag wins, not the oldest", "internal/index/search.go",
		"found != eldest;", "found == nil && eldest != nil;", tests("./internal/index", "TestSearchesFindWhatEvaluationFinds"),
	},
	{
		"a write to a table goes unannounced", "autosynch/table.go",
		"len(d.entries))\n\td.announce(key)", "len(d.entries))\n\td.written.Append(0, 8)", explorer("Monitor.Tables"),
	},
	{
		"a replaced table goes unnoticed", "internal/index/watch.go",
		"!complete || w.lost == ok", "!complete && w.lost == ok", properties,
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
		"NaN compares as a number", "internal/index/probe.go",
		"case p.nan:", "case false:", properties,
	},
	{
		"negation stops at a group", "internal/formula/dnf.go",
		"i, negate != l.isNegated())", "i, negate)", properties,
	},
	{
		"the oldest != tag is never the right child", "internal/index/index.go",
		"min(3, len(ix.unequal))", "min(2, len(ix.unequal))", tests("./internal/index", "TestOldestOfUnequalTags"),
	},
	{
		"a later truth hides an earlier panic", "internal/index/search.go",
		"suspected == nil && isFirstConjunction(q.Head)", "suspected == nil", tests("./autosynch", "TestGoOrderDecidesBetweenPanicAndTruth"),
	},
	{
		"a polled Func keeps its seat with a clause", "internal/index/tags.go",
		"if sole == Nobody {", "if false {", tests("./internal/index", "TestSearchesFindWhatEvaluationFinds"),
	},
	{
		"no alarm from the index", "internal/index/probe.go",
		"c.tally.Expect(formula.Deadline(from, b.key))", "", explorer("Since"),
	},
})

// The explorer's scenarios have too few keys and waiters for some faults.
var properties = tests("./autosynch", "TestWakesAsPlainGo|TestThresholdTreeUnderChurn|TestKeysMeanWhatTheyMeanInGo") + " -rapid.shrinktime 0s"
