package benchmarks_test

import (
	"flag"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	"github.com/autosynch/monitors/benchmarks/internal/workload"
)

func BenchmarkPaper(b *testing.B)      { run(b, workload.Paper) }
func BenchmarkStructures(b *testing.B) { run(b, workload.Structures) }
func BenchmarkMonitor(b *testing.B)    { run(b, workload.Monitor) }
func BenchmarkPaced(b *testing.B)      { run(b, workload.Paced) }

var pace = flag.Float64("pace", 0, "steps of work in a microsecond; measured if zero")

func run(b *testing.B, group workload.Group) {
	window := benchtime(b)
	if *pace <= 0 {
		*pace = float64(load.Calibrate())
	}
	for _, c := range group.Cases() {
		b.Run(c.String(), func(b *testing.B) {
			metrics, err := c.Measure(window, load.Pace(*pace))
			require.NoError(b, err)
			// Replace the figures that package testing would divide by b.N.
			b.ReportMetric(0, load.Time)
			b.ReportMetric(math.Round(metrics[load.Allocations]), "allocs/op")
			for unit, value := range metrics {
				b.ReportMetric(value, unit)
			}
		})
	}
}

func benchtime(b *testing.B) time.Duration {
	text := flag.Lookup("test.benchtime").Value.String()
	if count, ok := strings.CutSuffix(text, "x"); ok {
		n, err := strconv.Atoi(count)
		require.NoError(b, err)
		return time.Duration(n) * time.Millisecond
	}
	d, err := time.ParseDuration(text)
	require.NoError(b, err)
	return d
}
