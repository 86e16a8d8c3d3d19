package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

type bar struct {
	label string
	pair
}

// headlineBars is a fixed choice, so the chart shows a loss as readily as a win.
func headlineBars() []bar {
	return []bar{
		{"Uncontended Do vs mutex", versus(w.Uncontended, 1, w.Do, w.Mutex)},
		{"Round robin, 256 vs one Cond a goroutine", versus(w.RoundRobin, 256, w.AutoSynch, w.Explicit)},
		{"Round robin, 256 vs Broadcast", versus(w.RoundRobin, 256, w.AutoSynch, w.Baseline)},
		{"pbuffer, 4,096 consumers vs Broadcast", versus(w.ParamBuffer, 4096, w.AutoSynch, w.Explicit)},
		{"pbuffer, batches of 64 vs channel, item by item", versus(w.Batches, 2, w.Package, w.Channel)},
		{"Queue, 256 vs channel", versus(w.Queue, 256, w.Package, w.Channel)},
		{"Queue, 256, cancellable vs channel with select", versus(w.Queue, 256, w.Package, w.Channel).withContext()},
		{"Semaphore, 256 vs x/sync/semaphore", versus(w.Semaphore, 256, w.Package, w.XSemaphore)},
		{"rwticket, 256 vs x/sync/semaphore", versus(w.RWMutex, 256, w.Package, w.XSemaphore)},
		{"rwticket, 256 vs sync.RWMutex", versus(w.RWMutex, 256, w.Package, w.SyncRWMutex)},
		{"Watermark, 10,000 vs etcd WaitTime", versus(w.Watermark, 10000, w.Package, w.Etcd)},
		{"Lock and leave, 8,192 waiters vs scanned list", versus(w.LockAndLeave, 8192, w.Tags[0], w.ScannedList)},
	}
}

// headline draws a bar for each comparison, as long as the logarithm of our speed-up.
func (r *Results) headline() (string, error) {
	bars, ratios := headlineBars(), map[bar]float64{}
	for _, b := range bars {
		s := r.timeRatio(b.ours, b.peer)
		if len(s) == 0 {
			return "", fmt.Errorf("no results for %v against %s", b.ours, b.peer.Impl)
		}
		ratios[b] = s.median()
	}
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Compare(ratios[b], ratios[a]) })

	p := newPlot("")
	p.Add(&plotter.Grid{Vertical: gridLine})
	var names []string
	for i, b := range bars {
		if err := addBar(p, float64(i), ratios[b]); err != nil {
			return "", fmt.Errorf("%s: %w", b.label, err)
		}
		if b.peer.Suite == w.ParamBuffer.Name { // Its speed may come from starving consumers.
			b.label += fmt.Sprintf(" (evenness %.2f vs %.2f)", r.sample(b.ours, load.Fairness).median(), r.sample(b.peer, load.Fairness).median())
		}
		names = append(names, b.label)
	}
	p.NominalY(names...)
	p.Y.Tick.Label.Font = sans(10)
	p.X.Label.Text = "Speed of this library against the alternative (log scale)"
	p.X.Min, p.X.Max = math.Floor(min(p.X.Min, -1)), math.Ceil(max(p.X.Max, 1))
	var ticks plot.ConstantTicks
	for exponent := p.X.Min; exponent <= p.X.Max; exponent++ {
		ticks = append(ticks, plot.Tick{Value: exponent, Label: count(int(math.Pow(10, math.Abs(exponent)))) + "x"})
	}
	p.X.Tick.Marker = ticks
	return svg(640, vg.Length(21*len(bars)+40), p.Draw)
}

// addBar writes the figure across the axis from its bar, where there is always room.
func addBar(p *plot.Plot, y, timeRatio float64) error {
	b, err := plotter.NewBarChart(plotter.Values{-math.Log10(timeRatio)}, 14)
	if err != nil {
		return err
	}
	b.Horizontal, b.XMin, b.LineStyle.Width, b.Color = true, y, 0, vermilion
	label, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{{Y: y}}, Labels: []string{comparison(timeRatio)}})
	if err != nil {
		return err
	}
	text := &label.TextStyle[0]
	text.Font, text.YAlign, label.Offset.X = sans(10), draw.YCenter, 5
	if timeRatio < 1 {
		b.Color, text.XAlign, label.Offset.X = blue, draw.XRight, -5
	}
	p.Add(b, label)
	return nil
}
