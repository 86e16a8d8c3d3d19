package main

var _ = register([]fault{
	{
		"a key's time sets no alarm", "internal/index/search.go",
		"\t\ts.expectExpiry()\n", "", explorer("SinceTable"),
	},
	{
		"a key's time never comes for an observer", "internal/index/search.go",
		"\t}\n\ts.expectExpiry()\n}", "\t}\n}", tests("./autosynch", "TestDeadlinesByKeyCostLittle"),
	},
	{
		"a key with a true tag is not looked at again", "internal/index/entry.go",
		"\tif !ok {", "\tif !ok || e.candidate != nil {", tests("./internal/index", "TestEntryWithATrueTag.*"),
	},
	{
		"> for >=", "internal/formula/threshold.go",
		"Greater|Equal, Greater,", "Greater, Greater,", explorer("Monitor.OneWaiter"),
	},
	{
		"stale index entry", "internal/index/set.go",
		"for i := range w.links {", "for i := range 1 {", explorer("Monitor.OrAcrossTags"),
	},
	{
		"first true tag wins, not the oldest", "internal/index/search.go",
		"n != nil && best.waiter != s.waiters.Head.Owner;", "n != nil && best.waiter == nil;", tests("./internal/index", "TestSearchesFindWhatEvaluationFinds"),
	},
	{
		"a search trusts the values of the last", "internal/index/search.go",
		"\ts.epoch++\n\tbest", "\tbest", tests("./internal/index", "TestSearchesFindWhatEvaluationFinds"),
	},
	{
		"a write to a table goes unannounced", "autosynch/table.go",
		"len(d.entries))\n\td.announce(key)", "len(d.entries))\n\td.written.Append(0, 8)", explorer("Monitor.Tables"),
	},
	{
		"a replaced table goes unnoticed", "internal/index/entry.go",
		"if !complete {", "if !complete && false {", tests("./autosynch", "TestNoChangeToATableGoesUnnoticed"),
	},
	{
		"an entry that nobody follows keeps its value", "internal/index/entry.go",
		"ix.validUntil = min(ix.validUntil, s.epoch)", "", tests("./autosynch", "TestEntryThatIsNoTagIsReadAfresh"),
	},
	{
		"a careful search trusts the entries of a table", "internal/index/search.go",
		"s.entries.markAllChanged(t)", "_ = t", tests("./autosynch", "TestExpressionPanicsInItsWaiters"),
	},
	{
		"a rotation forgets the oldest waiter", "internal/index/tree.go",
		"\tparent.summarize()\n", "", properties,
	},
	{
		"NaN compares as a number", "internal/index/index.go",
		"case v.nan:", "case false:", properties,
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
		"!holds || !isFirstConjunction(q)", "!holds", tests("./autosynch", "TestGoOrderDecidesBetweenPanicAndTruth"),
	},
	{
		"a negated Func is polled", "internal/index/set.go",
		"l.Expr.Test != nil && accepts == formula.Equal", "l.Expr.Test != nil", tests("./internal/index", "TestSearchesFindWhatEvaluationFinds"),
	},
	{
		"no alarm from the index", "internal/index/search.go",
		"s.tally.Expect(at)", "_ = at", explorer("Since"),
	},
})

// The explorer's scenarios have too few keys and waiters for some faults.
var properties = tests("./autosynch", "TestWakesAsPlainGo|TestThresholdTreeUnderChurn|TestKeysMeanWhatTheyMeanInGo") + " -rapid.shrinktime 0s"
