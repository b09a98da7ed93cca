package report

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/forecast"
	"github.com/hedgelab/hedgelab/internal/numeric/breach"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
)

// backtest adds a VaR backtest to every tail of a replay's result.
func backtest(ctx context.Context, r *Result, study sim.Study, replay *market.Replay, opt Options, progress func(float64)) error {
	separate := replay.WithStride(cmp.Or(study.Horizon, study.Book.Steps()))
	study.Market, study.Paths = separate, 0

	var premiums []float64
	costs := make([][]float64, len(study.Strategies))
	err := sim.Run(ctx, study, func(b *sim.Block) error {
		premiums = append(premiums, b.Premium...)
		for i, o := range b.Outcomes {
			costs[i] = append(costs[i], o.Cost...)
		}
		return nil
	})
	if err != nil {
		return err
	}
	quantiles, err := forecast.CostQuantiles(ctx, study, opt.Levels, progress)
	if err != nil {
		return err
	}

	for i := range r.Strategies {
		for l, level := range opt.Levels {
			limits := quantiles[i*len(opt.Levels)+l].Costs
			if quantiles[i*len(opt.Levels)+l].Tied {
				r.Warnings = append(r.Warnings, fmt.Sprintf("in the model many losses of %s equal its VaR at level %g, and a tie is no breach: "+
					"even a right model has fewer breaches than expected, so a low Kupiec p need not count against it", r.Strategies[i].Name, level))
			}
			breached := breaches(costs[i], limits)
			test := breach.Test(breached, level)
			b := &Backtest{
				Windows: test.Windows, Breaches: test.Breaches, Expected: test.Expected,
				KupiecP: test.KupiecP, ChristoffersenP: test.ChristoffersenP, Zone: test.Zone,
			}
			for w := 0; opt.Detail && w < len(limits); w++ {
				window := Window{Start: separate.Label(int64(w)), Loss: costs[i][w] - premiums[w]}
				b.Forecasts = append(b.Forecasts, Forecast{Window: window, ValueAtRisk: limits[w] - premiums[w], Breached: breached[w]})
			}
			r.Strategies[i].Tail[l].Backtest = b
		}
	}
	return nil
}

// breaches compares costs, not losses, and allows for rounding: an unhedged digital
// that pays in full ties with its forecast, and a tie is no breach.
func breaches(costs, limits []float64) []bool {
	breached := make([]bool, len(costs))
	for w, cost := range costs {
		breached[w] = cost > limits[w]+1e-12*math.Abs(limits[w])
	}
	return breached
}
