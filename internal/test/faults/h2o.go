package main

var _ = register([]fault{
	{
		"a bound atom gives up", "h2o/h2o.go",
		" Committed: isBound,", "", explorer("H2O"),
	},
})
