// Package chart draws the project's pictures with gonum/plot, in one style that
// reads in grey and to colour-blind eyes. Any data can be drawn: a point that an
// axis cannot hold is left out, and a range of no width is widened.
package chart

import (
	"image/color"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/hedgelab/hedgelab/internal/base/limit"
)

// Chart is one pair of axes and what is drawn on them.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Notes  []Note
}

// Point is a place in the data's own units.
type Point struct{ X, Y float64 }

// Rule is a labelled vertical line.
type Rule struct {
	X      float64
	Label  string
	Dashed bool
}

// Note is a label beside a point.
type Note struct {
	Point
	Text string
}

// Size is a picture's width and height in points.
type Size struct{ Width, Height vg.Length }

const fontSize = 11

var (
	typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}
	fonts    = sync.OnceValue(func() *font.Cache {
		face, _ := opentype.Parse(liberationsansregular.TTF) // it is built in, and every test reads it
		return font.NewCache(font.Collection{{Font: typeface, Face: face}})
	})
)

func textStyle() text.Style {
	return text.Style{
		Color:   color.Gray{Y: 0x22},
		Font:    font.From(typeface, fontSize),
		Handler: text.Plain{Fonts: fonts()},
	}
}

func (c Chart) draw(canvas draw.Canvas) {
	canvas = c.drawHeader(draw.Crop(canvas, 3, -6, 3, -3))
	xs, ys := c.extents()
	f := newFrame(canvas, c.X.scale(xs, int((canvas.Size().X-40)/45)), c.Y.scale(ys, int((canvas.Size().Y-35)/24)))
	f.drawAxes(canvas)
	c.drawContents(f)
}

func (c Chart) extents() (xs, ys extent) {
	xs, ys = emptyExtent(), emptyExtent()
	for _, s := range c.Series {
		for _, p := range s.Points {
			if x, y, ok := c.place(p); ok {
				xs.include(x)
				ys.include(y)
			}
		}
	}
	for _, rule := range c.Rules {
		if x := c.X.place(rule.X); limit.Finite(x) {
			xs.include(x)
		}
		if rule.Label != "" && ys.low < ys.high {
			ys.high += (ys.high - ys.low) / 15 // room for the label
		}
	}
	return xs, ys
}

func (c Chart) place(p Point) (x, y float64, ok bool) {
	x, y = c.X.place(p.X), c.Y.place(p.Y)
	return x, y, limit.Finite(x) && limit.Finite(y)
}

// drawHeader puts the title and the legend above the axes, where they hide no
// data, and returns the space that is left.
func (c Chart) drawHeader(canvas draw.Canvas) draw.Canvas {
	const lineHeight, keyWidth, gap = fontSize + 3, 24, 12
	style := textStyle()
	style.YAlign = draw.YCenter
	at := vg.Point{X: canvas.Min.X, Y: canvas.Max.Y + lineHeight/2}
	if c.Title != "" {
		at.Y -= lineHeight
		title := style
		title.Font.Size++
		canvas.FillText(title, at, shorten(c.Title, title, canvas.Size().X))
	}
	at.X = canvas.Max.X
	for _, s := range c.Series {
		if s.Name == "" {
			continue
		}
		name := shorten(s.Name, style, canvas.Size().X-keyWidth-4)
		width := keyWidth + 4 + style.Width(name)
		if at.X+width > canvas.Max.X {
			at = vg.Point{X: canvas.Min.X, Y: at.Y - lineHeight}
		}
		s.drawKey(canvas, at.Sub(vg.Point{Y: 1}), keyWidth)
		canvas.FillText(style, at.Add(vg.Point{X: keyWidth + 4}), name)
		at.X += width + gap
	}
	canvas.Max.Y = at.Y - lineHeight
	return canvas
}

// shorten cuts out the middle, because long names mostly differ at their ends.
func shorten(name string, style text.Style, width vg.Length) string {
	const mostThatFit = 200
	runes := []rune(name)
	if len(runes) <= mostThatFit && style.Width(name) <= width {
		return name
	}
	for keep := min(len(runes), mostThatFit) / 2; keep > 0; keep-- {
		if short := string(runes[:keep]) + "…" + string(runes[len(runes)-keep:]); style.Width(short) <= width {
			return short
		}
	}
	return "…"
}

func (c Chart) drawContents(f frame) {
	canvas := f.Canvas
	locate := func(point Point) (vg.Point, bool) {
		x, y, ok := c.place(point)
		return vg.Point{X: f.toX(x), Y: f.toY(y)}, ok
	}
	grid := draw.LineStyle{Color: color.Gray{Y: 0xe4}, Width: 0.5}
	for _, tick := range f.y.ticks {
		canvas.StrokeLine2(grid, canvas.Min.X, f.toY(tick.Value), canvas.Max.X, f.toY(tick.Value))
	}
	for _, s := range c.Series {
		s.draw(canvas, locate)
	}
	for _, note := range c.Notes {
		if at, ok := locate(note.Point); ok && canvas.Contains(at) {
			labelBeside(canvas, at.Add(vg.Point{Y: 3}), note.Text)
		}
	}
	for i, rule := range c.Rules {
		if x := f.toX(c.X.place(rule.X)); canvas.ContainsX(x) {
			rule.draw(canvas, vg.Point{X: x, Y: canvas.Max.Y - vg.Length(i+1)*(fontSize+2)})
		}
	}
}

// draw ends the line at its label, so that it crosses none of the labels above.
func (r Rule) draw(canvas draw.Canvas, label vg.Point) {
	line := draw.LineStyle{Color: color.Black, Width: 1}
	if r.Dashed {
		line.Dashes = []vg.Length{4, 2}
	}
	canvas.StrokeLine2(line, label.X, canvas.Min.Y, label.X, label.Y+fontSize)
	labelBeside(canvas, label, r.Label)
}

// labelBeside writes to the right of a point, or to its left where there is no room.
func labelBeside(canvas draw.Canvas, at vg.Point, label string) {
	const gap = 3
	style := textStyle()
	if width := style.Width(label); at.X+gap+width > canvas.Max.X {
		at.X -= width + 2*gap
	}
	canvas.FillText(style, at.Add(vg.Point{X: gap}), label)
}
