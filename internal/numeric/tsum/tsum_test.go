package tsum

import (
	"fmt"
	"math"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

type quantities [6]float64

func everything(s *Sum, x float64) quantities {
	return quantities{
		s.Plain.At(Density, x), s.Plain.At(Tail, x),
		s.Tilted.At(Density, x), s.Tilted.At(Tail, x),
		s.TimeValue(x), s.SecondMoment(x),
	}
}

func agree(t *testing.T, label string, got, want quantities, relative float64) {
	t.Helper()
	names := []string{"density", "tail", "tilted density", "tilted tail", "time value", "second moment"}
	for i, name := range names {
		if !(math.Abs(got[i]-want[i]) <= relative*want[i]+1e-280) {
			t.Errorf("%s: %s = %.15g, want %.15g (off by %.2g of it)", label, name, got[i], want[i], got[i]/want[i]-1)
		}
	}
}

// distances cover the core, the change from a Gaussian to a power tail, and the far tail.
func distances(width float64) []float64 {
	xs := []float64{0, 1e-9 * width, 9.9e9, 1.1e10, 1e30}
	for z := 0.04; z < 60; z *= 1.23 {
		xs = append(xs, z*width)
	}
	for z := 60.0; z < 1e8; z *= 7 {
		xs = append(xs, z*width)
	}
	return xs
}

// byRay keeps an odd ν from taking the closed forms.
func byRay(s *Sum) *Sum {
	s.Plain.method, s.Tilted.method = newRayLaw(&s.Plain), newRayLaw(&s.Tilted)
	return s
}

func withinNoise(t *testing.T, label string, s *Sum, x float64, want quantities) {
	t.Helper()
	for i, law := range []*Law{&s.Plain, &s.Tilted} {
		for _, order := range []Order{Density, Tail} {
			got, noise := law.Quick(order, x)
			if off := math.Abs(got - want[2*i+int(order)]); x < asymptoteFrom && !(off <= noise) {
				t.Errorf("%s: law %d, order %d is off by %.2g, above its bound %.2g", label, i, order, off, noise)
			}
		}
	}
}

func TestAgainstThePapersSumsInHighPrecision(t *testing.T) {
	for nu, lengths := range property.Pick(map[int][]int{3: {1, 7}, 5: {32}, 21: {1}}, map[int][]int{
		3: {1, 7, 63, 150}, 5: {3, 32}, 7: {25}, 11: {12}, 21: {1, 8}, 51: {3}, 127: {2}, 901: {1},
	}) {
		for _, n := range lengths {
			exact, step := newOracle(nu, n), NewStep(float64(nu))
			for _, x := range distances(step.width(n)) {
				want, label := exact.at(x), fmt.Sprintf("ν=%d n=%d x=%g, ", nu, n, x)
				for method, sum := range map[string]*Sum{"default": step.Sum(n), "ray": byRay(step.Sum(n))} {
					agree(t, label+method, everything(sum, x), want, 1e-10)
					withinNoise(t, label+method, sum, x, want)
				}
			}
		}
	}
}

// awkwardNus include both sides of every change of method.
func awkwardNus() []float64 {
	return []float64{
		2 + 1e-9, 2.001, 2.05, 2.3, 2.5, 2.51, 2.99, 3.01, 4 - 1e-9, 4, 4 + 1e-9, 4.6, 6, 9.3,
		30, 77.7, 121.9, 122, 500.5, 3000, 9400, 16000, 2e4, 1e6, 1e12,
	}
}

// tDensity is the density of a t variable with scale a.
func tDensity(nu, a, x float64) float64 {
	logNorm := lgamma((nu+1)/2) - lgamma(nu/2)
	if half := nu / 2; nu > 1000 { // the difference above has lost digits
		logNorm = math.Log(half)/2 - 1/(8*half) + 1/(192*half*half*half)
	}
	return math.Exp(logNorm-(nu+1)/2*math.Log1p(x*x/(a*a))) / (a * math.SqrtPi)
}

func TestOneStepIsTheTDensity(t *testing.T) {
	for _, nu := range awkwardNus() {
		sum, a := NewStep(nu).Sum(1), math.Sqrt(nu-2)
		for _, x := range distances(sum.Width()) {
			got := quantities{0: sum.Plain.At(Density, x), 2: sum.Tilted.At(Density, x)}
			want := quantities{0: tDensity(nu, a, x), 2: tDensity(nu-2, a, x)}
			agree(t, fmt.Sprintf("ν=%v x=%g", nu, x), got, want, 1e-10)
		}
	}
}

// outwards integrates f from x to +∞, as far as a power of at least 1.05 needs.
func outwards(f func(float64) Pair, x, scale, tolerance float64) (total Pair) {
	for from := 0.0; from < 600; from++ {
		part := Integrate(func(u float64) Pair {
			value, jacobian := f(x+scale*math.Expm1(u)), scale*math.Exp(u)
			return Pair{value[0] * jacobian, value[1] * jacobian}
		}, from, from+1, tolerance)
		if total = total.Plus(part); part[0] <= 1e-16*total[0] && part[1] <= 1e-16*total[1] {
			break
		}
	}
	return total
}

func TestEachOrderIsTheIntegralOfTheLast(t *testing.T) {
	for _, nu := range []float64{2.1, 4, 14.2, 700, math.Inf(1)} {
		for _, n := range property.First(1, []int{252, 2, 10_000}) {
			sum := NewStep(nu).Sum(n)
			for _, z := range []float64{0, 2.2, 5, 11, 30} {
				x := z * sum.Width()
				got := everything(sum, x)
				tails := outwards(func(y float64) Pair {
					return Pair{sum.Plain.At(Density, y), sum.Tilted.At(Density, y)}
				}, x, sum.Width()/(1+z), 1e-13*got[1])
				moments := outwards(func(y float64) Pair {
					return Pair{sum.Plain.At(Tail, y), 2 * sum.TimeValue(y)}
				}, x, sum.Width()/(1+z), 1e-13*got[4])
				want := quantities{got[0], tails[0], got[2], tails[1], moments[0], moments[1]}
				agree(t, fmt.Sprintf("ν=%v n=%d x=%g", nu, n, x), got, want, 1e-10)
			}
		}
	}
}

func TestRayAndContourAgreeWithinTheStatedNoise(t *testing.T) {
	for _, nu := range awkwardNus()[5:] {
		for _, n := range property.First(1, []int{7, 1, 252, 10_000}) {
			sum := NewStep(nu).Sum(n)
			for z := 3.0; z < 1e4; z *= 1.31 {
				x := z * sum.Width()
				var want quantities
				for i, law := range []*Law{&sum.Plain, &sum.Tilted} {
					want[2*i], want[2*i+1] = law.refined(Density, x), law.refined(Tail, x)
				}
				withinNoise(t, fmt.Sprintf("ν=%v n=%d x=%g", nu, n, x), sum, x, want)
			}
		}
	}
}

// Near x = n·a/2 the saddle point vanishes, and the phase winds most along the contour.
func TestContourWhereItWinds(t *testing.T) {
	for _, nu := range []float64{2.05, 2.51, 3.4} {
		step := NewStep(nu)
		for _, n := range []int{60, 130, 252, 500} {
			law := &step.Sum(n).Plain
			for share := 0.3; share < 0.9; share += 0.02 {
				x := share * float64(n) * step.a
				quick, noise := law.Quick(Density, x)
				if off := math.Abs(law.refined(Density, x) - quick); !(off <= noise) {
					t.Errorf("ν=%v n=%d x=%g: off by %.2g, above %.2g", nu, n, x, off, noise)
				}
			}
		}
	}
}

func TestNoSeamAtTheAsymptoteOrTheGaussian(t *testing.T) {
	for _, n := range []int{1, 7, 10_000} {
		for _, nu := range awkwardNus() {
			sum := NewStep(nu).Sum(n)
			inside := everything(sum, math.Nextafter(asymptoteFrom, 0))
			agree(t, fmt.Sprintf("ν=%v n=%d", nu, n), inside, everything(sum, asymptoteFrom), 1e-10)
			agree(t, fmt.Sprintf("ν=%v n=%d at +Inf", nu, n), everything(sum, math.Inf(1)), quantities{}, 0)
		}
		almost, gaussian := NewStep(0.99*gaussianFrom).Sum(n), NewStep(math.Inf(1)).Sum(n)
		for _, x := range distances(gaussian.Width()) {
			agree(t, fmt.Sprintf("n=%d x=%g", n, x), everything(almost, x), everything(gaussian, x), 1e-10)
		}
	}
}

func TestResultsDoNotDependOnEarlierCalls(t *testing.T) {
	used := NewStep(8.4).Sum(30)
	for _, x := range distances(used.Width()) {
		if got, want := everything(used, x), everything(NewStep(8.4).Sum(30), x); got != want {
			t.Errorf("x=%g: %v after other calls, %v afresh", x, got, want)
		}
	}
}
