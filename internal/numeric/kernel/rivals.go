package kernel

import "math"

// A Rival is one of several hedges of the same paths. The assembly relies on this layout.
type Rival struct {
	Cost     []float64
	Holding  []float64 // nil if it never holds anything
	Previous []float64
	Gap      []float64 // nil for the best hedge itself
	traded   partials
}

// Turnover is what [Trade] would have returned for the last step.
func (r *Rival) Turnover() float64 { return r.traded.total() }

// TradeRivals does, for each rival, [Trade] without a fee and then
// [AddSquaredGap](Gap, Holding, best), in one pass over the prices.
func TradeRivals(price, next, best []float64, rivals []Rival) {
	for i := range rivals {
		rivals[i].check(len(price))
		rivals[i].traded = partials{}
	}
	n := 0
	if active != plainGo && len(rivals) > 0 {
		n = len(price) &^ (tableGroup() - 1)
	}
	if n > 0 {
		tradeRivalsVector(price[:n], next[:n], best[:n], rivals)
	}
	for i := 0; i < len(rivals) && n < len(price); i++ {
		rivals[i].trade(n, price, next, best)
	}
}

// check keeps the assembly within its slices.
func (r *Rival) check(n int) {
	if r.Holding != nil && min(len(r.Cost), len(r.Holding), len(r.Previous)) < n || r.Gap != nil && len(r.Gap) < n {
		panic("kernel: a rival has too few lanes")
	}
}

// trade is the twin of tradeRivalsVector, from one lane on.
func (r *Rival) trade(from int, price, next, best []float64) {
	cost, holding, previous, gap := r.Cost, r.Holding, r.Previous, r.Gap
	for i := from; i < len(price) && holding != nil; i++ {
		r.traded.add(i, math.Abs(holding[i]-previous[i]))
		cost[i] -= float64(holding[i] * (next[i] - price[i]))
	}
	for i := from; i < len(price) && gap != nil; i++ {
		distance := best[i]
		if holding != nil {
			distance -= holding[i]
		}
		gap[i] += float64(distance * distance)
	}
}
