package report

import (
	"fmt"
	"image/color"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/autosynch/monitors/benchmarks/internal/load"
	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

var gridLine = draw.LineStyle{Color: color.Gray{0xDD}, Width: 0.5}

func sans(size font.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// charts returns SVG by file name.
func (r *Results) charts() (map[string]string, error) {
	headline, err := r.headline()
	if err != nil {
		return nil, err
	}
	var problems, paramBuffer []panel
	for _, s := range w.Paper.Suites {
		problems = append(problems, panel{suite: s, title: s.Title, unit: load.Time, xLabel: "goroutines"})
	}
	for _, unit := range []string{load.Time, load.Wakeups, load.Fairness} {
		paramBuffer = append(paramBuffer, panel{suite: w.ParamBuffer, unit: unit, xLabel: "consumers"})
	}
	grids := map[string]grid{
		"charts/problems.svg":       {problems, 2, 360, 180},
		"charts/param-buffer.svg":   {paramBuffer, 3, 290, 200},
		"charts/lock-and-leave.svg": {[]panel{{suite: w.LockAndLeave, unit: load.Time, xLabel: "parked waiters"}}, 1, 520, 240},
	}
	if r.hasPacedChart() {
		grids[pacedChart] = pacedGrid()
	}
	files := map[string]string{"charts/headline.svg": headline}
	for name, g := range grids {
		files[name], err = r.lineCharts(g)
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

func newPlot(title string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(12), 6
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
	}
	return p
}

var fontFamily = regexp.MustCompile(`font-family:[^;"]+`)

const margin = 10

// svg draws on white, so that the chart is readable on a dark page too.
func svg(width, height vg.Length, paint func(draw.Canvas)) (string, error) {
	canvas := vgsvg.New(width+2*margin, height+2*margin)
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	paint(draw.Crop(c, margin, -margin, margin, -margin))
	var b strings.Builder
	_, err := canvas.WriteTo(&b)
	// The other two have the widths that the text was laid out with.
	return fontFamily.ReplaceAllString(b.String(), "font-family:Liberation Sans,Arial,Helvetica,sans-serif"), err
}

// A panel plots one unit of a suite against its size.
type panel struct {
	suite               *w.Suite
	title, unit, xLabel string
	rate                int // of a paced suite
}

func (pn panel) sizes() []int {
	if pn.suite.Paced {
		return w.PacedSizes
	}
	return pn.suite.Sizes
}

// yAxis returns the label of the axis, and the figure that is drawn as one.
func (pn panel) yAxis() (label string, one float64) {
	if pn.unit == load.CPUTime {
		return "processor time, µs", 1e3
	}
	return pn.unit, 1
}

// A grid is panels under one legend.
type grid struct {
	panels        []panel
	columns       int
	width, height vg.Length // of a panel
}

func (r *Results) lineCharts(g grid) (string, error) {
	legend, err := g.legend()
	if err != nil {
		return "", err
	}
	plots := make([][]*plot.Plot, len(g.panels)/g.columns)
	for i, pn := range g.panels {
		p, err := r.lineChart(pn)
		if err != nil {
			return "", fmt.Errorf("chart of %s: %w", pn.suite.Name, err)
		}
		plots[i/g.columns] = append(plots[i/g.columns], p)
	}
	return svg(g.width*vg.Length(g.columns), g.height*vg.Length(len(plots))+legendHeight, func(c draw.Canvas) {
		drawLegend(c, legend)
		tiles := draw.Tiles{Rows: len(plots), Cols: g.columns, PadX: 18, PadY: 14, PadTop: legendHeight}
		for y, canvases := range plot.Align(plots, tiles, c) {
			for x, tile := range canvases {
				plots[y][x].Draw(tile)
			}
		}
	})
}

// legend names each mechanism of the grid once.
func (g grid) legend() (entries []legendEntry, err error) {
	seen := map[string]bool{}
	for _, pn := range g.panels {
		for _, impl := range pn.suite.Impls {
			s, ok := styles[impl]
			if !ok {
				return nil, fmt.Errorf("mechanism %s has no style", impl)
			}
			if !seen[impl] {
				seen[impl] = true
				entries = append(entries, legendEntry{plainName(pn.suite.Key(0, impl)), s})
			}
		}
	}
	return entries, nil
}

func (r *Results) lineChart(pn panel) (*plot.Plot, error) {
	p := newPlot(pn.title)
	yLabel, one := pn.yAxis()
	p.Add(&plotter.Grid{Horizontal: gridLine})
	for _, impl := range pn.suite.Impls {
		var points plotter.XYs
		for _, n := range pn.sizes() {
			k := pn.suite.Key(n, impl)
			k.Rate = pn.rate
			if pn.unit == load.Fairness && !r.showsEvenness(k) {
				continue
			}
			if s := r.sample(k, pn.unit); len(s) > 0 && s.median() > 0 {
				points = append(points, plotter.XY{X: float64(n), Y: s.median() / one})
			}
		}
		if len(points) == 0 {
			continue
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.LineStyle, marks.GlyphStyle = styles[impl].line, styles[impl].glyph
		p.Add(line, marks)
	}
	if p.Y.Min > p.Y.Max {
		return nil, fmt.Errorf("no results in %s", pn.unit)
	}
	var sizes plot.ConstantTicks
	for _, n := range pn.sizes() {
		sizes = append(sizes, plot.Tick{Value: float64(n), Label: count(n)})
	}
	p.X.Label.Text, p.X.Scale, p.X.Tick.Marker = pn.xLabel, plot.LogScale{}, sizes
	if pn.unit == load.Fairness {
		p.Y.Label.Text, p.Y.Min, p.Y.Max = "Jain's index (1 is even)", 0, 1
	} else {
		p.Y.Label.Text = yLabel
		useDecades(&p.Y)
	}
	return p, nil
}

// useDecades makes an axis logarithmic, from one power of ten to another.
func useDecades(axis *plot.Axis) {
	low := int(math.Floor(math.Log10(axis.Min)))
	high := max(int(math.Ceil(math.Log10(axis.Max))), low+1)
	var ticks plot.ConstantTicks
	for exponent := low; exponent <= high; exponent++ {
		v := math.Pow10(exponent)
		label := fmt.Sprint(v)
		if exponent >= 0 {
			label = count(int(v))
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Pow10(low), math.Pow10(high), plot.LogScale{}, ticks
}
