package market_test

import (
	"fmt"
	"testing"

	"github.com/hedgelab/hedgelab/market"
)

func meanSigma(p *market.Process, price, sigma float64, steps int) float64 {
	dst := []float64{sigma}
	p.MeanSigma(dst, []float64{price}, dst, steps)
	return dst[0]
}

func TestMeanSigmaIsFromTheAverageSimulatedVariance(t *testing.T) {
	const steps = 30
	for _, beta := range []float64{0, 0.8, 0.95, 1} {
		m := market.GARCH{Spot: 50, Omega: 1e-5, Alpha: 0.05, Beta: beta, StartVariance: 4e-4}
		p := draw(t, m, daily(steps), 20_000)
		average := p.each(func(i int) (sum float64) {
			for k := range steps {
				vol := p.sigma[k][i] / p.price[k][i]
				sum += vol * vol / steps
			}
			return sum
		})
		process := open(t, m, daily(1))
		want := meanSigma(process, 50, 1, steps) / 50
		wantMean(t, fmt.Sprint("beta ", beta), average, want*want)
		wantClose(t, "σ over one step", meanSigma(process, 50, 1, 1), 1, 1e-15)
	}
}

func TestMeanSigmaAtItsLimits(t *testing.T) {
	calm := open(t, market.GARCH{Spot: 100, Omega: 2e-6, Alpha: 0.08, Beta: 0.9}, daily(1))
	wantClose(t, "σ from the long-run level", meanSigma(calm, 100, 1, 10_000), 1, 1e-12)
	wild := open(t, market.GARCH{Spot: 100, Omega: 1e-5, Alpha: 1, Beta: 1, StartVariance: 1e-4}, daily(1))
	wantClose(t, "an exploding σ", meanSigma(wild, 100, 1, 10_000), 1000, 1e-12)
	wantClose(t, "σ at a price of zero", meanSigma(wild, 0, 0, 10_000), 0, 0)
}

func TestGARCHPriceHasAVarianceOnlyForNuAboveTwiceTheSteps(t *testing.T) {
	for _, c := range []struct {
		alpha, nu float64
		steps     int
		want      bool
	}{
		{0.1, 3, 1, false}, {0.1, 4, 2, true}, {0.1, 4.1, 2, false}, {0.1, 14, 7, true}, {0.1, 15, 7, false},
		{0, 3, 21, false}, {0.1, 0, 252, false},
	} {
		m := market.GARCH{Spot: 100, Omega: 1e-5, Alpha: c.alpha, Beta: 0.8, Nu: c.nu}
		if open(t, m, daily(c.steps)).InfiniteVariance != c.want {
			t.Errorf("%+v", c)
		}
	}
}
