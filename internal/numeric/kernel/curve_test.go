package kernel

import (
	"math"
	"slices"
	"sync"
	"testing"
)

// slowStep is odd, and nears ½ as slowly as the hedge does at ν = 2.05.
func slowStep(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.Copysign(0.5, x)
	}
	r := math.Hypot(1, x)
	return x / r * (0.5 - 0.25*math.Pow(r, -0.05))
}

func bump(x float64) float64 { return math.Pow(1+x*x, -1.3) }

func normal(x float64) float64 { return math.Erfc(-x/math.Sqrt2)/2 - 0.5 }

// wholeLine is dense near 0, and has several points in each piece out to the largest float.
func wholeLine(width float64) []float64 {
	x := []float64{math.Inf(1), math.MaxFloat64, 5e-324}
	for v := 0.0; v < 10; v += 0.001 {
		x = append(x, v*width)
	}
	for v := 10 * width; v < math.MaxFloat64; v *= 1.0 + min(0.1, 0.001*math.Log(v/width)) {
		x = append(x, v)
	}
	for _, v := range x {
		x = append(x, -v)
	}
	return x
}

func requireWithin(t *testing.T, c *Curve, f func(float64) float64, x []float64, tolerance float64) {
	t.Helper()
	got := make([]float64, len(x))
	c.Eval(got, x, 0, 1, 1, 0)
	for i, v := range x {
		if !(math.Abs(got[i]-f(v)) <= tolerance) {
			t.Fatalf("%s: at %v the curve is %v, want %v within %v", Name(), v, got[i], f(v), tolerance)
		}
	}
}

func TestCurveMeetsItsToleranceOnTheWholeLine(t *testing.T) {
	for _, test := range []struct {
		name         string
		f            func(float64) float64
		parity       Parity
		scale, width float64
	}{
		{"normal", normal, Odd, 1, 1},
		{"slow step", slowStep, Odd, 1, 1},
		{"bump", bump, Even, 1, 1},
		{"wide step", slowStep, Odd, 100, 100},
		{"narrow bump", bump, Even, 1e-3, 1e-3},
		{"width too large", slowStep, Odd, 0.2, 1},
		{"width too small", normal, Odd, 300, 1},
	} {
		t.Run(test.name, func(t *testing.T) {
			f := func(x float64) float64 { return test.f(x / test.scale) }
			x := wholeLine(test.width)
			for _, tolerance := range []float64{5e-8, 1e-10, 1e-12} {
				c := NewCurve(f, test.parity, test.width, tolerance)
				if c.near.unfit != 0 {
					t.Errorf("pieces %016b miss a tolerance of %v", c.near.unfit, tolerance)
				}
				eachImplementation(func() { requireWithin(t, c, f, x, tolerance) })
			}
		})
	}
}

func TestCurveStaysRightWhereNoPolynomialFits(t *testing.T) {
	kinked := func(x float64) float64 { return max(-1.1, min(x, 1.1)) }
	c := NewCurve(kinked, Odd, 1, 1e-9)
	eachSubtest(t, func(t *testing.T) { requireWithin(t, c, kinked, wholeLine(1), 1e-9) })
}

func TestNormalCDF(t *testing.T) {
	eachSubtest(t, func(t *testing.T) {
		requireWithin(t, NormalCDF(), normal, wholeLine(1), 2e-8)
		x := []float64{0, math.Inf(1), math.Inf(-1), 1e9, -1e9, math.NaN()}
		got := make([]float64, len(x))
		NormalCDF().Eval(got, x, 0, 1, 1, 0.5)
		requireSame(t, "Φ", got, []float64{0.5, 1, 0, 1, 0, math.NaN()})
	})
}

func TestOddCurveIsZeroAtZero(t *testing.T) {
	eachSubtest(t, func(t *testing.T) {
		for _, tolerance := range []float64{1, 1e-3, 5e-8, 1e-12} {
			requireWithin(t, NewCurve(slowStep, Odd, 0.7, tolerance), slowStep, make([]float64, 33), 0)
		}
	})
}

func TestEvalShiftsAndScales(t *testing.T) {
	c := NewCurve(slowStep, Odd, 1, 1e-10)
	eachSubtest(t, func(t *testing.T) {
		o, _ := newOperands(100, 1, 0)
		c.Eval(o.dst, o.in[0], 2, -0.3, 4, 7)
		for i, x := range o.in[0] {
			if want := 7 + 4*slowStep((x-2)*-0.3); !(math.Abs(o.dst[i]-want) <= 4e-10) {
				t.Fatalf("at %v: got %v, want %v", x, o.dst[i], want)
			}
		}
	})
}

func TestCurveAsksForFewPointsAtFixedMultiplesOfWidth(t *testing.T) {
	multiples := func(width float64) (asked []float64) {
		c := NewCurve(func(x float64) float64 {
			asked = append(asked, x/width)
			return normal(x / width)
		}, Odd, width, 5e-8)
		if degree := len(c.near.rows) - 1; degree > 8 {
			t.Errorf("degree %d, want at most 8", degree)
		}
		return asked
	}
	asked := multiples(1)
	if len(asked) > 162 || slices.Min(asked) < 0 {
		t.Errorf("asked for %d points from %v up", len(asked), slices.Min(asked))
	}
	requireSame(t, "multiples", multiples(8), asked)
}

func TestFarPiecesDoNotDependOnWhoBuildsThem(t *testing.T) {
	x := wholeLine(1)
	want := make([]float64, len(x))
	NewCurve(slowStep, Odd, 1, 5e-8).Eval(want, x, 0, 1, 1, 0)

	shared := NewCurve(slowStep, Odd, 1, 5e-8)
	slices.Reverse(x)
	slices.Reverse(want)
	var results [4][]float64
	var workers sync.WaitGroup
	for i := range results {
		results[i] = make([]float64, len(x))
		workers.Go(func() { shared.Eval(results[i], x, 0, 1, 1, 0) })
	}
	workers.Wait()
	for _, got := range results {
		requireSame(t, "values", got, want)
	}
}
