package main

var _ = register([]fault{
	{
		"readers of a key overtake a woken writer", "structures/keyedmutex_key.go",
		"s.competing == 0 && s.admits(*mode)", "s.admits(*mode)", explorer("KeyedMutex"),
	},
	{
		"a new writer of a key overtakes the line", "structures/keyedmutex_key.go",
		"!s.admits(mode) || s.hasLine() || ", "!s.admits(mode) || ", explorer("KeyedMutex"),
	},
	{
		"keys are locked in the order given", "structures/keyedmutex.go",
		"cmp.Compare(a.rank, b.rank)", "0", explorer("KeyedMutex"),
	},
})
