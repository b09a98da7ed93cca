package kernel

import (
	"slices"
	"testing"
)

func TestTradeRivalsIsTradeAndThenTheGap(t *testing.T) {
	eachSubtest(t, func(t *testing.T) {
		for _, n := range testLengths() {
			market, _ := newOperands(n, 1, 0.02)
			price, next, best := market.in[0], market.in[1], market.in[2]
			var rivals, want []Rival
			var turnovers []float64
			for kind := range 4 {
				o, _ := newOperands(n, uint64(2+kind), 0.02*float64(kind%2))
				r := Rival{Cost: o.dst, Holding: o.in[0], Previous: o.in[1], Gap: o.in[2]}
				w, held, turnover := Rival{Cost: slices.Clone(r.Cost)}, make([]float64, n), 0.0
				if kind == 1 {
					r.Holding = nil
				} else {
					turnover, _ = Trade(w.Cost, r.Holding, r.Previous, price, next, nil, 0)
					held = r.Holding
				}
				if kind == 2 {
					r.Gap = nil
				} else {
					w.Gap = slices.Clone(r.Gap)
					AddSquaredGap(w.Gap, held, best)
				}
				rivals, want, turnovers = append(rivals, r), append(want, w), append(turnovers, turnover)
			}
			TradeRivals(price, next, best, rivals)
			for i, r := range rivals {
				requireSame(t, "cost", r.Cost, want[i].Cost)
				requireSame(t, "gap", r.Gap, want[i].Gap)
				requireSame(t, "turnover", []float64{r.Turnover()}, turnovers[i:i+1])
			}
		}
	})
}
