package report

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	w "github.com/autosynch/monitors/benchmarks/internal/workload"
)

// The Okabe-Ito colours, which people with any kind of colour vision can tell apart.
var (
	blue      = color.RGBA{0x00, 0x72, 0xB2, 0xFF}
	skyBlue   = color.RGBA{0x56, 0xB4, 0xE9, 0xFF}
	vermilion = color.RGBA{0xD5, 0x5E, 0x00, 0xFF}
	orange    = color.RGBA{0xE6, 0x9F, 0x00, 0xFF}
	green     = color.RGBA{0x00, 0x9E, 0x73, 0xFF}
	pink      = color.RGBA{0xCC, 0x79, 0xA7, 0xFF}
	grey      = color.Gray{0x88}
)

type style struct {
	line  draw.LineStyle
	glyph draw.GlyphStyle
}

func newStyle(c color.Color, shape draw.GlyphDrawer, dashes ...vg.Length) style {
	return style{draw.LineStyle{Color: c, Width: 1.3, Dashes: dashes}, draw.GlyphStyle{Color: c, Shape: shape, Radius: 2.6}}
}

// styles says how each mechanism is drawn, in every chart. A monitor with tags is
// blue, whichever they are, and one without is sky blue.
var styles = map[string]style{
	w.AutoSynch:      newStyle(blue, draw.CircleGlyph{}),
	w.TaggedByFork:   newStyle(blue, draw.PyramidGlyph{}, 4, 2),
	w.Tags[0]:        newStyle(blue, draw.CircleGlyph{}),
	w.Tags[1]:        newStyle(blue, draw.PyramidGlyph{}, 4, 2),
	w.Tags[2]:        newStyle(blue, draw.BoxGlyph{}, 1, 2),
	w.Untagged:       newStyle(skyBlue, draw.RingGlyph{}),
	w.Func:           newStyle(skyBlue, draw.RingGlyph{}),
	w.Await:          newStyle(skyBlue, draw.CrossGlyph{}, 4, 2),
	w.When:           newStyle(blue, draw.CircleGlyph{}),
	w.Broadcast:      newStyle(vermilion, draw.TriangleGlyph{}),
	w.Ordered:        newStyle(grey, draw.BoxGlyph{}, 1, 2),
	w.Package:        newStyle(pink, draw.PlusGlyph{}),
	w.Explicit:       newStyle(color.Black, draw.SquareGlyph{}),
	w.ExplicitLocked: newStyle(orange, draw.SquareGlyph{}),
	w.Baseline:       newStyle(vermilion, draw.TriangleGlyph{}),
	w.Channel:        newStyle(green, draw.CrossGlyph{}),
	w.ScannedList:    newStyle(grey, draw.TriangleGlyph{}),
}

const legendHeight = 36 // two rows

type legendEntry struct {
	name string
	style
}

func textStyle(size vg.Length, c color.Color, align draw.XAlignment) draw.TextStyle {
	return draw.TextStyle{Color: c, Font: sans(size), XAlign: align, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

func drawLegend(c draw.Canvas, entries []legendEntry) {
	text := textStyle(10, color.Black, draw.XLeft)
	x, y := c.Min.X, c.Max.Y-6
	for _, e := range entries {
		if x+24+text.Width(e.name) > c.Max.X {
			x, y = c.Min.X, y-14
		}
		c.StrokeLine2(e.line, x, y, x+20, y)
		c.DrawGlyph(e.glyph, vg.Point{X: x + 10, Y: y})
		c.FillText(text, vg.Point{X: x + 24, Y: y}, e.name)
		x += 36 + text.Width(e.name)
	}
}
