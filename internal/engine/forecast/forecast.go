// Package forecast predicts, for each window of a replay, the quantiles of each
// strategy's cost in the model market that the window's first date suggests.
package forecast

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
)

// start is what is known on a window's first date.
type start struct {
	window   int
	sigma    float64
	feePrice float64
}

// Quantiles are the forecasts for one strategy and level.
type Quantiles struct {
	Costs      []float64 // per window
	Shortfalls []float64 // the mean cost beyond each
	// Tied is true if, at some σ, many paths of the model cost exactly the quantile.
	// Fewer than its level implies then lie above it.
	Tied bool
}

// CostQuantiles forecasts every window of the study's replay, for strategy i and
// level l at index i·len(levels) + l.
func CostQuantiles(ctx context.Context, study sim.Study, levels []float64, progress func(share float64)) ([]Quantiles, error) {
	s, err := sim.New(study)
	if err != nil {
		return nil, err
	}
	quantiles := make([]Quantiles, len(study.Strategies)*len(levels))
	for i := range quantiles {
		quantiles[i].Costs, quantiles[i].Shortfalls = make([]float64, s.Study.Paths), make([]float64, s.Study.Paths)
	}
	done := 0.0
	power, scales := scaling(s)
	byNu := startsByFittedNu(s)
	for _, nu := range slices.Sorted(maps.Keys(byNu)) {
		starts := byNu[nu]
		slices.SortStableFunc(starts, func(a, b start) int { return cmp.Compare(a.sigma, b.sigma) })
		feePrices := feePriceNodes(starts, study.Cost, s.Spot)
		for node, feePrice := range feePrices {
			m := model{study: study, levels: levels, spot: s.Spot, fittedNu: nu, feePrice: feePrice}
			at := notingTies(m.quantiles, quantiles)
			if scales {
				at = rescaled(at, power)
			}
			err := interpolate(ctx, at, starts, func(from start, values []float64) {
				weight := hatWeight(feePrices, node, from.feePrice)
				for i, q := range quantiles {
					q.Costs[from.window] += weight * values[2*i]
					q.Shortfalls[from.window] += weight * values[2*i+1]
				}
				done += 1 / float64(len(feePrices))
				progress(done / float64(s.Study.Paths))
			})
			if err != nil {
				return nil, err
			}
		}
	}
	return quantiles, nil
}

func notingTies(at quantilesAt, quantiles []Quantiles) quantilesAt {
	return func(ctx context.Context, sigma float64) (point, error) {
		p, err := at(ctx, sigma)
		for i, standardError := range p.errors {
			quantiles[i/2].Tied = quantiles[i/2].Tied || i%2 == 0 && standardError == 0
		}
		return p, err
	}
}

// startsByFittedNu has the single key 0 when ν is not fitted.
func startsByFittedNu(s *sim.Simulation) map[float64][]start {
	byNu := map[float64][]start{}
	step := s.Process.NewStepper()
	b := market.Block{Previous: make([]float64, 1), Price: make([]float64, 1), Sigma: make([]float64, 1)}
	for b.First = 0; b.First < s.Study.Paths; b.First++ {
		step(&b)
		// A model market must move, however little.
		at, nu := start{window: int(b.First), sigma: max(b.Sigma[0], 1e-10*s.Spot), feePrice: s.Spot}, 0.0
		if b.FeePrice != nil {
			at.feePrice = math.Abs(b.FeePrice[0])
		}
		if b.Nu != nil {
			nu = b.Nu[0]
		}
		byNu[nu] = append(byNu[nu], at)
	}
	return byNu
}

// feePriceNodes are the real prices to forecast at. Under absolute changes fees
// follow the real price, and a quantile is nearly linear in it.
func feePriceNodes(starts []start, cost, spot float64) []float64 {
	if cost == 0 {
		return []float64{spot}
	}
	byPrice := func(a, b start) int { return cmp.Compare(a.feePrice, b.feePrice) }
	low, high := slices.MinFunc(starts, byPrice).feePrice, slices.MaxFunc(starts, byPrice).feePrice
	return slices.Compact([]float64{low, (low + high) / 2, high})
}

// hatWeight is a node's weight at x in linear interpolation on evenly spaced nodes.
func hatWeight(nodes []float64, node int, x float64) float64 {
	if len(nodes) == 1 {
		return 1
	}
	return max(0, 1-math.Abs(x-nodes[node])/(nodes[1]-nodes[0]))
}
