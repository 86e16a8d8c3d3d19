package report

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const docs = "../../../docs"

// rounds returns a result line for each text of figures.
func rounds(k w.Key, figures ...string) (lines string) {
	for _, f := range figures {
		lines += fmt.Sprintf("BenchmarkGroup/%v-2 1 %s\n", k, f)
	}
	return lines
}

func parse(t *testing.T, text string) *Results {
	r, err := Parse(strings.NewReader(text), "results")
	require.NoError(t, err)
	return r
}

func published(t *testing.T) *Results {
	data, err := os.ReadFile("../../data/results.txt")
	require.NoError(t, err)
	return parse(t, string(data))
}

func TestRatiosAreTakenWithinARound(t *testing.T) {
	// The ratio of the medians would be 1.5.
	r := parse(t, rounds(w.Uncontended.Key(1, w.Do), "11 ns/op", "30 ns/op", "48 ns/op")+
		rounds(w.Uncontended.Key(1, w.Mutex), "10 ns/op", "20 ns/op", "40 ns/op"))
	assert.Contains(t, r.Ratios(), "impl=Do | Mutex | 1.20 | 1.10 to 1.50 |")
	assert.NotContains(t, r.Ratios(), "RoundRobin")
}

func TestPublishedRatiosAgreeWithTheirTimes(t *testing.T) {
	// The median of the rounds' ratios would be 1.2.
	r := parse(t, rounds(w.Uncontended.Key(1, w.Do), "11 ns/op", "30.4 ns/op", "48 ns/op")+
		rounds(w.Uncontended.Key(1, w.Mutex), "10 ns/op", "20 ns/op", "40 ns/op"))
	assert.Contains(t, r.jobs(), "| – | 30.4 ns, 1.52x slower than sync.Mutex | – | bookkeeping |")
	assert.Equal(t, "level with Cond", against(0.999, "Cond"))
}

func TestHeadlineWritesEachResultOnItsOwnSide(t *testing.T) {
	k, _ := headlines[0].key(false)
	for ours, want := range map[string]struct {
		text string
		side float64
	}{"50 ns/op": {"2.00x faster", 1}, "300 ns/op": {"3.00x slower", -1}} {
		chart, err := parse(t, rounds(k, ours)+rounds(k.With(w.Broadcast), "100 ns/op")).headline()
		require.NoError(t, err)
		x := func(text string) float64 {
			match := regexp.MustCompile(`<text x="([\d.]+)"[^>]*>` + text + `<`).FindStringSubmatch(chart)
			require.NotNil(t, match, text)
			v, err := strconv.ParseFloat(match[1], 64)
			require.NoError(t, err)
			return v
		}
		const axis = margin + labelWidth + 1.5*panelWidth
		assert.Positive(t, (x(want.text)-axis)*want.side, want.text)
		assert.Contains(t, chart, "not measured")
	}
}

func TestSummaryLeavesOutWhatWasNotMeasured(t *testing.T) {
	turns, lock := w.RoundRobin.Key(w.Crowd, w.AutoSynch), w.MutexLock.Key(1, w.Package)
	r := parse(t, rounds(turns, "30 ns/op")+rounds(turns.With(w.Explicit), "20 ns/op")+
		rounds(lock, "11 ns/op")+rounds(lock.With(w.Sync), "10 ns/op"))
	assert.Regexp(t, `^- .*hand-overs.*\n.* 1.50x .* 1.10x .*\n$`, r.summary())
}

func TestOrderIsPricedAgainstAPeerThatKeepsIt(t *testing.T) {
	for _, j := range orderedJobs() {
		assert.Contains(t, j.suite.PeersOf(j.besideBusy()), j.besideBusy().With(j.suite.SameOrder), j.label)
	}
	k := w.Key{Suite: w.H2O.Name, Setting: w.Setting{N: w.Crowd, Work: w.UsualWork, Busy: w.Busy}, Impl: w.Package}
	r := parse(t, rounds(k, "600 ns/op")+rounds(k.With(w.Explicit), "20 ns/op")+rounds(k.With(w.Ordered), "500 ns/op"))
	assert.Contains(t, r.jobs(), "| 600 ns, 30.0x slower than Cond | bookkeeping, order |")
	assert.Contains(t, r.sameOrder(), "| 600 ns, 1.20x slower than hand-written waiting list |")
	assert.Contains(t, r.summary(), "`h2o` is 30.0x slower than the fastest alternative, and 1.20x slower than one that keeps")
}

