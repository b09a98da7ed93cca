package kernel

import (
	"math"
	"testing"
)

func bell(x float64) float64 { return 0.4 * math.Exp(-x*x/2) }

// singleArguments cover the single table closely, and cross its end.
func singleArguments() []float64 {
	x := []float64{0, math.Inf(1), math.Inf(-1), 1e300}
	for v := 1e-4; v < 300; v *= 1.0005 {
		x = append(x, v, -v)
	}
	for _, end := range []float64{127.25, 127.5} {
		for v := -1e-4; v < 1e-4; v += 1e-6 {
			x = append(x, end+v)
		}
	}
	return x
}

func TestSingleCurvesKeepTheirTolerance(t *testing.T) {
	x := singleArguments()
	for name, c := range map[string]struct {
		f      func(float64) float64
		parity Parity
	}{"fat": {slowStep, Odd}, "bell": {bell, Even}} {
		double, single := NewCurve(c.f, c.parity, 1, 5e-8), NewCurve(c.f, c.parity, 1, 5e-8).InSingle()
		if single.single == nil {
			t.Fatalf("%s has no single table", name)
		}
		eachSubtest(t, func(t *testing.T) {
			got, want, alone := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
			single.Eval(got, x, 0, 1, 1, 0)
			double.Eval(want, x, 0, 1, 1, 0)
			for i := range x {
				exact := math.IsInf(x[i], 0) || x[i] == 0 && c.parity == Odd
				if !(math.Abs(got[i]-want[i]) <= SingleTolerance) || exact && got[i] != want[i] {
					t.Fatalf("%s(%v) is %v in single precision and %v in double", name, x[i], got[i], want[i])
				}
				single.Eval(alone[i:i+1], x[i:], 0, 1, 1, 0)
			}
			requireSame(t, name+" lane by lane", alone, got)
		})
	}
}

func TestACurveTooLargeForSinglePrecisionStaysInDouble(t *testing.T) {
	large := func(x float64) float64 { return 100 * bell(x) }
	x := singleArguments()
	got, want := make([]float64, len(x)), make([]float64, len(x))
	NewCurve(large, Even, 1, 5e-8).InSingle().Eval(got, x, 0, 1, 1, 0)
	NewCurve(large, Even, 1, 5e-8).Eval(want, x, 0, 1, 1, 0)
	requireSame(t, "values", got, want)
}
