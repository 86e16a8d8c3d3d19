// Package benchmarks measures the library beside hand-written signalling and
// beside the packages that a user would pick instead.
//
// To run one case beside its peers, in a few seconds, and print the ratios:
//
//	go run ./cmd/report -bench 'FanOut/n=64/work=2us/ctx=none/impl=Package'
//	go run ./cmd/report -bench 'Burst/.*work=20us/ctx' -rounds 3 -benchtime 50ms
//
// The expression is matched against whole names, which -list prints. A name
// leaves out work, busy goroutines and a rate where there are none:
//
//	Structures/Semaphore/n=256/ctx=none/impl=Package
//	Structures/Semaphore/n=256/work=10us/busy=16/ctx=none/impl=Package
//	Paced/PacedBuffer/n=256/rate=1000/ctx=none/impl=Package
//
// To profile a case:
//
//	go test -run '^$' -bench 'Paper/RoundRobin/n=256/work=10us/ctx=none/impl=AutoSynch' -cpuprofile cpu.prof
//
// To run them all and regenerate docs/benchmarks.md:
//
//	go run ./cmd/report
//
// To count instructions instead of taking times, see cmd/count.
//
// A benchmark keeps its goroutines busy for -benchtime and counts what they get
// done, because a share of b.N for each would hide the ones that starve. Its
// iteration count is therefore one. -benchtime 5x means five milliseconds.
package benchmarks
