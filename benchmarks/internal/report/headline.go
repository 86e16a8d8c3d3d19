package report

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// headlines are the jobs of the bar chart. A label is the type, and below it the task.
var headlines = []job{
	{"Mutex\n1,000 HTTP/2 streams share a window", w.FlowControl, w.Await, w.Streams, w.UsualWork, false, 0},
	{"Mutex\n8 workers share a job list", w.WorkQueue, w.Await, 8, w.UsualWork, false, 0},
	{"Monitor\n256 goroutines take turns", w.RoundRobin, w.AutoSynch, w.Crowd, w.UsualWork, false, 0},
	{"Watermark\n256 wait for their log index", w.Watermark, w.Package, w.Crowd, w.UsualWork, false, 0},
	{"Queue\n128 producers, 128 consumers", w.Queue, w.Package, w.Crowd, w.UsualWork, false, 0},
	{"Pool\n256 share 10 connections", w.PoolHeld, w.Package, w.Crowd, w.UsualWork, false, 0},
	{"rwticket\n256 lock in strict order, 1% to write", w.ReadMostly, w.Package, w.Crowd, longWork, false, 0},
}

// The layout of the chart: a column of labels, and two panels of bars.
const (
	labelWidth, panelWidth = 170, 330
	headHeight, rowHeight  = 42, 34
	footHeight             = 18
	barWidth               = 14
	captionWidth           = 100 // what the longest bar leaves for its caption
)

var (
	stripe = color.Gray{0xF4}
	muted  = color.Gray{0x55}
)

// headline draws each job with work and without, against its fastest alternative. A bar
// is as long as the logarithm of the ratio, and its caption is on the same side.
func (r *Results) headline() (string, error) {
	longest := math.Log(2)
	for _, j := range headlines {
		for _, working := range []bool{true, false} {
			k, _ := j.key(working)
			if _, ratio := r.strongest(j.suite, k); len(ratio) > 0 {
				longest = max(longest, math.Abs(math.Log(ratio.median())))
			}
		}
	}
	scale := (panelWidth/2 - captionWidth) / longest
	return svg(labelWidth+2*panelWidth, headHeight+rowHeight*vg.Length(len(headlines))+footHeight, func(c draw.Canvas) {
		top := c.Max.Y - headHeight
		axes := map[bool]vg.Length{true: c.Min.X + labelWidth + panelWidth/2, false: c.Max.X - panelWidth/2}
		for i, j := range headlines {
			y := top - rowHeight*(vg.Length(i)+0.5)
			if i%2 == 0 {
				c.StrokeLine2(draw.LineStyle{Color: stripe, Width: rowHeight}, c.Min.X, y, c.Max.X, y)
			}
			name, task, _ := strings.Cut(j.label, "\n")
			caption(c, vg.Point{X: c.Min.X + 5, Y: y}, draw.XLeft, name, task)
			for _, working := range []bool{true, false} {
				k, _ := j.key(working)
				r.drawBar(c, vg.Point{X: axes[working], Y: y}, scale, j.suite, k)
			}
		}
		drawAxis(c, vg.Point{X: axes[true], Y: top}, "With 10 to 20 µs of work for each call")
		drawAxis(c, vg.Point{X: axes[false], Y: top}, "With no work")
		c.FillText(textStyle(9, muted, draw.XLeft), c.Min.Add(vg.Point{X: 5, Y: 4}),
			"Each against the fastest alternative that we measured, on a log scale. * This side alone let some goroutines do far more than others.")
	})
}

func drawAxis(c draw.Canvas, top vg.Point, title string) {
	c.StrokeLine2(draw.LineStyle{Color: muted, Width: 0.7}, top.X, top.Y+16, top.X, c.Min.Y+footHeight)
	c.FillText(textStyle(12, color.Black, draw.XCenter), top.Add(vg.Point{Y: 32}), title)
	c.FillText(textStyle(10, vermilion, draw.XRight), top.Add(vg.Point{X: -6, Y: 9}), "← ours is slower")
	c.FillText(textStyle(10, blue, draw.XLeft), top.Add(vg.Point{X: 6, Y: 9}), "ours is faster →")
}

func (r *Results) drawBar(c draw.Canvas, origin vg.Point, scale float64, s *w.Suite, k w.Key) {
	peer, ratio := r.strongest(s, k)
	if len(ratio) == 0 {
		c.FillText(textStyle(9, muted, draw.XLeft), origin.Add(vg.Point{X: 5}), "not measured")
		return
	}
	end := origin.Add(vg.Point{X: vg.Length(-math.Log(ratio.median()) * scale)})
	colour, align, gap := blue, draw.XLeft, vg.Length(5)
	if end.X < origin.X {
		colour, align, gap = vermilion, draw.XRight, -gap
	}
	c.StrokeLine2(draw.LineStyle{Color: colour, Width: barWidth}, origin.X, origin.Y, end.X, end.Y)
	result, other := comparison(ratio.median()), "vs "+plainName(peer)
	switch ours, theirs := r.unevenness(k) != "", r.unevenness(peer) != ""; {
	case ours && !theirs:
		result += "*"
	case theirs && !ours:
		other += "*"
	}
	caption(c, end.Add(vg.Point{X: gap}), align, result, other)
}

// caption writes two lines, the second smaller.
func caption(c draw.Canvas, at vg.Point, align draw.XAlignment, first, second string) {
	c.FillText(textStyle(11, color.Black, align), at.Add(vg.Point{Y: 6}), first)
	c.FillText(textStyle(9, muted, align), at.Add(vg.Point{Y: -7}), second)
}
