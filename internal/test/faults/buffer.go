package main

var _ = register([]fault{
	{
		"a batch lingers against a blocked put", "pbuffer/batch.go",
		"s.blockedPuts > 0 &&", "s.blockedPuts > 1 &&", explorer("Buffer.BlockedPut"),
	},
	{
		"a late call lingers from the first item", "pbuffer/batch.go",
		"r.called > s.timeline.firstItem", "r.called < s.timeline.firstItem", explorer("Buffer.LateCall"),
	},
	{
		"a cancellation restarts the linger of others", "pbuffer/take.go",
		"s.passedOn = s.end()", "s.timeline.stamp()", explorer("Buffer.FIFOLingerAgainstCancel"),
	},
	{
		"items that are passed on count as new", "pbuffer/take.go",
		" && s.oldest >= s.passedOn", "", tests("./pbuffer", "TestAgainstAModel"),
	},
	{
		"a lingering call keeps its place", "pbuffer/put.go",
		"pending = s.timeline.watchers > 0", "pending = false", tests("./pbuffer", "TestLingeringCountsAsNewlyArrived"),
	},
	{
		"a put overtakes the line", "pbuffer/put.go",
		" && s.putLine.Empty()", "", tests("./internal/test/linearize", "TestBufferOrder"),
	},
	{
		"a batch passes its weight", "pbuffer/weight.go",
		"return max(i, 1)", "return i + 1", tests("./pbuffer", "TestAgainstAModel"),
	},
})
