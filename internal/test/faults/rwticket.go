package main

var _ = register([]fault{
	{
		"the fast path passes a ticket", "rwticket/queue.go",
		"if rw.line.Len() == 0 {\n\t\trw.word.Store", "if true {\n\t\trw.word.Store", explorer("RWTicket"),
	},
	{
		"the last ticket leaves the fast paths shut", "rwticket/queue.go",
		"\t\t\t\trw.reopen(holders)\n", "", explorer("RWTicket"),
	},
	{
		"TryRLock passes a queued writer", "rwticket/acquire.go",
		"rw.line.Len() == 0 && ", "", tests("./internal/test/linearize", "TestRWMutex"),
	},
})
