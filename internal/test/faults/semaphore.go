package main

var _ = register([]fault{
	{
		"an abandoned claim stays in line", "structures/semaphore_line.go",
		"Withdraw(s *permits) { s.line.Remove(&c.inLine) }", "Withdraw(s *permits) {}", explorer("Semaphore"),
	},
	{
		"a new request overtakes the line", "structures/semaphore_line.go",
		"n <= s.free() && s.line.Empty()", "n <= s.free()", tests("./internal/test/linearize", "TestSemaphore"),
	},
	{
		"a shrink fails only the head of the line", "structures/semaphore_line.go",
		"s.heaviest = max(s.heaviest, n)", "s.heaviest = 0", tests("./structures", "TestShrinkingFailsOnlyTheHopelessAndKeepsTheOrder"),
	},
	{
		"Drain returns between two holders", "structures/semaphore_line.go",
		"s.held == 0 && s.dueWeight() == 0", "s.held == 0", tests("./structures", "TestDrainWaitsForPermitsThatPassDownTheLine"),
	},
})
