package kernel

import (
	"math"
	"slices"
	"testing"
)

// lanes repeats values until they fill several vectors and a remainder.
func lanes(values ...float64) []float64 { return slices.Repeat(values, 19) }

func TestKernelsOnWorkedExamples(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	eachSubtest(t, func(t *testing.T) {
		check := func(name string, run func(dst []float64), want ...float64) {
			t.Helper()
			dst := slices.Repeat([]float64{10}, len(lanes(want...)))
			run(dst)
			requireSame(t, name, dst, lanes(want...))
		}
		x, y := lanes(9, -2, 0), lanes(2, 8, 5)
		check("Fill", func(dst []float64) { Fill(dst, 3) }, 3)
		check("AddScaled", func(dst []float64) { AddScaled(dst, x, y, 3) }, 15, 22, 15)
		check("Affine", func(dst []float64) { Affine(dst, x, 3, 1) }, 28, -5, 1)
		check("Mul", func(dst []float64) { Mul(dst, x, y) }, 18, -16, 0)
		check("Div", func(dst []float64) { Div(dst, x, y) }, 4.5, -0.25, 0)
		check("Sqrt", func(dst []float64) { Sqrt(dst, x) }, 3, nan, 0)
		check("AddSquaredGap", func(dst []float64) { AddSquaredGap(dst, x, y) }, 59, 110, 35)
		check("Exp", func(dst []float64) {
			Exp(dst, lanes(0, nan, inf, -inf, 709.79, -745.2, -745.1, 1e300, -1e300))
		}, 1, nan, inf, 0, inf, 0, 5e-324, inf, 0)
		check("Log", func(dst []float64) {
			Log(dst, lanes(1, 0, math.Copysign(0, -1), -1, -5e-324, inf, -inf, nan))
		}, 0, -inf, -inf, nan, nan, inf, nan, nan)
		check("Moneyness", func(dst []float64) {
			Moneyness(dst, lanes(103, 100, 101, 99, nan), lanes(2, 0, 0, 0, 1), 100)
		}, 1.5, 0, inf, -inf, nan)
		check("Clamp", func(dst []float64) {
			Clamp(dst, lanes(0, 4.5, 9, 9, 9, nan, 9), lanes(5, 5, 5, 5, nan, 5, 5), lanes(1, 1, 1, inf, 1, 1, nan))
		}, 4, 4.5, 6, 9, nan, nan, nan)
		spots := lanes(97, 100, 104, nan)
		check("call", func(dst []float64) { Ramp(dst, spots, 100, 1, 2) }, 10, 10, 18, nan)
		check("put", func(dst []float64) { Ramp(dst, spots, 100, -1, -2) }, 4, 10, 10, nan)
		check("digital call", func(dst []float64) { Jump(dst, spots, 100, 1, 2) }, 10, 10, 12, 10)
		check("digital put", func(dst []float64) { Jump(dst, spots, 100, -1, -2) }, 8, 10, 10, 10)

		trade := func(feePrice []float64, fee, wantFees float64) func(cost []float64) {
			return func(cost []float64) {
				turnover, fees := Trade(cost, lanes(2, -1), lanes(1, 2), lanes(100, 50), lanes(103, 54), feePrice, fee)
				requireSame(t, "turnover and fees", []float64{turnover, fees}, []float64{19 * 4, wantFees})
			}
		}
		check("Trade", trade(lanes(8, -16), 0.25, 19*14), 10+2-6, 10+12+4)
		check("Trade without fees", trade(nil, 0, 0), 10-6, 10+4)
	})
}

func TestPowerSums(t *testing.T) {
	eachSubtest(t, func(t *testing.T) {
		s1, s2, s3, largest := PowerSums(nil, 1)
		requireSame(t, "empty", []float64{s1, s2, s3, largest}, []float64{0, 0, 0, math.Inf(-1)})
		for peak := range 21 {
			x := slices.Repeat([]float64{-7}, 21)
			x[peak] = -2
			s1, s2, s3, largest = PowerSums(x, -5)
			requireSame(t, "sums", []float64{s1, s2, s3, largest}, []float64{3 - 20*2, 9 + 20*4, 27 - 20*8, -2})
		}
	})
}

func TestAtLeastKeepsEveryPatternInOrder(t *testing.T) {
	var x, want []float64
	for pattern := range 256 {
		for bit := range 8 {
			v := float64(len(x))
			if pattern>>bit&1 == 1 {
				want = append(want, v)
			} else {
				v = -1 - v
			}
			x = append(x, v)
		}
	}
	x = slices.Concat([]float64{math.NaN(), 0, -1, -1, -1, -1, -1, -1}, x, []float64{0, math.NaN()})
	want = slices.Concat([]float64{0}, want, []float64{0})
	eachSubtest(t, func(t *testing.T) {
		dst := make([]float64, len(x))
		requireSame(t, "kept", dst[:AtLeast(dst, x, 0)], want)
	})
}
