package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Series is points drawn in one way. With a name, it is in the legend.
type Series struct {
	Name   string
	Shape  Shape
	Style  Style
	Points []Point
}

// Shape says how the points of a series are joined.
type Shape int

// Segments and Boxes take their points in pairs: two ends, or two opposite corners.
const (
	Line Shape = iota
	MarkedLine
	Marks
	Segments
	Boxes
)

// Style is a colour with its own dashes and mark, so that colour is never the only clue.
type Style int

// Styles is how many styles, numbered from 0, can be told apart. Grey is one
// more, for what stays in the background.
const (
	Styles       = 6
	Grey   Style = Styles
)

type look struct {
	colour color.RGBA
	dashes []vg.Length
	// The mark is a regular polygon, turned by a share of a full circle.
	corners int
	turn    float64
}

// look takes its colours from Okabe and Ito's palette.
func (s Style) look() look {
	return [...]look{
		{color.RGBA{0x00, 0x72, 0xb2, 0xff}, nil, 8, 0},
		{color.RGBA{0xd5, 0x5e, 0x00, 0xff}, []vg.Length{6, 3}, 3, 0.25},
		{color.RGBA{0x00, 0x9e, 0x73, 0xff}, []vg.Length{1.5, 2}, 4, 0.125},
		{color.RGBA{0x00, 0x00, 0x00, 0xff}, []vg.Length{8, 2.5, 1.5, 2.5}, 4, 0},
		{color.RGBA{0xcc, 0x79, 0xa7, 0xff}, []vg.Length{3, 3}, 3, 0.75},
		{color.RGBA{0xe6, 0x9f, 0x00, 0xff}, []vg.Length{13, 3}, 3, 0},
		{color.RGBA{0x90, 0x90, 0x90, 0xff}, nil, 8, 0},
	}[s]
}

func (s Series) draw(canvas draw.Canvas, locate func(Point) (vg.Point, bool)) {
	var points []vg.Point
	together := 1
	if s.Shape == Segments || s.Shape == Boxes {
		together = 2
	}
	for i := 0; i+together <= len(s.Points); i += together {
		first, firstFits := locate(s.Points[i])
		last, lastFits := locate(s.Points[i+together-1])
		if firstFits && lastFits {
			points = append(points, []vg.Point{first, last}[:together]...)
		}
	}
	s.paint(canvas, points)
}

// paint makes one path of each kind, which keeps an SVG small.
func (s Series) paint(canvas draw.Canvas, points []vg.Point) {
	look := s.Style.look()
	line := draw.LineStyle{Color: look.colour, Width: 1.5, Dashes: look.dashes}
	var strokes, fills [][]vg.Point
	switch s.Shape {
	case Line, MarkedLine:
		strokes = canvas.ClipLinesXY(points)
	case Segments:
		line.Width, line.Dashes = 0.8, nil
		for i := 0; i < len(points); i += 2 {
			strokes = append(strokes, canvas.ClipLinesXY(points[i:i+2])...)
		}
	case Boxes:
		line.Color = tint(look.colour)
		for i := 0; i < len(points); i += 2 {
			a, b := points[i], points[i+1]
			fills = append(fills, canvas.ClipPolygonXY([]vg.Point{a, {X: a.X, Y: b.Y}, b, {X: b.X, Y: a.Y}}))
		}
	}
	if s.Shape == Marks || s.Shape == MarkedLine || len(points) == 1 {
		for _, p := range points {
			if canvas.Contains(p) {
				fills = append(fills, look.mark(p))
			}
		}
	}
	canvas.SetLineStyle(line)
	if path := pathThrough(strokes); path != nil {
		canvas.Stroke(path)
	}
	if path := pathThrough(fills); path != nil {
		canvas.Fill(path)
	}
}

// tint is light enough for a black line to show on it.
func tint(c color.RGBA) color.RGBA {
	lighter := func(channel uint8) uint8 { return channel + (0xff-channel)/5*2 }
	return color.RGBA{lighter(c.R), lighter(c.G), lighter(c.B), c.A}
}

func pathThrough(pieces [][]vg.Point) vg.Path {
	var path vg.Path
	for _, piece := range pieces {
		for i, p := range piece {
			if i == 0 {
				path.Move(p)
			} else {
				path.Line(p)
			}
		}
	}
	return path
}

func (l look) mark(centre vg.Point) []vg.Point {
	radius := 1.9 + 6/float64(l.corners)
	corners := make([]vg.Point, l.corners)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (l.turn + float64(i)/float64(l.corners)))
		corners[i] = centre.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)})
	}
	return corners
}

// drawKey draws the legend's sample, rightwards from a point.
func (s Series) drawKey(canvas draw.Canvas, at vg.Point, width vg.Length) {
	offset := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x * width, Y: y}) }
	switch s.Shape {
	case Segments:
		s.paint(canvas, []vg.Point{offset(0.4, -4), offset(0.4, 1), offset(0.6, -4), offset(0.6, 4), offset(0.8, -4), offset(0.8, 2)})
	case Boxes:
		s.paint(canvas, []vg.Point{offset(0.4, -4), offset(1, 4)})
	case Marks:
		s.paint(canvas, []vg.Point{offset(0.7, 0)})
	default:
		Series{Style: s.Style}.paint(canvas, []vg.Point{at, offset(1, 0)})
		if s.Shape == MarkedLine {
			s.paint(canvas, []vg.Point{offset(0.5, 0)})
		}
	}
}