// pacedResults has Broadcast take thirty times the processor time of the others, and twice the interval.
func pacedResults() (text string) {
	for _, c := range w.Paced.Cases() {
		wall, cpu := 1_000_000_000/max(c.Rate, 1), 2000
		if c.Impl == w.Broadcast {
			wall, cpu = 2*wall, 30*cpu
		}
		text += rounds(c.Key, fmt.Sprintf("%d ns/op %d cpu-ns/op 5000 p50-wait-ns 70000 p99-wait-ns", wall, cpu))
	}
	return text
}

func TestPacedRunsAreComparedByProcessorTime(t *testing.T) {
	r := parse(t, pacedResults())
	assert.Contains(t, r.paced(), "| Frame | 4,096 | 1,000 | – | **2.00** (5.00, 70.0) | **2.00** (5.00, 70.0) | **60.0** (5.00, 70.0) ‡ |")
	assert.Contains(t, r.paced(), "| Frame | 4,096 | flat out | – | **2.00** (5.00, 70.0) | **2.00** (5.00, 70.0) | **60.0** (5.00, 70.0) |")
	assert.Contains(t, r.besideThePaper(), "with 4,096 consumers, 30.0x faster")
	assert.Contains(t, r.Ratios(), "PacedBuffer/n=8/rate=1000/ctx=none/impl=Package | Broadcast | 0.033 |")
	assert.Contains(t, r.Details(), "| 8 | 1,000 | Broadcast | 60,000 | 60,000 to 60,000 | 500 |")
	assert.Contains(t, r.summary(), "(docs/"+pacedChart+")")
	chart, err := r.lineCharts(pacedGrid())
	require.NoError(t, err)
	assert.Contains(t, chart, ">pbuffer<")
}

func TestJobsAreSetAgainstTheFastestAlternative(t *testing.T) {
	idle := w.Batches.Key(w.Crowd, w.Package)
	working := idle
	working.Work = w.UsualWork
	r := parse(t, rounds(idle, "100 ns/op")+rounds(idle.With(w.Channel), "1600 ns/op")+
		rounds(idle.With(w.ChannelOfSlices), "200 ns/op 0.25 jain 100 ops/goroutine")+
		rounds(idle.With(w.ChannelOfSlices).WithContext(), "1 ns/op")+
		rounds(working, "15000 ns/op")+rounds(working.With(w.ChannelOfSlices), "10000 ns/op"))
	assert.Contains(t, r.jobs(), "| 15.0 µs, 1.50x slower than channel of slices | 100 ns, 2.00x faster than channel of slices † |")
}

func TestMergeReplacesOnlyWhatWasMeasuredAgain(t *testing.T) {
	kept, again := w.H2O.Key(2, w.Explicit), w.Barber.Key(2, w.Explicit)
	r := parse(t, Merge("command: all\n"+rounds(kept, "1 ns/op", "2 ns/op")+rounds(again, "3 ns/op", "4 ns/op"),
		"command: some\n"+rounds(again, "5 ns/op")))
	assert.Equal(t, sample{1, 2}, r.sample(kept, load.Time))
	assert.Equal(t, sample{5}, r.sample(again, load.Time))
	assert.Regexp(t, "`all` . 2 of .*\n.*`some` . 1 of ", r.environment())
}

func TestEvennessNeedsEnoughOperations(t *testing.T) {
	details := parse(t, rounds(w.Barber.Key(2, w.Untagged), "1234 ns/op 0.5 jain 0.5 served 1 ops/goroutine")+
		rounds(w.Barber.Key(8, w.Untagged), "9 ns/op 0.5 jain 0.5 served 100 ops/goroutine")).Details()
	assert.Contains(t, details, "| 2 | none | AutoSynch-T | 1,234 | 1,234 to 1,234 | – | – | – | – | – | – | – | – |")
	assert.Contains(t, details, "| 0.50 | 50% |")
}

