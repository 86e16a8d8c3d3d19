package main

var _ = register([]fault{
	{
		"an abandoned ticket stays in line", "structures/semaphore.go",
		"defer s.queue.Leave(place)", "defer func() {\n\t\t\tif ctx.Err() == nil {\n\t\t\t\ts.queue.Leave(place)\n\t\t\t}\n\t\t}()", explorer("Semaphore"),
	},
})
