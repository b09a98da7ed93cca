// Package pareto fits the generalised Pareto law to excesses over a threshold.
package pareto

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Law has P(excess > x) = (1 + Shape · x / Scale)^(−1/Shape).
type Law struct{ Shape, Scale float64 }

// Exponential maps an excess to a standard exponential draw. Shape must be above 0.
func (l Law) Exponential(excess float64) float64 { return math.Log1p(l.Shape*excess/l.Scale) / l.Shape }

// Fit returns the likeliest law with a power tail, or one of shape 0 if an exponential
// tail is likelier. Excesses are at least 0 and not all 0; each counts weights times.
func Fit(excesses, weights []float64) Law {
	mean := stat.Mean(excesses, weights)
	terms := make([]float64, len(excesses))
	meanOf := func(f func(x float64) float64) float64 {
		for i, x := range excesses {
			terms[i] = f(x / mean)
		}
		return stat.Mean(terms, weights)
	}
	// Given the ratio of shape to scale, the likeliest shape has a closed form (Grimshaw, 1993).
	shapeAt := func(ratio float64) float64 { return meanOf(func(x float64) float64 { return math.Log1p(ratio * x) }) }
	rises := func(ratio float64) bool {
		return (1+shapeAt(ratio))*meanOf(func(x float64) float64 { return 1 / (1 + ratio*x) }) > 1
	}
	low, high := 1e-3, 1e4
	if !rises(low) {
		return Law{Scale: mean}
	}
	for high > low*(1+1e-6) {
		if middle := math.Sqrt(low * high); rises(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	shape := shapeAt(low)
	return Law{Shape: shape, Scale: shape / low * mean}
}
