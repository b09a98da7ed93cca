package valuation

import "context"

// Shock is an instant move: by factor, what multiplies the price and its options' volatility.
type Shock struct{ Price, Vol []float64 }

// InstantLosses returns the positions' loss under each shock, by full revaluation.
func InstantLosses(ctx context.Context, positions []Position, shocks []Shock, workers int) ([]float64, error) {
	each := make([]float64, len(positions)*len(shocks))
	err := Each(ctx, workers, len(positions), func(i int) { positions[i].instantLosses(each[i*len(shocks):], shocks) })
	losses := make([]float64, len(shocks))
	for i, loss := range each {
		losses[i%len(shocks)] += loss
	}
	return losses, err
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