func TestBadResults(t *testing.T) {
	_, err := Parse(strings.NewReader("PASS\n"), "empty.txt")
	assert.EqualError(t, err, "empty.txt: no benchmark results")
	_, err = Parse(strings.NewReader("BenchmarkA/b 1 many ns/op\n"), "bad.txt")
	assert.ErrorContains(t, err, "bad.txt:1")
}

func TestJobsNameRealCases(t *testing.T) {
	for _, j := range slices.Concat(jobs, headlines) {
		for _, working := range []bool{true, false} {
			if k, ok := j.key(working); ok {
				assert.True(t, slices.ContainsFunc(j.suite.Cases, func(c w.Case) bool { return c.Key == k }), k.String())
				assert.NotEmpty(t, j.suite.PeersOf(k), k.String())
			}
		}
	}
}

func TestFill(t *testing.T) {
	r := parse(t, "cpu: a|b $1\n"+rounds(w.H2O.Key(2, w.Explicit), "1 ns/op"))
	page, err := r.Fill("before\n<!-- generated: environment -->\nstale\n<!-- end -->\nafter\n")
	require.NoError(t, err)
	assert.Regexp(t, `(?s)^before\n<!-- generated: environment -->\n.*a\\\|b \$1.*<!-- end -->\nafter\n$`, page)
	assert.NotContains(t, page, "stale")

	_, err = r.Fill("<!-- generated: nonsense --><!-- end -->")
	assert.ErrorContains(t, err, `"nonsense"`)
	_, err = r.Fill("<!-- generated: tags --> prose <!-- generated: paper --><!-- end -->")
	assert.ErrorContains(t, err, "lacks its <!-- end -->")
}

func TestPublishedResultsAreComplete(t *testing.T) {
	r := published(t)
	measured := func(c w.Case) bool { return len(r.sample(c.Key, load.Time))+len(r.sample(c.Key, load.WaiterBytes)) > 0 }
	for _, s := range w.Suites() {
		t.Run(s.Name, func(t *testing.T) {
			for _, c := range s.Cases {
				assert.True(t, measured(c), "go run ./cmd/report -bench /%s/ -publish would measure %v", s.Name, c.Key)
			}
		})
	}
}

func TestPagesMatchPublishedResults(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "docs")
	require.NoError(t, os.Mkdir(dir, 0o755))
	want := map[string]string{}
	for _, name := range Pages {
		page, err := os.ReadFile(filepath.Join(docs, name))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), page, 0o644))
		want[name] = string(page)
	}
	require.NoError(t, published(t).Publish(dir))
	for name, page := range want {
		got, err := os.ReadFile(filepath.Join(dir, name))
		require.NoError(t, err)
		assert.Equal(t, page, string(got), "go run ./cmd/report -render would change %s", name)
	}
	charts, err := filepath.Glob(filepath.Join(dir, "charts", "*.svg"))
	require.NoError(t, err)
	var made []string
	for _, name := range charts {
		chart, err := os.ReadFile(name)
		require.NoError(t, err)
		assert.NoError(t, xml.Unmarshal(chart, new(struct{})))
		assert.NotRegexp(t, "NaN|Package|AutoSynch", string(chart))
		made = append(made, "charts/"+filepath.Base(name))
	}
	shown := regexp.MustCompile(`charts/[\w-]+\.svg`).FindAllString(want[Pages[0]]+want[Pages[1]], -1)
	assert.ElementsMatch(t, made, shown)
}

func TestPartialResultsAreNotPublished(t *testing.T) {
	dir := t.TempDir()
	assert.ErrorContains(t, parse(t, rounds(w.H2O.Key(2, w.Explicit), "1 ns/op")).Publish(dir), "no results")
	written, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, written)
}
