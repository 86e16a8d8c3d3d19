package main

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/benchmarks/internal/workload"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func mustParse(t *testing.T, args string) options {
	o, err := parseOptions(strings.Fields(args), io.Discard)
	require.NoError(t, err)
	return o
}

func TestOnlyWholeRunsPublish(t *testing.T) {
	for args, want := range map[string]bool{
		"": true, "-rounds 9": true, "-render": true, "-quick -publish": true,
		"-quick": false, "-bench Queue": false, "-publish=false": false,
	} {
		assert.Equal(t, want, mustParse(t, args).publish, args)
	}
}

func TestBadOptions(t *testing.T) {
	for args, want := range map[string]string{
		"-rounds 0":      "must be positive",
		"-benchtime -1s": "must be positive",
		"-limit -1s":     "must not be negative",
		"-bench (":       "missing closing )",
		"-render -quick": "takes no other flag",
		"quick":          `unexpected argument "quick"`,
	} {
		_, err := parseOptions(strings.Fields(args), io.Discard)
		assert.ErrorContains(t, err, want, args)
	}
}

func TestRunErrors(t *testing.T) {
	assert.ErrorContains(t, run(t.Context(), mustParse(t, "-quick"), io.Discard, io.Discard), "benchmarks directory")
	t.Chdir("../..")
	assert.ErrorContains(t, run(t.Context(), mustParse(t, "-bench nothing"), io.Discard, io.Discard), `matches "nothing"`)
}

func TestRunInterleavesRoundsAndPrintsRatios(t *testing.T) {
	t.Chdir("../..")
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	var stdout, stderr strings.Builder
	require.NoError(t, run(t.Context(), mustParse(t, "-quick -rounds 2 -limit 1h -bench Uncontended/.*none/impl=(Do|When)$"), &stdout, &stderr))
	assert.Regexp(t, `Uncontended/n=1/ctx=none/impl=Do +\| Mutex +\| \d`, stdout.String())
	assert.Contains(t, stderr.String(), "round 2/2")

	kept, err := filepath.Glob(filepath.Join(temp, "*"))
	require.NoError(t, err)
	require.Len(t, kept, 1)
	data, err := os.ReadFile(kept[0])
	require.NoError(t, err)
	assert.Equal(t, []string{"impl=Do", "impl=Mutex", "impl=When", "impl=When", "impl=Mutex", "impl=Do"},
		regexp.MustCompile(`impl=\w+`).FindAllString(string(data), -1))
	assert.Contains(t, string(data), "\ngoos: ")
}

func TestALimitLeavesOutWholeRounds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var stderr strings.Builder
		begun := time.Now()
		data, err := runRounds(mustParse(t, "-limit 5m"), []benchmark{{"A", 1}, {"B", 1}}, begun, &stderr, func(name string) (_, _ []byte, _ error) {
			time.Sleep(time.Minute)
			return nil, []byte(name), nil
		})
		require.NoError(t, err)
		assert.Regexp(t, "\nABBA$", string(data))
		assert.Equal(t, 4*time.Minute, time.Since(begun))
		assert.Contains(t, stderr.String(), "Stopped after round 2 of 5")
	})
}

func TestAFailureKeepsTheResultsSoFar(t *testing.T) {
	data, err := runRounds(mustParse(t, ""), []benchmark{{"A", 1}, {"B", 1}}, time.Now(), io.Discard, func(name string) (_, _ []byte, _ error) {
		if name == "B" {
			return nil, nil, assert.AnError
		}
		return nil, []byte(name), nil
	})
	assert.ErrorIs(t, err, assert.AnError)
	assert.Regexp(t, "\nA$", string(data))
}

func TestCasesBringTheirPeersUnlessOneIsPicked(t *testing.T) {
	t.Chdir("../..")
	for filter, want := range map[string][]string{
		"Package":          {"impl=Package", "impl=puddle", "impl=Channel"},
		"(Package|puddle)": {"impl=Package", "impl=puddle"},
		"puddle":           {"impl=puddle"},
	} {
		var stdout, stderr strings.Builder
		require.NoError(t, run(t.Context(), mustParse(t, "-list -bench /Pool/n=2/ctx=none/impl="+filter), &stdout, &stderr))
		assert.Equal(t, want, regexp.MustCompile(`impl=\w+`).FindAllString(stdout.String(), -1))
		assert.Contains(t, stderr.String(), "take about")
	}
}

func TestOnlyWholeSuitesArePublished(t *testing.T) {
	assert.Len(t, selection(mustParse(t, "-publish -bench /Pool/n=2/.*puddle")), len(workload.Pool.Cases))
}
