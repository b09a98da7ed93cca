// Package limit holds the bounds on numbers that several packages must agree on.
package limit

import "math"

const (
	// Magnitude bounds prices, σ and quantities, to keep high powers of a cost well inside float64.
	Magnitude = 1e15
	// LogGrowth bounds what a rate or a drift may compound to over a study.
	LogGrowth = 30
)

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
