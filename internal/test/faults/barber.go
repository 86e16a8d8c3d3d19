package main

var _ = register([]fault{
	{
		"Close leaves the customers waiting", "barber/barber.go",
		"true, s.lastBegun })", "true, s.lastAdmitted })", explorer("Barber"),
	},
	{
		"a customer leaves during the haircut", "barber/barber.go",
		"Committed: hasBegun, Body: failUnlessBegun,\n\t\tDescribe: func(s", "Body: failUnlessBegun,\n\t\tDescribe: func(s", explorer("Barber"),
	},
})
