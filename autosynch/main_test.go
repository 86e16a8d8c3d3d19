package autosynch_test

import (
	"flag"
	"log"
	"testing"

	"go.uber.org/goleak"
)

var heavy = flag.Bool("heavy", false, "also run the tests that need gigabytes")

func TestMain(m *testing.M) {
	// Defaults for the property tests. The command line is parsed later, and wins.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	goleak.VerifyTestMain(m)
}
