package tsum

import "math"

// Normal returns the density or the upper tail of a centred normal variable.
func Normal(order Order, x, deviation float64) float64 {
	z := x / deviation
	switch order {
	case Density:
		return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi * deviation)
	case Tail:
		return math.Erfc(z/math.Sqrt2) / 2
	}
	// The explicit forms of higher orders cancel in the tail, which is the only
	// place where they are asked for. There this continued fraction converges.
	value, ratio := Normal(Tail, x, deviation), 0.0
	for k := Order(100); k > Tail; k-- {
		ratio = 1 / (z + float64(k)*ratio)
		if k <= order {
			value *= ratio * deviation
		}
	}
	return value
}
