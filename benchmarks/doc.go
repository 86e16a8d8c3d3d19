// Package benchmarks measures the library beside hand-written signalling and
// beside the packages that a user would pick instead.
//
// To run a few benchmarks, or to profile one:
//
//	go test -run '^$' -bench 'Paper/RoundRobin/n=256'
//
// To run them all and regenerate docs/benchmarks.md:
//
//	go run ./cmd/report
//
// A benchmark keeps its goroutines busy for -benchtime and counts what they get
// done, because a share of b.N for each would hide the ones that starve. Its
// iteration count is therefore one. -benchtime 5x means five milliseconds.
package benchmarks
