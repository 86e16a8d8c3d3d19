package report

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The bars stand for no one mechanism, so they have none of the mechanisms' colours.
var (
	withWork    = color.RGBA{0x4B, 0x3A, 0x82, 0xFF}
	withoutWork = color.RGBA{0xC3, 0xB9, 0xE0, 0xFF}
)

// headline draws two bars for each job, as long as the logarithm of our speed-up
// over the fastest alternative.
func (r *Results) headline() (string, error) {
	const axisHeight, rowHeight = 40, 29
	p := newPlot("")
	p.Add(&plotter.Grid{Vertical: gridLine})
	names := make([]string, len(jobs))
	for i, j := range jobs {
		y := len(jobs) - 1 - i
		names[y] = j.label
		if err := r.addBars(p, float64(y), j); err != nil {
			return "", err
		}
	}
	p.NominalY(names...)
	p.Y.Tick.Label.Font = sans(10)
	p.Y.Min, p.Y.Max = -0.5, float64(len(jobs))-0.5
	p.X.Label.Text = "Slower (left) or faster (right) than the fastest alternative, log scale"
	reach := math.Ceil(max(-p.X.Min, p.X.Max, 1))
	p.X.Min, p.X.Max = -reach, reach
	var ticks plot.ConstantTicks
	for exponent := -reach; exponent <= reach; exponent++ {
		ticks = append(ticks, plot.Tick{Value: exponent, Label: count(int(math.Pow(10, math.Abs(exponent)))) + "x"})
	}
	p.X.Tick.Marker = ticks
	return svg(760, vg.Length(rowHeight*len(jobs)+axisHeight+legendHeight), func(c draw.Canvas) {
		drawLegend(c, []legendEntry{
			{"With work between calls", style{line: draw.LineStyle{Color: withWork, Width: barWidth}}},
			{"With none", style{line: draw.LineStyle{Color: withoutWork, Width: barWidth}}},
		})
		p.Draw(draw.Crop(c, 0, 0, 0, -legendHeight))
	})
}

const barWidth = 10

func (r *Results) addBars(p *plot.Plot, y float64, j job) error {
	for _, bar := range []struct {
		working bool
		colour  color.Color
		offset  float64
	}{{true, withWork, 0.19}, {false, withoutWork, -0.19}} {
		k, ok := j.key(bar.working)
		if !ok {
			continue
		}
		if _, paired := j.key(!bar.working); !paired {
			bar.offset = 0
		}
		peer, ratios := r.strongest(j.suite, k)
		if len(ratios) == 0 {
			return fmt.Errorf("no results for %v and its peers", k)
		}
		text := comparison(ratios.median()) + " than " + plainName(peer)
		switch ours, theirs := r.unevenness(k) != "", r.unevenness(peer) != ""; {
		case ours && !theirs:
			text += "; ours is uneven"
		case theirs && !ours:
			text += ", which is uneven"
		}
		if err := addBar(p, y+bar.offset, ratios.median(), bar.colour, text); err != nil {
			return fmt.Errorf("%s: %w", j.label, err)
		}
	}
	return nil
}

// addBar writes text across the axis from its bar, where there is always room.
func addBar(p *plot.Plot, y, timeRatio float64, colour color.Color, text string) error {
	b, err := plotter.NewBarChart(plotter.Values{-math.Log10(timeRatio)}, barWidth)
	if err != nil {
		return err
	}
	b.Horizontal, b.XMin, b.LineStyle.Width, b.Color = true, y, 0, colour
	label, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{{Y: y}}, Labels: []string{text}})
	if err != nil {
		return err
	}
	style := &label.TextStyle[0]
	style.Font, style.YAlign, label.Offset.X = sans(9), draw.YCenter, 5
	if timeRatio < 1 {
		style.XAlign, label.Offset.X = draw.XRight, -5
	}
	p.Add(b, label)
	return nil
}
