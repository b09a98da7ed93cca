package forecast

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// scaling reports whether every cost is proportional to a power of σ. That holds
// at the money and without fees, for hedges that look only at moneyness.
func scaling(s *sim.Simulation) (power float64, ok bool) {
	study := s.Study
	if len(study.Book) > 1 || study.Book[0].Strike != s.Spot || study.Rate != 0 || study.Cost != 0 {
		return 0, false
	}
	for _, named := range study.Strategies {
		switch named.Strategy.(type) {
		case strategy.StudentT, strategy.Gaussian, strategy.Unhedged:
		default:
			return 0, false
		}
	}
	if study.Book[0].Payoff.IsDigital() {
		return 0, true
	}
	return 1, true
}

// rescaled simulates once, at σ = 1, and scales that to every other σ.
func rescaled(at quantilesAt, power float64) quantilesAt {
	var unit point
	return func(ctx context.Context, sigma float64) (_ point, err error) {
		if unit.values == nil {
			if unit, err = at(ctx, 1); err != nil {
				return point{}, err
			}
		}
		p, factor := point{sigma: sigma}, math.Pow(sigma, power)
		for i, value := range unit.values {
			p.values, p.errors = append(p.values, factor*value), append(p.errors, factor*unit.errors[i])
		}
		return p, nil
	}
}
