package main

var _ = register([]fault{
	{
		"Ready's timer is not moved for an earlier item", "internal/readiness/shared.go",
		"\t} else {\n\t\tch.timer.Set(", "\t} else if !ch.timer.IsSet() {\n\t\tch.timer.Set(", explorer("Select"),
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
