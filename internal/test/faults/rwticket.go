package main

var _ = register([]fault{
	{
		"the fast path passes a ticket", "rwticket/acquire.go",
		"if s.queue.Empty() {\n\t\trw.word.Store", "if true {\n\t\trw.word.Store", explorer("RWTicket"),
	},
	{
		"the last ticket leaves the fast paths shut", "rwticket/queue.go",
		"\tt.rw.reopen(s)\n", "", explorer("RWTicket"),
	},
	{
		"TryRLock passes a queued writer", "rwticket/acquire.go",
		"!s.queue.Empty() || ", "", tests("./internal/test/linearize", "TestRWMutex"),
	},
})
