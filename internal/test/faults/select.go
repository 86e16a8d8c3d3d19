package main

var _ = register([]fault{
	{
		"Ready's timer is not moved for an earlier item", "internal/readiness/shared.go",
		"ch.timer.Reset(clock.Until(at))", "", explorer("Select"),
	},
	{
		"Ready fires for items that a line of takers holds", "pbuffer/select.go",
		" && !s.hasLineOfTakes()", "", explorer("Select"),
	},
	{
		"Ready hands out the channel of an earlier bubble", "internal/readiness/shared.go",
		"s.bubbled != nil && s.bubbled.bubble == bubble", "s.bubbled != nil", tests("./pbuffer", "TestReadyAndDrained"),
	},
})
