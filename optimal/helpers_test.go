package optimal_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/optimal"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

var (
	gbm    = market.GBM{Spot: 100, Vol: 0.2}
	merton = market.Merton{Spot: 100, Vol: 0.15, JumpRate: 1, JumpMean: -0.1, JumpVol: 0.1}
	heston = market.Heston{Spot: 100, Vol: 0.2, Reversion: 2, VolOfVol: 0.6, Correlation: -0.7}
	garch  = market.GARCH{Spot: 100, Omega: 2e-6, Alpha: 0.1, Beta: 0.885}

	variance = report.Objective{}
)

func meanVariance(aversion float64) report.Objective {
	return report.Objective{Kind: report.MeanVariance, Aversion: aversion}
}

func entropic(aversion float64) report.Objective {
	return report.Objective{Kind: report.Entropic, Aversion: aversion}
}

func shortfall(level float64) report.Objective {
	return report.Objective{Kind: report.ES, Level: level}
}

func written(payoff option.Payoff, strike float64, steps int) option.Book {
	return option.Written(option.Option{Payoff: payoff, Strike: strike, Steps: steps})
}

func row(quantity float64, payoff option.Payoff, strike float64, steps int) option.Position {
	return option.Position{Option: option.Option{Payoff: payoff, Strike: strike, Steps: steps}, Quantity: quantity}
}

func withBarrier(book option.Book, kind option.BarrierKind, level float64) option.Book {
	book[0].Barrier = option.Barrier{Kind: kind, Level: level}
	return book
}

func solve(t testing.TB, study sim.Study, objective report.Objective) *optimal.Solution {
	t.Helper()
	solution, err := optimal.Solve(t.Context(), study, objective, optimal.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

// score runs a strategy, then the study's own. With no premium, a loss is a cost.
func score(t testing.TB, study sim.Study, objective report.Objective, first strategy.Strategy) *report.Result {
	t.Helper()
	study.Strategies, study.Premium = append([]strategy.Named{{Name: "optimal", Strategy: first}}, study.Strategies...), new(0.0)
	result, err := report.Run(t.Context(), study, report.Options{Objective: objective})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func standardError(e report.Estimate) float64 {
	if e.Low == nil {
		return math.NaN()
	}
	return (*e.High - *e.Low) / (2 * 1.96)
}

// costs returns a strategy's cost on each path.
func costs(t testing.TB, study sim.Study, s strategy.Strategy) []float64 {
	t.Helper()
	study.Strategies, study.Premium = []strategy.Named{{Name: "only", Strategy: s}}, new(0.0)
	var all []float64
	err := sim.Run(t.Context(), study, func(b *sim.Block) error {
		all = append(all, b.Outcomes[0].Cost...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func sp500(t testing.TB) (prices, returns []float64) {
	t.Helper()
	series, err := datasets.Read(t.Context(), datasets.Sample, datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	prices = series.Values
	for i, price := range prices[1:] {
		returns = append(returns, price/prices[i]-1)
	}
	return prices, returns
}

func replayOf(t testing.TB, h market.History) *market.Replay {
	t.Helper()
	replay, err := market.NewReplay(t.Context(), h)
	if err != nil {
		t.Fatal(err)
	}
	return replay
}

// fileOf saves a market's paths, and returns the half to score.
func fileOf(t testing.TB, m market.Market, paths int64, steps int) market.Paths {
	t.Helper()
	s, err := sim.New(sim.Study{Market: m, Book: written(option.Call, 100, steps), Paths: paths, Seed: 99,
		Strategies: []strategy.Named{{Name: "unhedged", Strategy: strategy.Unhedged{}}}})
	if err != nil {
		t.Fatal(err)
	}
	file := market.Paths{Prices: make([][]float64, steps+1)}
	err = s.Paths(t.Context(), func(now *sim.Present) error {
		file.Prices[now.Step] = append(file.Prices[now.Step], now.Rows[0].Spot...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	_, scored := file.Halves()
	return scored
}

// hidden is a market whose type and law the solver cannot see.
type hidden struct{ market.Market }

func (h hidden) Open(clock market.Clock) (*market.Process, error) {
	process, err := h.Market.Open(clock)
	if err != nil {
		return nil, err
	}
	return &market.Process{NewStepper: process.NewStepper}, nil
}

// regimes is calm until a fall, and then wild for some weeks.
var regimes = market.Func{Spot: 100, Sigma: 0.8, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
	vol, shock := sigma/price, r.NormFloat64()
	price *= math.Exp(vol*shock - vol*vol/2)
	switch {
	case shock < -1.8:
		vol = 0.025
	case r.Float64() < 0.05:
		vol = 0.008
	}
	return price, vol * price
}}
