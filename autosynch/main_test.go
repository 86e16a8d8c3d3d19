package autosynch_test

import (
	"flag"
	"log"
	"strconv"
	"testing"

	"go.uber.org/goleak"

	"github.com/autosynch/monitors/internal/test/testkit"
)

var heavy = flag.Bool("heavy", false, "also run the tests that need gigabytes")

func TestMain(m *testing.M) {
	// Defaults for the property tests. The command line is parsed later, and wins.
	checks := strconv.Itoa(testkit.Size(500, 5000))
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	goleak.VerifyTestMain(m)
}
