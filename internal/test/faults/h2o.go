package main

var _ = register([]fault{
	{
		"a bound atom gives up", "h2o/h2o.go",
		"me); me.molecule == 0 {", "me); err != nil {", explorer("H2O"),
	},
	{
		"an atom that has given up is bound", "h2o/h2o.go",
		"JoinUntil(ctx.Done(), 0)", "JoinUntil(nil, 0)", explorer("H2O"),
	},
})
