package main

var _ = register([]fault{
	{
		"a round goes with a party that gave up", "structures/barrier.go",
		"if n > 0 {", "if false {", explorer("Barrier"),
	},
	{
		"a counted party can still give up", "structures/barrier.go",
		"bool { return p.counted },", "bool { return false },", explorer("Barrier"),
	},
})
