package market_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// hardHestons are studies in which Euler steps, or long ones, are badly biased.
var hardHestons = []struct {
	name  string
	m     market.Heston
	years float64
}{
	{"usual month", usualHeston, 1.0 / 12},
	{"usual year", usualHeston, 1},
	{"ten years", market.Heston{Spot: 100, Vol: 0.2, Reversion: 0.5, VolOfVol: 1, Correlation: -0.9}, 10},
	{"mostly zero", market.Heston{Spot: 100, Vol: 0.1, Reversion: 1, VolOfVol: 2, Correlation: -0.9}, 0.25},
	{"absorbed", market.Heston{Spot: 100, Vol: 0.2, VolOfVol: 1, Correlation: -1}, 1},
	{"correlation 1", market.Heston{Spot: 100, Vol: 0.2, Reversion: 3, VolOfVol: 0.5, Correlation: 1}, 0.5},
	{"fast reversion", market.Heston{Spot: 100, Vol: 0.2, StartVol: 0.05, Reversion: 20, VolOfVol: 1, Correlation: -0.7}, 1},
	{"no noise", market.Heston{Spot: 100, Vol: 0.2, StartVol: 0.6, Reversion: 5, Correlation: -0.7}, 2},
	{"faint noise", market.Heston{Spot: 100, Vol: 0.2, StartVol: 0.6, Reversion: 5, VolOfVol: 1e-14, Correlation: -0.7}, 2},
}

func TestHestonPathsEarnTheirPrices(t *testing.T) {
	for _, c := range property.First(2, hardHestons) {
		t.Run(c.name, func(t *testing.T) {
			spread := c.m.Vol * math.Sqrt(c.years)
			wantFairPrices(t, c.m, market.Clock{Steps: 2, StepYears: c.years / 2}, 64_000, 100*math.Exp(-spread), 100)
		})
	}
}

func TestHestonVarianceHasItsExactMoments(t *testing.T) {
	property.SkipUnlessLong(t, "draws four million steps")
	m, clock := market.Heston{Spot: 100, Vol: 0.2, StartVol: 0.1, Reversion: 1.5, VolOfVol: 1, Correlation: -0.5}, daily(42)
	p := draw(t, m, clock, 100_000)
	v := p.each(func(i int) float64 {
		vol := p.sigma[42][i] / p.price[42][i]
		return 252 * vol * vol
	})
	decay := math.Exp(-1.5 / 6)
	mean := 0.04 + (0.01-0.04)*decay
	wantMean(t, "variance", v, mean)
	wantMean(t, "its squared deviation", p.each(func(i int) float64 { return (v[i] - mean) * (v[i] - mean) }),
		(1-decay)/1.5*(0.01*decay+0.04*(1-decay)/2))
}

// The second moment is infinite once the solution of its Riccati equation is.
func TestHestonVarianceOfThePriceExplodesOnTime(t *testing.T) {
	for _, m := range []market.Heston{
		{Spot: 100, Vol: 0.2, Reversion: 0.5, VolOfVol: 1, Correlation: 0.3},
		{Spot: 100, Vol: 0.2, Reversion: 0.1, VolOfVol: 1, Correlation: 0.95},
		{Spot: 100, Vol: 0.2, Reversion: 0.2, VolOfVol: 1, Correlation: -0.5},
	} {
		const dt = 1e-4
		years := 0.0
		for b := 0.0; b < 1e9; years += dt {
			b += dt * (1 + (2*m.Correlation*m.VolOfVol-m.Reversion)*b + m.VolOfVol*m.VolOfVol*b*b/2)
		}
		for share, want := range map[float64]bool{0.99: false, 1.01: true} {
			if open(t, m, market.Clock{Steps: 10, StepYears: share * years / 10}).InfiniteVariance != want {
				t.Errorf("%+v: at %v of %.4g years the variance should be infinite: %v", m, share, years, want)
			}
		}
	}
	if open(t, usualHeston, daily(10_000)).InfiniteVariance {
		t.Error("the usual settings never explode")
	}
}

func TestUnscoredIsTheMarketWithoutItsDrift(t *testing.T) {
	returns := []float64{0.01, -0.02, 0.04}
	heston, merton := usualHeston, usualMerton
	heston.ExcessDrift, merton.ExcessDrift = 2, 2
	for _, m := range []market.Market{
		heston, merton,
		market.GBM{Spot: 100, Vol: 0.2, ExcessDrift: 2},
		market.Gaussian{Spot: 100, Sigma: 1, ExcessDrift: 2},
		market.StudentT{Spot: 100, Sigma: 1, Nu: 5, ExcessDrift: 2},
		market.GARCH{Spot: 100, Omega: 1e-5, Alpha: 0.1, Beta: 0.8, ExcessDrift: 2},
		market.Bootstrap{Spot: 100, Returns: returns, KeepMean: true},
	} {
		twin := open(t, m, daily(3)).Unscored
		if p := open(t, twin, daily(3)); p.Drifts || p.Unscored != nil {
			t.Errorf("the twin of %T drifts", m)
		}
		wantMean(t, fmt.Sprintf("the twin of %T", m), draw(t, twin, daily(3), 10_000).price[3], 100)
		if _, keepsMean := m.(market.Bootstrap); !keepsMean {
			wantMean(t, fmt.Sprintf("%T", m), draw(t, m, daily(3), 10_000).price[3], 100*math.Exp(2*3.0/252))
		}
	}
}

// BenchmarkHestonBias reports the largest gap, in standard errors of a million
// paths, between the mean payoff and the exact price of three puts and three digitals.
func BenchmarkHestonBias(b *testing.B) {
	const count = 1 << 20
	for _, c := range hardHestons {
		b.Run(c.name, func(b *testing.B) {
			clock, worst := market.Clock{Steps: 1, StepYears: c.years}, 0.0
			process, p := open(b, c.m, clock), draw(b, c.m, clock, count)
			for _, z := range []float64{-2, -0.5, 0} {
				for _, payoff := range []option.Payoff{option.Put, option.DigitalPut} {
					o := option.Option{Payoff: payoff, Strike: 100 * math.Exp(z*c.m.Vol*math.Sqrt(c.years)), Steps: 1}
					mean, sd := stat.MeanStdDev(p.each(func(i int) float64 { return payoffAt(o, p.price[1][i]) }), nil)
					if sd > 0 {
						worst = max(worst, math.Abs(mean-priceAt(process, o, 100, p.sigma[0][0]))/sd*math.Sqrt(count))
					}
				}
			}
			b.ReportMetric(worst, "standard-errors")
		})
	}
}

// BenchmarkHedgedPathStep times the Black–Scholes hedge of a call over 84 steps.
func BenchmarkHedgedPathStep(b *testing.B) {
	const steps, count = 84, 16 * blockSize
	for name, m := range map[string]market.Market{"gbm": market.GBM{Spot: 100, Vol: 0.2}, "heston": usualHeston, "merton": usualMerton} {
		b.Run(name, func(b *testing.B) {
			s, err := sim.New(sim.Study{Market: m, Book: option.Written(option.Option{Strike: 100, Steps: steps}), Paths: count,
				Strategies: []strategy.Named{{Name: "black-scholes", Strategy: strategy.BlackScholes{}}}})
			if err != nil {
				b.Fatal(err)
			}
			worker := s.NewWorker()
			for block := int64(0); b.Loop(); block++ {
				if _, err := worker.Simulate(b.Context(), block%s.Blocks()); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*steps*blockSize), "ns/path-step")
		})
	}
}
