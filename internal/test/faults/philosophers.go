package main

var _ = register([]fault{
	{
		"a philosopher who gives up keeps the forks", "philosophers/philosophers.go",
		"Cancel: (*state).putDown, ", "", explorer("Philosophers"),
	},
})
