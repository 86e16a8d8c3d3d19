package main

var _ = register([]fault{
	{
		"a party that gave up is counted", "structures/barrier.go",
		"			p.Withdraw(s)\n		default:", "		default:", explorer("Barrier"),
	},
	{
		"a counted party can still give up", "structures/barrier.go",
		"if p.counted {", "if p.counted && err == nil {", explorer("Barrier"),
	},
})
