package valuation

import "context"

// Shock is an instant move: by factor, what multiplies the price and its options' volatility.
type Shock struct{ Price, Vol []float64 }

// InstantLosses returns each position's loss under each shock, by full revaluation.
func InstantLosses(ctx context.Context, positions []Position, shocks []Shock, workers int) ([][]float64, error) {
	all, each := make([]float64, len(positions)*len(shocks)), make([][]float64, len(positions))
	return each, Staged(ctx, "stressing", workers, len(positions), func(i int) {
		p := &positions[i]
		each[i] = all[i*len(shocks):][:len(shocks)]
		p.instantLosses(each[i], shocks)
		for s := 0; p.Foreign && s < len(shocks); s++ {
			each[i][s] += exchangeLoss(p.worth(), each[i][s], shocks[s].Price[p.RateFactor])
		}
	})
}

func (p *Position) instantLosses(dst []float64, shocks []Shock) {
	pricers := map[float64]func(float64) float64{}
	for i, s := range shocks {
		price, growth := p.Spot*s.Price[p.Factor], s.Vol[p.Factor]
		if p.Option == nil {
			dst[i] = p.Units * (p.Spot - price)
			continue
		}
		if pricers[growth] == nil {
			pricers[growth] = p.Option.WithVol(p.Option.Vol * growth).Pricer()
		}
		dst[i] = p.Units * (p.Value - pricers[growth](price))
	}
}
