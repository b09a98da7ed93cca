package optimal_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// lognormalFile has paths whose volatility is a function of the step and the price.
func lognormalFile(steps int, vol func(step int, price float64) float64) market.Paths {
	const paths = 40_000
	r, file := rand.New(rand.NewPCG(3, 4)), market.Paths{Prices: make([][]float64, steps+1)}
	for range paths {
		price := 100.0
		for step := range file.Prices {
			file.Prices[step] = append(file.Prices[step], price)
			v := vol(step, price)
			price *= math.Exp(v*r.NormFloat64() - v*v/2)
		}
	}
	_, scored := file.Halves()
	return scored
}

func TestLearnsOfAnEventOnOneDate(t *testing.T) {
	const steps, calm, wild = 8, 0.01, 0.04
	study := sim.Study{Book: written(option.Call, 101, steps), Market: lognormalFile(steps, func(step int, _ float64) float64 {
		if step == 5 {
			return wild
		}
		return calm
	})}
	informed := strategy.Func(func(s strategy.State) float64 {
		total := calm * calm * float64(s.StepsLeft)
		if s.Step <= 5 {
			total += wild*wild - calm*calm
		}
		return math.Erfc(-(math.Log(s.Spot/s.Strike)+total/2)/math.Sqrt(2*total)) / 2
	})
	study.Strategies = []strategy.Named{{Name: "informed", Strategy: informed}, {Name: "black-scholes", Strategy: strategy.BlackScholes{}}}
	result := score(t, study, variance, solve(t, study, variance).Strategy)
	if d := result.Comparisons[0].VarianceDifference; d.Value < -4*standardError(d) {
		t.Errorf("the delta that knows of the event is better by %v ± %v", -d.Value, standardError(d))
	}
	if d := result.Comparisons[1].VarianceDifference; !(d.Value > 4*standardError(d)) {
		t.Errorf("the plain delta is worse by only %v ± %v", d.Value, standardError(d))
	}
}

// The file hides how σ depends on the price, and the market shows it.
func TestLearnsASkewFromPricesAlone(t *testing.T) {
	property.SkipUnlessLong(t, "it fits two models to millions of moves")
	const steps = 10
	vol := func(_ int, price float64) float64 { return 0.012 * math.Pow(100/price, 6) }
	shown := market.Func{Spot: 100, Sigma: 1.2, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
		v := sigma / price
		price *= math.Exp(v*r.NormFloat64() - v*v/2)
		return price, price * min(vol(0, price), 0.2)
	}}
	study := sim.Study{Market: shown, Book: written(option.Put, 100, steps), Paths: 100_000}
	ofFile := study
	ofFile.Market = lognormalFile(steps, vol)
	of := func(s strategy.Strategy) float64 { return stat.Variance(costs(t, study, s), nil) }
	delta, fromMarket, fromFile := of(strategy.BlackScholes{Vol: 0.012 * math.Sqrt(252)}), of(solve(t, study, variance).Strategy), of(solve(t, ofFile, variance).Strategy)
	if gain := delta - fromMarket; gain < 0.03*delta || delta-fromFile < 0.9*gain {
		t.Errorf("variances: delta %v, solved from the market %v, solved from the file %v", delta, fromMarket, fromFile)
	}
}

func TestReplicatesOnATree(t *testing.T) {
	property.SkipUnlessLong(t, "it fits a model to two million moves")
	coin := market.Func{Spot: 100, Sigma: 1, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
		return price + float64(2*r.IntN(2)-1), sigma
	}}
	study := sim.Study{Market: coin, Book: written(option.Call, 100, 6), Paths: 1000}
	// The mean payoff of six tosses is 15/16.
	if mean, deviation := stat.MeanStdDev(costs(t, study, solve(t, study, variance).Strategy), nil); math.Abs(mean-15.0/16) > 0.005 || deviation > 0.02 {
		t.Errorf("cost %v ± %v", mean, deviation)
	}
}
