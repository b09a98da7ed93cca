package exotic

import "gonum.org/v1/gonum/integrate/quad"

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
