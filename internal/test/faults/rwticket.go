package main

var _ = register([]fault{
	{
		"the fast path passes a ticket", "rwticket/queue.go",
		"if s.queue.Len() == 0 {\n\t\trw.word.Store", "if true {\n\t\trw.word.Store", explorer("RWTicket"),
	},
})
