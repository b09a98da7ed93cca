package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The axes are drawn here, because package plot parses twelve fonts at every start of the program.

const tickLength, labelGap = 4, 3

// A scale is an axis as it is shown. Its extent and its ticks' values are places.
type scale struct {
	extent
	label string
	ticks []Tick
}

// share says how far along the scale a place lies.
func (s scale) share(place float64) float64 { return (place - s.low) / (s.high - s.low) }

// A frame is the area within a chart's axes.
type frame struct {
	draw.Canvas
	x, y scale
}

func (f frame) toX(place float64) vg.Length { return f.X(f.x.share(place)) }
func (f frame) toY(place float64) vg.Length { return f.Y(f.y.share(place)) }

func tickStyle() text.Style {
	style := textStyle()
	style.Font.Size--
	return style
}

// depth is the room that the scale takes beside the frame, if measure gives that of a tick's label.
func (s scale) depth(measure func(string) vg.Length) (depth vg.Length) {
	for _, tick := range s.ticks {
		depth = max(depth, tickLength+measure(tick.Label))
	}
	if s.label != "" {
		depth += textStyle().Height(s.label) + 2*labelGap
	}
	return depth
}

// overhang is how far the ticks' labels would reach beyond each end of a scale of some length.
func (s scale) overhang(length vg.Length, measure func(string) vg.Length) (before, after vg.Length) {
	for _, tick := range s.ticks {
		half, at := measure(tick.Label)/2, length*vg.Length(s.share(tick.Value))
		before, after = max(before, half-at), max(after, at+half-length)
	}
	return before, after
}

// newFrame leaves room on a canvas for the axes, and for their outermost labels.
func newFrame(canvas draw.Canvas, x, y scale) frame {
	style := tickStyle()
	left := y.depth(func(label string) vg.Length { return style.Width(label) + labelGap })
	bottom := x.depth(style.Height)
	before, right := x.overhang(canvas.Size().X-left, style.Width)
	below, top := y.overhang(canvas.Size().Y-bottom, style.Height)
	return frame{draw.Crop(canvas, max(left, before), -right, max(bottom, below), -top), x, y}
}

// drawAxes takes the canvas that the frame was made on.
func (f frame) drawAxes(canvas draw.Canvas) {
	line := draw.LineStyle{Color: color.Gray{Y: 0x55}, Width: 0.5}
	canvas.StrokeLines(line, []vg.Point{{X: f.Min.X, Y: f.Max.Y}, f.Min, {X: f.Max.X, Y: f.Min.Y}})
	under, beside := tickStyle(), tickStyle()
	under.XAlign, under.YAlign, beside.XAlign, beside.YAlign = draw.XCenter, draw.YTop, draw.XRight, draw.YCenter
	for _, tick := range f.x.ticks {
		x := f.toX(tick.Value)
		canvas.StrokeLine2(line, x, f.Min.Y, x, f.Min.Y-tick.length())
		canvas.FillText(under, vg.Point{X: x, Y: f.Min.Y - tickLength}, tick.Label)
	}
	for _, tick := range f.y.ticks {
		y := f.toY(tick.Value)
		canvas.StrokeLine2(line, f.Min.X, y, f.Min.X-tick.length(), y)
		canvas.FillText(beside, vg.Point{X: f.Min.X - tickLength - labelGap, Y: y}, tick.Label)
	}
	label := textStyle()
	label.XAlign = draw.XCenter
	canvas.FillText(label, vg.Point{X: f.Center().X, Y: canvas.Min.Y + labelGap}, f.x.label)
	label.Rotation, label.YAlign = math.Pi/2, draw.YTop
	canvas.FillText(label, vg.Point{X: canvas.Min.X, Y: f.Center().Y}, f.y.label)
}

func (t Tick) length() vg.Length {
	if t.Label == "" {
		return tickLength / 2
	}
	return tickLength
}
