package tdist

import (
	"math"
	"testing"
)

var testNus = []float64{2 + 1e-9, 2.05, 3, 4.6, 30, 39.9, 40, 1000, 1e6, 1e15, 1e300, math.Inf(1)}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

func TestAgainstHighPrecision(t *testing.T) {
	for _, r := range reference {
		if got := Survival(r.nu, r.x); !near(got, r.p, 1e-12) {
			t.Errorf("Survival(%v, %v) = %v, want %v", r.nu, r.x, got, r.p)
		}
		if got := TailQuantile(r.nu, r.p); !near(got, r.x, 1e-12) {
			t.Errorf("TailQuantile(%v, %v) = %v, want %v", r.nu, r.p, got, r.x)
		}
	}
}

func TestAgainstClosedForms(t *testing.T) {
	for x := 1e-3; x < 1e30; x *= 1.05 {
		r := math.Sqrt(x*x + 2)
		gap := 2 / (r * (r + x)) // 1 − x/r
		if got, want := Survival(4, x), gap*gap*(3-gap)/4; !near(got, want, 1e-13) {
			t.Fatalf("Survival(4, %v) = %v, want %v", x, got, want)
		}
		if got, want := Survival(1e22, x), math.Erfc(x/math.Sqrt2)/2; x < 30 && !near(got, want, 1e-12) {
			t.Fatalf("Survival(1e22, %v) = %v, want %v", x, got, want)
		}
	}
}

func TestQuantileInvertsSurvival(t *testing.T) {
	for _, nu := range testNus {
		for p := 0.999; p > 1e-300; p *= max(0.1, min(0.9, p*1e20)) {
			if got := Survival(nu, TailQuantile(nu, p)); !near(got, p, 1e-12) {
				t.Fatalf("ν = %v: %v comes back as %v", nu, p, got)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	inf := math.Inf(1)
	for _, nu := range testNus {
		for _, limit := range [][2]float64{{0, 0.5}, {inf, 0}, {-inf, 1}} {
			x, p := limit[0], limit[1]
			if Survival(nu, x) != p || TailQuantile(nu, p) != x {
				t.Errorf("ν = %v: Survival(%v) = %v and TailQuantile(%v) = %v", nu, x, Survival(nu, x), p, TailQuantile(nu, p))
			}
		}
		if p, x := Survival(nu, math.MaxFloat64), TailQuantile(nu, 5e-324); p != 0 || !(x > 38 && x < inf) {
			t.Errorf("ν = %v: the ends of the float range give %v and %v", nu, p, x)
		}
	}
	nan := math.NaN()
	for i, got := range []float64{
		Survival(2, 1), Survival(nan, 1), Survival(3, nan),
		TailQuantile(2, 0.1), TailQuantile(3, nan), TailQuantile(3, -0.1), TailQuantile(3, 1.1),
	} {
		if !math.IsNaN(got) {
			t.Errorf("bad arguments %d give %v, want NaN", i, got)
		}
	}
}
