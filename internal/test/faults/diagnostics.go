package main

var _ = register([]fault{
	{
		"a queue's snapshot serves its waiters", "structures/queue_select.go",
		"{ return q.m.Snapshot() }", "{ q.Len(); return q.m.Snapshot() }", tests("./structures", "TestReadyAndDrained"),
	},
	{
		"the first wait shuts a latch that is open", "structures/latch.go",
		"if l.count.Load() > 0 {", "if true {", tests("./structures", "TestTheFirstWaitRacesWithTheLastCountDown"),
	},
	{
		"a key that was unlocked stays listed", "structures/keyedmutex.go",
		"l.loans.Return(l.loan)", "", tests("./structures", "TestAReturnedKeyIsNotListedForItsNextHolder"),
	},
})
