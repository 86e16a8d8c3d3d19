package main

var poolModel = tests("./structures", "TestPoolAgainstAModel")

var _ = register([]fault{
	{
		"Pool: a dial fails the claim that has left", "internal/pool/line.go",
		"c.owner.ctx = nil", "_ = c.owner", tests("./structures", "TestErrorFromAPastOutage"),
	},
	{
		"Pool: a failure waits for its claim's turn", "internal/pool/background.go",
		"p.line.MoveToFront((*claim[T]).hasFailed)", "_ = o", poolModel,
	},
	{
		"Pool: a claim that leaves strands the next", "internal/pool/line.go",
		"c.owner.ctx = nil\n\t}\n\ts.update()", "c.owner.ctx = nil\n\t}", explorer("Pool"),
	},
	{
		"Pool: a claim whose resource went ahead gets no new dial", "internal/pool/background.go",
		"s.startDial(o) //", "_ = o //", poolModel,
	},
	{
		"Pool: new room goes to the first in line only", "internal/pool/background.go",
		"s.dialForAll(first)", "_ = first", poolModel,
	},
	{
		"Pool: Drain overlooks a Destroy", "internal/pool/line.go",
		"s.Destroying == 0 && ", "", explorer("Pool"),
	},
	{
		"Pool: a slot is free before Destroy is over", "internal/pool/state.go",
		" - s.Creating - s.Destroying", " - s.Creating", explorer("Pool"),
	},
	{
		"Pool: Reset spares what is being made", "internal/pool/state.go",
		"r.generation != s.generation", "s.closed", explorer("Pool"),
	},
	{
		"Pool: Reset lets dials run on", "internal/pool/dial.go",
		"\t\td.cancel()\n", "", tests("./structures", "TestResetCancelsDialsToTheOldPrimary"),
	},
	{
		"Pool: Close leaves the timer", "internal/pool/pool.go",
		"\t\ts.stopTimer()\n", "", explorer("Pool"),
	},
	{
		"Pool: Acquire trusts the timer to be on time", "internal/pool/line.go",
		"s.Idle > 0 {", "s.Idle < 0 {", explorer("Pool"),
	},
	{
		"Pool: the timer is never brought forward", "internal/pool/timer.go",
		"s.timer.set.IsSet() && s.timer.at <= at", "s.timer.set.IsSet()", poolModel,
	},
	{
		"Pool: what AcquireN gathers expires one by one", "internal/pool/expiry.go",
		"s.Idle < idle &&", "s.Idle > idle &&", tests("./structures", "TestAcquireNIsNotOutrunByExpiry"),
	},
	{
		"Pool: spares are made after Close", "internal/pool/background.go",
		"if s.closed {", "if s.closed && s.spares.dials > 0 {", poolModel,
	},
	{
		"Pool: spares exceed the size", "internal/pool/spares.go",
		" && s.room() > 0", "", explorer("Pool"),
	},
	{
		"Pool: a resource under Check is lent", "internal/pool/state.go",
		"first.Owner == s.checks.current", "first.Owner == nil", poolModel,
	},
	{
		"Pool: a resource under Check is destroyed", "internal/pool/state.go",
		"dispose = r != s.checks.current", "dispose = true", explorer("Pool"),
	},
	{
		"Pool: a check runs on while a caller waits", "internal/pool/line.go",
		"\t\t\ts.checks.interrupt()\n", "", poolModel,
	},
})
