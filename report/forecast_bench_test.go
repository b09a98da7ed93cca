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

// withImplied adds a made-up implied volatility, which wanders about the realised one.
func withImplied(r *market.Replay) *market.Replay {
	h := r.History()
	implied := make([]float64, len(h.Prices))
	for row := range implied {
		implied[row] = r.Vol(max(row, h.Lookback)) * math.Sqrt(252) * math.Exp(0.2+0.4*math.Sin(float64(row)/17))
		if h.Changes == market.Absolute {
			implied[row] /= h.Prices[row]
		}
	}
	return r.WithImplied(implied)
}

// BenchmarkBacktest is mostly the VaR forecasts.
func BenchmarkBacktest(b *testing.B) {
	plain := replayStudy(b, sp500(b))
	history := sp500(b)
	history.FitNu = true
	fitted, put, straddle := replayStudy(b, history), plain, plain
	fitted.Book, fitted.Cost = written(option.Call, 102, 7), 0.001
	fitted.Strategies = append([]strategy.Named{{Name: "student-t", Strategy: strategy.StudentT{}}}, threeHedges[1:]...)
	put.Book, put.Cost = written(option.Put, 100, 63), 0.001
	straddle.Market, straddle.Book, straddle.Cost = withImplied(plain.Market.(*market.Replay)), written(option.Straddle, 100, 21), 0.0005
	straddle.Strategies = []strategy.Named{{Name: "implied", Strategy: strategy.AtImplied{Strategy: strategy.BlackScholes{}}}}
	for name, study := range map[string]sim.Study{"plain": plain, "fitted": fitted, "put": put, "straddle": straddle} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run(b, study, report.Options{Backtest: true})
			}
		})
	}
}
