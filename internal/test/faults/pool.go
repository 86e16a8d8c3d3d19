package main

const poolDir = "structures/internal/pool/"

var (
	poolModel    = tests("./structures", "TestPoolAgainstAModel")
	poolProgress = tests("./structures", "TestPoolMakesProgress")
)

var _ = register([]fault{
	{
		"Pool: a dial fails the caller that has left", poolDir + "dial.go",
		"owner != nil && owner.isWaiting() {", "owner != nil {", tests("./structures", "TestErrorFromAPastOutage"),
	},
	{
		"Pool: a failure waits for its caller's turn", poolDir + "line.go",
		"if !s.queue.refused.Empty() {", "if !s.queue.refused.Empty() && s.queue.first() == nil {", poolModel,
	},
	{
		"Pool: a caller that leaves strands the next", poolDir + "line.go",
		"s.timeOfStay())\n\ts.plan()", "s.timeOfStay())", explorer("Pool"),
	},
	{
		"Pool: a caller whose resource went ahead gets no new dial", poolDir + "dial.go",
		"w.try == sl.try {", "w.try == sl.try && w == s.queue.first() {", poolModel,
	},
	{
		"Pool: new room goes to the first in line only", poolDir + "plan.go",
		"if w != first {", "if w == nil {", poolModel,
	},
	{
		"Pool: a dial begins for a caller that has given up", poolDir + "plan.go",
		"case w.ctx.Err() != nil:", "case w.ctx == nil:", tests("./structures", "TestNoDialBeginsForCallersThatHaveGivenUp"),
	},
	{
		"Pool: MaxCreating overlooks a cancelled dial", poolDir + "plan.go",
		"s.creating() < limit", "s.creating()-s.count[cancelled] < limit", explorer("Pool.OneDial"),
	},
	{
		"Pool: Drain overlooks a Destroy", poolDir + "line.go",
		" && s.count[destroying] == 0", "", explorer("Pool"),
	},
	{
		"Pool: a slot is free before Destroy is over", poolDir + "slot.go",
		" - s.count[destroying]", "", explorer("Pool"),
	},
	{
		"Pool: Close does not wait for every Destroy", poolDir + "destroy.go",
		"AtLeast(len(retired))", "AtLeast(1)", explorer("Pool.CloseWaits"),
	},
	{
		"Pool: Reset destroys one by one", poolDir + "destroy.go",
		"len(retired) <= 1", "len(retired) > 0", poolProgress,
	},
	{
		"Pool: Reset spares what is being made", poolDir + "dial.go",
		"wasCancelled && ctx.Err() != nil", "s.closed", explorer("Pool"),
	},
	{
		"Pool: Reset spares what is lent", poolDir + "slot.go",
		"sl.generation == s.generation", "!s.closed", poolModel,
	},
	{
		"Pool: Reset lets dials run on", poolDir + "dial.go",
		"\tsl.cancel()\n", "", tests("./structures", "TestResetCancelsDialsToTheOldPrimary"),
	},
	{
		"Pool: Close leaves the timer", poolDir + "pool.go",
		"\t\ts.timer.Stop()\n", "", explorer("Pool"),
	},
	{
		"Pool: Acquire trusts the timer to be on time", poolDir + "line.go",
		"\ts.catchUp(n)\n", "", explorer("Pool"),
	},
	{
		"Pool: the timer is never brought forward", poolDir + "timer.go",
		" || at < t.at", "", explorer("Pool.ExpiryAgainstAcquire"),
	},
	{
		"Pool: what AcquireN gathers expires one by one", poolDir + "expiry.go",
		"s.startOver(first)", "_ = first", poolProgress,
	},
	{
		"Pool: AcquireN starts over without room for all", poolDir + "plan.go",
		"if first.regrouping && ", "if false && ", tests("./structures", "TestAcquireNIsNotOutrunBySlowDestroys"),
	},
	{
		"Pool: AcquireN keeps what an earlier try made", poolDir + "dial.go",
		"first != nil && first.regrouping", "first != nil && first.try < 0", poolModel,
	},
	{
		"Pool: AcquireN is outrun by checks", poolDir + "check.go",
		"first.try >= 2", "first.try < 0", tests("./structures", "TestAcquireNIsNotOutrunByChecks"),
	},
	{
		"Pool: spares are made after Close", poolDir + "plan.go",
		"if s.closed {", "if s.closed && s.count[warming] > 0 {", poolModel,
	},
	{
		"Pool: spares exceed the size", poolDir + "plan.go",
		" && s.mayDial() && ", " && ", explorer("Pool"),
	},
	{
		"Pool: a spare does not give way", poolDir + "plan.go",
		"sp.yielding < shortage", "sp.yielding < 0", poolProgress,
	},
	{
		"Pool: a caller counts on a spare that was cancelled for another", poolDir + "plan.go",
		"\tsp.yielding = min(sp.yielding, shortage)\n", "", tests("./structures", "TestACallerCancelsNoMoreSparesThanItNeeds"),
	},
	{
		"Pool: a spare is lent with its context ended", poolDir + "dial.go",
		"wasCancelled && ctx.Err() != nil", "!current", explorer("Pool.SpareGivesWay"),
	},
	{
		"Pool: spares keep Drain waiting", poolDir + "plan.go",
		"sp.sinceDrain++", "sp.sinceDrain--", tests("./structures", "TestUpkeepLetsDrainReturn"),
	},
	{
		"Pool: checks keep Drain waiting", poolDir + "plan.go",
		"s.checked != nil || draining && s.isDrained()", "s.checked != nil", poolProgress,
	},
	{
		"Pool: upkeep does not go on after Drain", poolDir + "line.go",
		"s.update()\n\t\t\treturn nil", "return nil", tests("./structures", "TestUpkeepLetsDrainReturn"),
	},
	{
		"Pool: a resource under Check is lent", poolDir + "slot.go",
		"sl.phase == idle && !s.isOverdue(sl)", "!s.isOverdue(sl)", poolModel,
	},
	{
		"Pool: an overdue resource is lent ahead of a fresh one", poolDir + "slot.go",
		" && !s.isOverdue(sl)", "", tests("./structures", "TestOverdueResourcesStayWhileOthersCanBeLent"),
	},
	{
		"Pool: impatient callers cancel every spare", poolDir + "dial.go",
		"sl.standsIn = s.spares.dialOwed", "sl.standsIn = false", tests("./structures", "TestImpatientCallersDoNotSpoilEverySpare"),
	},
	{
		"Pool: a resource under Check is destroyed", poolDir + "slot.go",
		"return sl != s.checked", "return true", explorer("Pool"),
	},
	{
		"Pool: a check runs on while a caller waits", poolDir + "plan.go",
		"(first != nil || s.checked.phase == destroying)", "s.checked.phase == destroying", poolModel,
	},
	{
		"Pool: a resource whose check is overdue is lent", poolDir + "expiry.go",
		"if first != nil || !s.hasFresh(wanted) {", "if first != nil {", poolProgress,
	},
	{
		"Pool: a hijacked resource expires", poolDir + "lease.go",
		"\t\ts.byLifetime.Remove(sl)\n", "", tests("./structures", "TestAHijackedResourceOutlivesItsPool"),
	},
})
