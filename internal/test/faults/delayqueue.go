package main

var _ = register([]fault{
	{
		"Close lets items out early", "structures/delayqueue_schedule.go",
		"return s.closed && s.len() == 0", "return s.closed", explorer("DelayQueue"),
	},
	{
		"equal times lose their order", "structures/delayqueue_timeline.go",
		"entries[parent].offset <= offset", "entries[parent].offset < offset", tests("./structures", "TestDelayQueueIsEarliestFirstAndStable"),
	},
})
