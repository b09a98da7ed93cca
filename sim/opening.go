package sim

import (
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

// Opening returns the range of net holdings that a strategy would leave alone at
// date 0 of the first path, had the study been of this book at each of these
// prices. Low and high are equal unless the strategy has a no-trade band.
func (s *Simulation) Opening(hedge int, book option.Book, prices []float64) (low, high []float64, err error) {
	// The edges of a band are found by arriving from far outside it.
	const farOutside = 1e150
	named := s.Study.Strategies[hedge]
	defer blame(&err, new(strategyCalled(named.Name)))
	filled := func(x float64) []float64 { return slices.Repeat([]float64{x}, len(prices)) }
	paths := newFeed(s)
	paths.start(0, nil)
	view, nu := strategy.View{Spot: prices, Sigma: filled(s.Sigma)}, s.Process.Nu
	if paths.nu != nil {
		nu = paths.nu[0]
	}
	for i := 0; s.Spot > 0 && s.Process.Law != market.Additive && paths.block.FeePrice == nil && i < len(prices); i++ {
		view.Sigma[i] *= max(prices[i], 0) / s.Spot
	}
	arriving := func(from float64) []float64 {
		held := filled(0)
		view.Holding = filled(from)
		named.Strategy.Hedge(held, &view)
		return held
	}
	low, high = filled(0), filled(0)
	for _, p := range book {
		claim := pricing.Discounted(p.Option, s.Clock.Rate*s.Clock.StepYears)
		view.Terms = strategy.Terms{
			Payoff: p.Payoff, Strike: claim.Strike, Discount: claim.Discount, StepsLeft: p.Steps,
			StepYears: s.Clock.StepYears, Cost: s.Study.Cost, Nu: nu,
		}
		fromBelow, fromAbove, opened := arriving(-farOutside), arriving(farOutside), arriving(0)
		for i := range prices {
			a, b := fromBelow[i], fromAbove[i]
			// A rule that leans on its last holding in some other way has no edges.
			if !(a <= opened[i] && opened[i] <= b && b-a < limit.Magnitude) {
				a, b = opened[i], opened[i]
			}
			low[i] += min(-p.Quantity*a, -p.Quantity*b)
			high[i] += max(-p.Quantity*a, -p.Quantity*b)
		}
	}
	return low, high, nil
}
