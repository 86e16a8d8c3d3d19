package main

var _ = register([]fault{
	{
		"WorkQueue gives a key to a second worker", "structures/workqueue_state.go",
		"case k.inWork:", "case false:", explorer("WorkQueue"),
	},
	{
		"WorkQueue is drained before a key comes round again", "structures/workqueue_state.go",
		"s.closed && s.len() == 0", "s.closed && s.due.len == 0", explorer("WorkQueue"),
	},
	{
		"WorkQueue does not flush a key that is in work", "structures/workqueue_state.go",
		"at.hasCome() || s.closed", "at.hasCome()", explorer("WorkQueue.Flush"),
	},
	{
		"WorkQueue lets a later time replace an earlier", "structures/workqueue_state.go",
		"(replace || at.before(old))", "(replace || old != dueNow)", tests("./structures", "TestWorkQueueAgainstAModel"),
	},
})
