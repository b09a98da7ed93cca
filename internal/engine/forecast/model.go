package forecast

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/numeric/interval"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// Paths is the size of each simulation behind a forecast.
const Paths = 1 << 20

// model is a replay's study moved to the additive market of its model.
type model struct {
	study    sim.Study
	levels   []float64
	spot     float64
	fittedNu float64 // 0 if ν is not fitted
	feePrice float64 // the real price at the start
}

func (m model) quantiles(ctx context.Context, sigma float64) (point, error) {
	plan, err := tally.NewPlan(ctx, m.studyAt(sigma), tally.Request{Levels: m.levels})
	if err != nil {
		return point{}, err
	}
	totals, err := plan.Run(ctx)
	if err != nil {
		return point{}, err
	}
	p := point{sigma: sigma}
	for _, tail := range totals.Tails {
		for _, level := range m.levels {
			share, whole := tally.Beyond(level, Paths)
			upper, lower := interval.Ranks(Paths, 1-level, interval.Noise{})
			width := tally.At(tail, max(upper, 1)).Value - tally.At(tail, min(lower, tail.Len())).Value
			quantile, excess := tally.At(tail, whole+1).Value, 0.0
			for g := range tail.Worst(whole) {
				excess += float64(g.Count) * max(g.Value-quantile, 0)
			}
			p.values, p.errors = append(p.values, quantile, quantile+excess/share), append(p.errors, width/4, width)
		}
	}
	return p, nil
}

func (m model) studyAt(sigma float64) sim.Study {
	study, nu := m.study, cmp.Or(m.study.ModelNu, m.fittedNu, pricing.DefaultNu)
	// With no premium, a loss is a cost.
	study.Paths, study.Premium = Paths, new(0.0)
	study.Market = market.StudentT{Spot: m.spot, Sigma: sigma, Nu: nu}
	if math.IsInf(nu, 1) {
		study.Market = market.Gaussian{Spot: m.spot, Sigma: sigma}
	}
	if m.feePrice != m.spot {
		study.Market = feesOnRealPrice{study.Market, m.feePrice - m.spot}
	}
	if cmp.Or(m.fittedNu, pricing.DefaultNu) != nu {
		study.Strategies = slices.Clone(study.Strategies)
		for i, named := range study.Strategies {
			study.Strategies[i].Strategy = toldNu{named.Strategy, m.fittedNu}
		}
	}
	return study
}

// toldNu shows a strategy the ν that it saw in the replay, not the model's.
type toldNu struct {
	strategy.Strategy
	nu float64
}

func (t toldNu) Hedge(dst []float64, now *strategy.View) {
	now.Nu = t.nu
	t.Strategy.Hedge(dst, now)
}

// feesOnRealPrice charges fees on a price that lies a fixed offset from the path.
type feesOnRealPrice struct {
	market.Market
	offset float64
}

func (f feesOnRealPrice) Open(clock market.Clock) (*market.Process, error) {
	process, err := f.Market.Open(clock)
	if err != nil {
		return nil, err
	}
	newStepper := process.NewStepper
	process.NewStepper = func() market.Stepper {
		step := newStepper()
		var feePrice []float64
		return func(b *market.Block) {
			step(b)
			feePrice = slices.Grow(feePrice[:0], len(b.Price))[:len(b.Price)]
			kernel.Affine(feePrice, b.Price, 1, f.offset)
			b.FeePrice = feePrice
		}
	}
	return process, nil
}
