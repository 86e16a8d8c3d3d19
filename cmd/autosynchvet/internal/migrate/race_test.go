//go:build race

package migrate_test

import "os"

// The cases run under the race detector too, with the standard library that has been built for this test.
func init() {
	if err := os.Setenv("GOFLAGS", os.Getenv("GOFLAGS")+" -race"); err != nil {
		panic(err)
	}
}
