package main

var _ = register([]fault{
	{
		"TryAcquire overtakes the line", "structures/semaphore.go",
		"(n == 0 || sem.acquire.Len() == 0) && ", "", tests("./internal/test/linearize", "TestSemaphore"),
	},
	{
		"a shrink fails only the head of the line", "structures/semaphore.go",
		"s.heaviest = max(s.heaviest, n)", "s.heaviest = 0", tests("./structures", "TestShrinkingFailsOnlyTheHopelessAndKeepsTheOrder"),
	},
	{
		"Drain returns between two holders", "structures/semaphore.go",
		"(next == nil || !s.canSettle(next))", "(next == nil || true)", tests("./structures", "TestDrainWaitsForPermitsThatPassDownTheLine"),
	},
})
