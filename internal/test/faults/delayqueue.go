package main

var _ = register([]fault{
	{
		"Close lets items out early", "structures/delayqueue.go",
		"s.closed && s.len() == 0", "s.closed", explorer("DelayQueue"),
	},
	{
		"FlushAndClose leaves items to their times", "structures/delayqueue.go",
		"s.flushed = true", "s.flushed = false", explorer("DelayQueue.Flush"),
	},
	{
		"equal times lose their order", "internal/container/stableheap/stableheap.go",
		"a.arrival < b.arrival", "a.arrival > b.arrival", tests("./structures", "TestDelayQueueIsEarliestFirstAndStable"),
	},
})
