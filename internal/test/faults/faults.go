package main

// A fault is one plausible mistake: correct, which occurs once in file, becomes wrong.
type fault struct {
	name           string
	file           string
	correct, wrong string
	caughtBy       suite
}

// A suite is the arguments of go test, the package first, that must fail under a
// fault. The fewer tests it selects, the less is compiled.
type suite string

// explorer runs the scenarios whose names begin with prefix.
func explorer(prefix string) suite {
	return suite("./internal/test/scenarios -tags explore -run ^TestExplore$/^" + prefix)
}

// tests runs the tests of pkg whose whole names match pattern.
func tests(pkg, pattern string) suite { return suite(pkg + " -run ^(" + pattern + ")$") }

var faults []fault

// register adds a file's faults.
func register(list []fault) bool {
	faults = append(faults, list...)
	return true
}
