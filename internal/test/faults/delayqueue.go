package main

var _ = register([]fault{
	{
		"Close lets items out early", "structures/delayqueue_schedule.go",
		"return s.closed && s.len() == 0", "return s.closed", explorer("DelayQueue"),
	},
	{
		"an item for the zero time never comes due", "structures/delayqueue_schedule.go",
		"return at.Add(1)", "return at", tests("./structures", "TestDelayQueueWithExtremeTimes"),
	},
})
