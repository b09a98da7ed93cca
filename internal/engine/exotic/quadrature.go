package exotic

import (
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// A node is a point of a quadrature rule.
type node struct{ at, weight float64 }

const (
	// Panels of this width and order integrate one step's density to about 1e-10.
	panelWidth = 3
	panelOrder = 8
	// tableOrder is higher because a table interpolates between its nodes.
	tableOrder = 12
)

var panelRule, tableRule = legendre(panelOrder), legendre(tableOrder)

// legendre returns the Gauss–Legendre rule on [0, 1], in rising order.
func legendre(order int) []node {
	rule := make([]node, order)
	for i := range rule {
		rule[i].at, rule[i].weight = quad.Legendre{}.FixedLocationSingle(order, order-1-i, 0, 1)
	}
	return rule
}

// panelNode returns node i of the equal panels that cover the line, 0 being the
// first above zero.
func panelNode(i int) node {
	within := i & (panelOrder - 1)
	n := panelRule[within]
	return node{panelWidth * (float64((i-within)/panelOrder) + n.at), panelWidth * n.weight}
}

// graded cuts a range of distances from the barrier into panels, narrow near it
// and doubling up to widest, and returns their edges.
func graded(from, to, widest float64) []float64 {
	edges := []float64{from}
	for at := from; at < to; {
		at = min(to, at+min(widest, max(at, panelWidth/2.0)))
		edges = append(edges, at)
	}
	return edges
}

// A tailTable holds the integral of a function from any point upwards.
type tailTable struct {
	edges  []float64
	series [][tableOrder + 1]float64 // Legendre coefficients, per panel
}

// newTailTable takes an f that is negligible outside the edges.
func newTailTable(edges []float64, f func(float64) float64) tailTable {
	t := tailTable{edges, make([][tableOrder + 1]float64, len(edges)-1)}
	above := 0.0
	for panel := len(t.series) - 1; panel >= 0; panel-- {
		from, width := edges[panel], edges[panel+1]-edges[panel]
		series := &t.series[panel]
		series[0] = above
		for _, n := range tableRule {
			area := n.weight * width * f(from+n.at*width)
			above += area
			// From x to 1, (2k+1)·Pₖ integrates to Pₖ₋₁ − Pₖ₊₁, with P₋₁ = 1.
			p := legendrePolynomials(2*n.at - 1)
			for k := range tableOrder {
				series[max(k-1, 0)] += area * p[k] / 2
				series[k+1] -= area * p[k] / 2
			}
		}
	}
	return t
}

func (t tailTable) at(x float64) float64 {
	x = max(x, t.edges[0])
	if x >= t.edges[len(t.series)] {
		return 0
	}
	next, _ := slices.BinarySearch(t.edges, x)
	panel := max(next-1, 0)
	from, to := t.edges[panel], t.edges[panel+1]
	sum := 0.0
	for k, p := range legendrePolynomials(2*(x-from)/(to-from) - 1) {
		sum += t.series[panel][k] * p
	}
	return sum
}

func legendrePolynomials(x float64) (p [tableOrder + 1]float64) {
	p[0], p[1] = 1, x
	for k := 1; k < tableOrder; k++ {
		p[k+1] = (float64(2*k+1)*x*p[k] - float64(k)*p[k-1]) * (1 / float64(k+1))
	}
	return p
}
