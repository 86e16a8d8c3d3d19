package main

var _ = register([]fault{
	{
		"a batch lingers against a blocked put", "pbuffer/batch.go",
		"s.putIsBlocked() ||", "false ||", explorer("Buffer.BlockedPut"),
	},
	{
		"a late call lingers from the first item", "pbuffer/batch.go",
		"t.called > s.timeline.firstItem", "t.called < s.timeline.firstItem", explorer("Buffer.LateCall"),
	},
	{
		"a cancellation restarts the linger of others", "pbuffer/take.go",
		"s.passedOn = s.end()", "s.timeline.stamp()", explorer("Buffer.FIFOLingerAgainstCancel"),
	},
	{
		"items that are passed on count as new", "pbuffer/take.go",
		"s.oldest >= s.passedOn", "true", tests("./pbuffer", "TestAgainstAModel"),
	},
	{
		"a lingering call keeps its place", "pbuffer/put.go",
		"promotionOwed = !s.fifo", "promotionOwed = false", tests("./pbuffer", "TestLingeringCountsAsNewlyArrived"),
	},
	{
		"only the largest senior goes before a batch", "pbuffer/seniority.go",
		"c.least < other.least", "c.least > other.least", tests("./pbuffer", "TestAnySeniorThatIsDueGoesBeforeTheBatch"),
	},
	{
		"a senior that gave up holds up a batch", "pbuffer/seniority.go",
		"s.seniors.Remove(c)", "return", explorer("Buffer.SeniorAgainstCancel"),
	},
	{
		"a ring leaves items in storage that it uses again", "internal/container/ring/ring.go",
		"clear(first) //", "//", tests("./internal/container/ring", "TestStorageThatIsUsedAgainHasNoOldItems"),
	},
	{
		"a put overtakes the line", "pbuffer/put.go",
		" && !s.hasLineOfPuts()", "", tests("./internal/test/linearize", "TestBufferOrder"),
	},
	{
		"a batch passes its weight", "pbuffer/weight.go",
		"return max(i, 1)", "return i + 1", tests("./pbuffer", "TestAgainstAModel"),
	},
})
