package main

var _ = register([]fault{
	{
		"Close leaves the customers waiting", "barber/state.go",
		"s.closed && s.waiting.Len() > 0", "false", explorer("Barber"),
	},
	{
		"a customer leaves during the haircut", "barber/barber.go",
		"shop.m.Enter(); me.finished", "shop.m.Enter(); me.begun", explorer("Barber"),
	},
})
