package main

var _ = register([]fault{
	{
		"a philosopher who gives up calls nobody", "philosophers/seat.go",
		"\ts.callAround(c.seat)\n", "", explorer("Philosophers"),
	},
	{
		"a philosopher who gives up keeps the forks", "philosophers/seat.go",
		"\t\tc.seat.eating = false\n", "", explorer("Philosophers"),
	},
})
