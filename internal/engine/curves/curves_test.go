package curves

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/tsum"
	"github.com/hedgelab/hedgelab/option"
)

func uncached(nu float64) *Family { return &Family{step: tsum.NewStep(nu)} }

func values(c *kernel.Curve, xs []float64) []float64 {
	out := make([]float64, len(xs))
	c.Eval(out, xs, 0, 1, 1, 0)
	return out
}

// moneynesses alternate in sign, densely over the core and thinly out to infinity.
func moneynesses(width float64) []float64 {
	xs := []float64{0, 1e-12, math.Inf(1), math.Inf(-1), 1e300, -1e40}
	for u := 0.003; u < 6; u += 0.037 {
		xs = append(xs, width*math.Sinh(u)*float64(1-len(xs)%2*2))
	}
	for z := 200.0; z < 1e15; z *= 9 {
		xs = append(xs, width*z*float64(1-len(xs)%2*2))
	}
	return xs
}

func TestCurvesMatchTheExactFunctions(t *testing.T) {
	for _, nu := range property.First(2, []float64{4.6, math.Inf(1), 2 + 1e-9, 2.05, 3, 30, 1e6}) {
		f, m := For(nu), exact.Model{Nu: nu, Sigma: 1}
		for _, n := range []int{1, 7, 252, option.MaxSteps} {
			call, digital := option.Option{Steps: n}, option.Option{Payoff: option.DigitalCall, Steps: n}
			xs := moneynesses(f.step.Sum(n).Width())
			check := func(name string, c *kernel.Curve, offset, tolerance float64, truth func(x float64) (float64, error)) {
				for i, got := range values(c, xs) {
					if want, err := truth(xs[i]); err != nil || !(math.Abs(got+offset-want) <= tolerance) {
						t.Errorf("ν=%v n=%d: %s(%g) is off by %.2g (error %v)", nu, n, name, xs[i], got+offset-want, err)
					}
				}
			}
			check("Hedge", f.Hedge(n), 0.5, 1e-6, func(x float64) (float64, error) { return m.Hedge(call, x) })
			check("DigitalHedge", f.DigitalHedge(n), 0, 1e-6, func(x float64) (float64, error) { return m.Hedge(digital, x) })
			check("TimeValue", f.TimeValue(n), 0, 1e-10, func(x float64) (float64, error) { return m.Price(call, -math.Abs(x)) })
			check("DigitalPrice", f.DigitalPrice(n), 0.5, 1e-10, func(x float64) (float64, error) { return m.Price(digital, x) })
		}
	}
}

// A curve stays right where its polynomials fail, by calling the formula for each
// point, but that would be a hundred times slower.
func TestPolynomialsCoverEveryPoint(t *testing.T) {
	for _, nu := range []float64{2 + 1e-9, 2.001, 2.05, 2.42, 3, 4.6, 9, 30, 1e6, math.Inf(1)} {
		f := uncached(nu)
		for _, n := range []int{1, 2, 3, 7, 21, 252, 2000, option.MaxSteps} {
			xs := moneynesses(f.step.Sum(n).Width())
			for name, k := range map[string]kind{
				"Hedge": hedge, "DigitalHedge": digitalHedge, "TimeValue": timeValue, "DigitalPrice": digitalPrice,
			} {
				sum, calls := f.step.Sum(n), 0
				curve := k.curve(func(x float64) float64 { calls++; return k.value(sum, x) }, sum.Width())
				values(curve, xs)
				calls = 0
				if values(curve, xs); calls > 0 {
					t.Errorf("ν=%v n=%d: %s used its formula for %d points", nu, n, name, calls)
				}
			}
		}
	}
}

func TestCurvesDoNotDependOnOrderOrConcurrency(t *testing.T) {
	const steps = 12
	xs, alone, shared := moneynesses(1), uncached(3.7), uncached(3.7)
	var want [steps][]float64
	for i := range want {
		want[i] = values(alone.Hedge(i+1), xs)
	}
	var wg sync.WaitGroup
	for worker := range 4 {
		wg.Go(func() {
			for i := range steps {
				i = (5*i + worker) % steps
				curve := shared.Hedge(i + 1)
				runtime.GC() // the curve must grow outwards without its first law
				if !slices.Equal(values(curve, xs), want[i]) || curve != shared.Hedge(i+1) {
					t.Errorf("the curve for %d steps differs", i+1)
				}
			}
		})
	}
	wg.Wait()
}

func TestCacheIsBoundedYetHoldsAReplay(t *testing.T) {
	for i := range 10 * maxFamilies {
		For(5 + float64(i))
		if size := len(cached()); size > maxFamilies {
			t.Fatalf("%d families", size)
		}
	}
	cache.curves.Store(maxCurves + 1)
	var first [100]*Family
	for i := range first {
		first[i] = For(2.1 + float64(i)/1000)
	}
	for i, f := range first {
		if For(2.1+float64(i)/1000) != f || len(cached()) != len(first) {
			t.Fatalf("family %d was lost, or stale ones kept: %d in all", i, len(cached()))
		}
	}
}

func BenchmarkSetUp(b *testing.B) {
	for _, c := range []struct {
		nu    float64
		steps int
	}{{3, 7}, {4.6, 7}, {2.05, 7}, {1e6, 7}, {4.6, 252}, {4.6, option.MaxSteps}} {
		b.Run(fmt.Sprintf("nu=%v/steps=%d", c.nu, c.steps), func(b *testing.B) {
			var f *Family
			for b.Loop() {
				f = uncached(c.nu)
				for n := range c.steps {
					f.Hedge(n + 1)
				}
			}
			with := liveBytes()
			runtime.KeepAlive(f)
			b.ReportMetric(with-liveBytes(), "B/family")
		})
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func BenchmarkLookUp(b *testing.B) {
	for i := 0; b.Loop(); i++ {
		For(3 + float64(i%100)/10).Hedge(1 + i%7)
	}
}
