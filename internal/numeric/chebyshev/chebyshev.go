// Package chebyshev interpolates on [−1, 1] at the nodes that keep the error even.
package chebyshev

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Node returns node i of n, in descending order. None is at an end.
func Node(i, n int) float64 { return math.Cos(math.Pi * (float64(i) + 0.5) / float64(n)) }

// PowersFromNodes returns the matrix that turns values at n nodes into the coefficients of the
// polynomial through them, lowest power first. Powers cancel, so it suits about ten nodes at most.
func PowersFromNodes(n int) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	m.Apply(func(node, power int, _ float64) float64 { return math.Pow(Node(node, n), float64(power)) }, m)
	_ = m.Inverse(m) // the nodes differ, so it has one
	return m
}
