package report_test

import (
	"math"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// The expected values in this file were computed independently of this project.

func TestThePapersExperiment(t *testing.T) {
	type row struct{ variance, var95, es95, var99, es99 float64 }
	for _, c := range []struct {
		market  market.Market
		premium float64
		rows    []row
	}{
		{market.StudentT{Spot: 100, Sigma: 1, Nu: 3}, 0.9607033863, []row{
			{0.5300753413, 0.980, 1.996, 2.400, 4.24}, {0.5466148712, 0.973, 2.065, 2.507, 4.45}, {2.5770490035, 3.047, 4.795, 5.605, 8.14},
		}},
		{market.Gaussian{Spot: 100, Sigma: 1}, 1.0555020614, []row{
			{0.1091832576, 0.556, 0.788, 0.929, 1.166}, {2.3859153984, 3.296, 4.402, 5.099, 5.995},
		}},
	} {
		study := paperStudy(1_000_000)
		study.Market, study.Strategies = c.market, threeHedges[3-len(c.rows):]
		r := run(t, study, report.Options{Levels: []float64{0.95, 0.99}})
		near(t, "premium", r.Premium, c.premium, 1e-9)
		for i, want := range c.rows {
			s := r.Strategies[i]
			near(t, s.Name+" exact variance", *s.ExactVariance, want.variance, 1e-7*want.variance)
			within(t, s.Name+" variance", s.Variance, want.variance, 0)
			within(t, s.Name+" mean", s.Mean, c.premium, 0)
			within(t, s.Name+" VaR 95", s.Tail[0].ValueAtRisk, want.var95, 0.002)
			within(t, s.Name+" ES 95", s.Tail[0].ExpectedShortfall, want.es95, 0.002)
			within(t, s.Name+" VaR 99", s.Tail[1].ValueAtRisk, want.var99, 0.002)
			within(t, s.Name+" ES 99", s.Tail[1].ExpectedShortfall, want.es99, 0.02)
		}
	}
}

func TestFewPathsRankTheTwoHedges(t *testing.T) {
	c := run(t, paperStudy(20_000), report.Options{}).Comparisons[0]
	within(t, "difference", c.VarianceDifference, 0.5466148712-0.5300753413, 0)
	if c.IsNoise() || c.Name != "gaussian" || c.Against != "student-t" {
		t.Errorf("got %+v", c)
	}
}

func TestDigitals(t *testing.T) {
	for _, c := range []struct{ nu, spot, price, variance float64 }{{3, 100, 0.5, 0.09622343}, {5, 101, 0.6545983854, 0.06160573}} {
		r := run(t, sim.Study{
			Market: market.StudentT{Spot: c.spot, Sigma: 1, Nu: c.nu}, Book: written(option.DigitalCall, 100, 7),
			Strategies: []strategy.Named{{Name: "optimal", Strategy: strategy.StudentT{}}, threeHedges[2]}, Paths: 200_000,
		}, report.Options{})
		near(t, "premium", r.Premium, c.price, 1e-9)
		near(t, "optimal variance", r.Strategies[0].Variance.Value, c.variance, 1e-8)
		within(t, "mean", r.Strategies[0].Mean, c.price, 0)
		within(t, "unhedged variance", r.Strategies[1].Variance, c.price*(1-c.price), 0)
	}
}

func TestOneStepHorizon(t *testing.T) {
	study := paperStudy(400_000)
	study.Horizon, study.Strategies = 1, threeHedges[2:]
	s := run(t, study, report.Options{Levels: []float64{0.99}}).Strategies[0]
	within(t, "VaR", s.Tail[0].ValueAtRisk, 1.824191, 0)
	within(t, "mean", s.Mean, 0.9607033863, 0)
}

func TestBlackScholesMarket(t *testing.T) {
	for _, c := range []struct {
		hedge                strategy.Strategy
		steps                int
		maturity, rate, cost float64
		mean, spread, fees   float64
	}{
		{strategy.BlackScholes{}, 21, 1.0 / 12, 0.05, 0, 2.512, 0.426, 0},
		{strategy.BlackScholes{}, 84, 1.0 / 12, 0.05, 0, 2.512, 0.217, 0},
		{strategy.BlackScholes{}, 63, 0.25, 0, 0.002, 4.696, 0.502, 0.709},
		{strategy.Leland{}, 63, 0.25, 0, 0.002, 4.669, 0.469, 0.682},
		{strategy.WhalleyWilmott{Aversion: 1}, 63, 0.25, 0, 0.002, 4.357, 0.781, 0.369},
	} {
		const paths, doubt = 100_000, 0.002
		r := run(t, sim.Study{
			Market: market.GBM{Spot: 100, Vol: 0.2}, Book: written(option.Call, 100, c.steps),
			Strategies: []strategy.Named{{Name: "hedge", Strategy: c.hedge}}, Paths: paths, Maturity: c.maturity, Rate: c.rate, Cost: c.cost,
		}, report.Options{})
		s := r.Strategies[0]
		within(t, "mean", s.Mean, c.mean, doubt)
		within(t, "variance", s.Variance, c.spread*c.spread, 2*c.spread*doubt)
		// Fees vary from path to path by less than their mean.
		near(t, "fees", s.MeanFees, c.fees, 4*c.fees/math.Sqrt(paths)+doubt)
		if c.cost == 0 {
			near(t, "QuantLib's premium", r.Premium, 2.51207, 5e-6)
		}
	}
}
