package main

var _ = register([]fault{
	{
		"a cancelled claim stays in line", "structures/pool_line.go",
		"s.Cancellations++\n\ts.leave(c)", "s.Cancellations++", explorer("Pool"),
	},
	{
		"a failure outlasts the line", "structures/pool_line.go",
		"s.Waiting == 0 {\n\t\ts.failure = nil", "s.Waiting < 0 {\n\t\ts.failure = nil", explorer("Pool"),
	},
	{
		"a failed Create strands the next caller", "structures/pool_line.go",
		"s.failure = nil\n\t}\n\ts.provide()", "s.failure = nil\n\t}", explorer("Pool"),
	},
	{
		"Drain overlooks a Destroy", "structures/pool_line.go",
		"s.Destroying == 0 && ", "", explorer("Pool"),
	},
	{
		"a slot is free before Destroy is over", "structures/pool_stock.go",
		" - s.Creating - s.Destroying", " - s.Creating", explorer("Pool"),
	},
	{
		"Reset spares what is being made", "structures/pool_stock.go",
		"now, generation != s.generation", "now, s.closed", explorer("Pool"),
	},
	{
		"a closed pool keeps its timer", "structures/pool_stock.go",
		"\ts.stopTimer()\n", "", explorer("Pool"),
	},
	{
		"Acquire trusts the timer to be on time", "structures/pool_line.go",
		"\ts.checkTime()\n", "", explorer("Pool"),
	},
	{
		"the pool's timer is never brought forward", "structures/pool_expiry.go",
		"s.timer != nil && s.timerAt <= at", "s.timer != nil", tests("./structures", "TestPoolAgainstAModel"),
	},
})
