package kernel

import "math"

// CosTurns sets dst = cos 2πx, within 1e-15 for any finite x.
func CosTurns(dst, x []float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		cosTurnsVector(dst[:n], x[:n])
	}
	for i := n; i < len(dst); i++ {
		// The cosine is the sine of what is left of a quarter turn.
		angle := (0.25 - math.Abs(x[i]-math.RoundToEven(x[i]))) * (2 * math.Pi)
		square, sum := angle*angle, sineSeries[0]
		for _, c := range sineSeries[1:] {
			sum = math.FMA(sum, square, c)
		}
		dst[i] = sum * angle
	}
}

// sineSeries is ±1/n! for odd n from 19 down to 1.
var sineSeries = [...]float64{
	-1.0 / 121645100408832000, 1.0 / 355687428096000, -1.0 / 1307674368000, 1.0 / 6227020800,
	-1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1,
}
