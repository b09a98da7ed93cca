package exotic

import (
	"math"
	"slices"
	"sync/atomic"
)

// A lazyTable stands in for a costly f that is smooth on either side of 0. It fits
// a panel when first asked there, so that one path costs a dozen calls of f and a
// million cost a few hundred. The panels are fixed, so no result depends on that order.
type lazyTable struct {
	f      func(float64) float64
	width  float64 // of a panel: no more than the scale on which f varies
	panels [32]atomic.Pointer[series]
}

func (t *lazyTable) at(x float64) float64 {
	from := math.Floor(x / t.width)
	index := from + float64(len(t.panels)/2)
	if !(index >= 0 && index < float64(len(t.panels))) {
		return t.f(x)
	}
	panel := &t.panels[int(index)]
	if panel.Load() == nil {
		fit := new(series)
		for _, n := range tableRule {
			value, p := t.f((from+n.at)*t.width), legendrePolynomials(n.at)
			for k := range tableOrder {
				fit[k] += float64(2*k+1) * n.weight * value * p[k]
			}
		}
		panel.Store(fit)
	}
	return panel.Load().at(x/t.width - from)
}

// A tailTable holds the integral of a function from any point upwards.
type tailTable struct {
	edges  []float64
	panels []series
}

// newTailTable takes an f that is negligible outside the edges.
func newTailTable(edges []float64, f func(float64) float64) tailTable {
	t := tailTable{edges, make([]series, len(edges)-1)}
	above := 0.0
	for panel := len(t.panels) - 1; panel >= 0; panel-- {
		from, width := edges[panel], edges[panel+1]-edges[panel]
		fit := &t.panels[panel]
		fit[0] = above
		for _, n := range tableRule {
			area := n.weight * width * f(from+n.at*width)
			above += area
			// From x to 1, (2k+1)·Pₖ integrates to Pₖ₋₁ − Pₖ₊₁, with P₋₁ = 1.
			p := legendrePolynomials(n.at)
			for k := range tableOrder {
				fit[max(k-1, 0)] += area * p[k] / 2
				fit[k+1] -= area * p[k] / 2
			}
		}
	}
	return t
}

func (t tailTable) at(x float64) float64 {
	x = max(x, t.edges[0])
	if x >= t.edges[len(t.panels)] {
		return 0
	}
	next, _ := slices.BinarySearch(t.edges, x)
	panel := max(next-1, 0)
	from, to := t.edges[panel], t.edges[panel+1]
	return t.panels[panel].at((x - from) / (to - from))
}

// A series holds the Legendre coefficients of a polynomial on [0, 1].
type series [tableOrder + 1]float64

func (s *series) at(x float64) (sum float64) {
	for k, p := range legendrePolynomials(x) {
		sum += s[k] * p
	}
	return sum
}

func legendrePolynomials(x float64) (p series) {
	x = 2*x - 1
	p[0], p[1] = 1, x
	for k := 1; k < tableOrder; k++ {
		p[k+1] = (float64(2*k+1)*x*p[k] - float64(k)*p[k-1]) * (1 / float64(k+1))
	}
	return p
}
