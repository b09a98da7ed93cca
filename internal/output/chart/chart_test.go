package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
	"pgregory.net/rapid"
)

// texts parses an SVG strictly and returns what it says.
func texts(svg string) ([]string, error) {
	var found []string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found, nil
		} else if err != nil {
			return nil, err
		}
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) != "" {
			found = append(found, string(text))
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = `</text><script>"&'`
	c := Chart{
		Title: hostile, X: Axis{Label: hostile}, Y: Axis{Ticks: []Tick{{Value: 1, Label: hostile}}},
		Series: []Series{{Name: hostile, Points: []Point{{0, 0}, {2, 2}}}},
		Rules:  []Rule{{X: 1, Label: hostile}}, Notes: []Note{{Point{1, 1}, hostile}},
	}
	found, err := texts(c.SVG(Size{400, 300}, hostile))
	if n := len(slices.DeleteFunc(found, func(s string) bool { return s != hostile })); err != nil || n != 6 {
		t.Errorf("found the text whole %d times, want 6 (error: %v)", n, err)
	}
}

func TestAnyDataCanBeDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-1e200, 1e200), rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 5e-324, math.NaN(), math.Inf(1)}))
	point := rapid.Custom(func(t *rapid.T) Point { return Point{number.Draw(t, "x"), number.Draw(t, "y")} })
	rapid.Check(t, func(t *rapid.T) {
		c := Chart{
			X: Axis{Log: rapid.Bool().Draw(t, "log x")}, Y: Axis{Log: rapid.Bool().Draw(t, "log y")},
			Series: []Series{{Name: "a", Shape: Shape(rapid.IntRange(0, int(Boxes)).Draw(t, "shape")), Points: rapid.SliceOfN(point, 0, 6).Draw(t, "points")}},
			Rules:  []Rule{{X: number.Draw(t, "rule"), Label: "rule"}},
		}
		svg := c.SVG(Size{250, 220}, "")
		if _, err := texts(svg); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Fatalf("error %v in\n%s", err, svg)
		}
	})
}

func TestAFrameSpansItsScalesAndLeavesRoomForTheirLabels(t *testing.T) {
	const long = "a long label"
	s := scale{extent{-1, 3}, "name", []Tick{{-1, long}, {3, long}}}
	canvas := draw.New(vgsvg.New(300, 200))
	f := newFrame(canvas, s, s)
	if f.toX(-1) != f.Min.X || f.toY(-1) != f.Min.Y || math.Abs(float64(f.toX(1)-f.Center().X))+math.Abs(float64(f.toY(3)-f.Max.Y)) > 1e-9 {
		t.Errorf("in %v, places lie at x %v and %v, and y %v and %v", f.Rectangle, f.toX(-1), f.toX(1), f.toY(-1), f.toY(3))
	}
	width, height := tickStyle().Width(long), tickStyle().Height(long)
	if f.Min.X < width+height || f.Min.Y < 2*height || f.Max.X+width/2 > 300.01 || f.Max.Y+height/2 > 200.01 {
		t.Errorf("labels of %v by %v do not fit around %v", width, height, f.Rectangle)
	}
}

func TestTicks(t *testing.T) {
	for _, test := range []struct {
		log       bool
		low, high float64
		want      string
	}{
		{false, -0.1, 0.3, "−0.1 0 0.1 0.2 0.3"},
		{false, 0, 4e-14, "0 1e−14 2e−14 3e−14 4e−14"},
		{false, 7, 7, "6.5 7 7.5"},
		{true, 1e-4, 1, "1e−4 0.001 0.01 0.1 1"},
		{true, 2, 50, "2 5 10 20 50"},
		{true, 2, 6, "2 3 4 5 6"},
	} {
		c := Chart{X: Axis{Log: test.log}, Y: Axis{Ticks: []Tick{}}, Series: []Series{{Points: []Point{{test.low, 0}, {test.high, 1}}}}}
		found, err := texts(c.SVG(Size{300, 200}, ""))
		if got := strings.Join(found, " "); err != nil || got != test.want {
			t.Errorf("ticks from %v to %v are %q, want %q (error: %v)", test.low, test.high, got, test.want, err)
		}
	}
}
