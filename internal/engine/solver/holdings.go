package solver

import (
	"math"
	"slices"
)

// holdingRange is where the least-variance hedge lies.
type holdingRange struct {
	low, high float64 // anywhere, with 0 included
	usual     feature // on likely paths: the middle, and the distance to either end
}

func (l *lattice) holdingRange() holdingRange {
	var r holdingRange
	for _, d := range l.dates {
		for _, entry := range d.least {
			r.low, r.high = min(r.low, entry[1]), max(r.high, entry[1])
		}
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, step := range []int{0, len(l.dates) / 2} {
		d, start := &l.dates[step], l.contract.start()
		reach := 3 * l.spread.total * l.unit(l.Model.Spot) / l.contract.unit(start)
		for _, away := range []float64{-1, -0.6, -0.3, 0, 0.3, 0.6, 1} {
			var p point
			l.locate(&p, d, state{start.main + away*reach, start.side}, l.Model.StartVol)
			hedge := read(d.least, l.runs(nil, d, &p), &p.main)[1]
			low, high = min(low, hedge), max(high, hedge)
		}
	}
	r.usual = feature{(low + high) / 2, max((high-low)/2, (r.high-r.low)/500)}
	return r
}

// empty reports whether the rows cancel, so that there is nothing to hedge.
func (l *lattice) empty(r holdingRange) bool {
	largest := 0.0
	for _, row := range l.Book {
		size := math.Abs(row.Quantity)
		if row.Payoff.IsDigital() {
			size /= l.spread.total * l.unit(l.Model.Spot)
		}
		largest = max(largest, size)
	}
	return !(r.high-r.low > 1e-12*largest)
}

// holdings returns the amounts among which to choose. One is 0, where fees have a kink.
func (r holdingRange) holdings(spacing float64) []float64 {
	margin := max(0.15, 2*spacing) * r.usual.width
	return layout{features: []feature{r.usual}, low: r.low - margin, high: r.high + margin,
		spacing: spacing, most: int(3.5 / spacing)}.nodes()
}

// choice is a holding between those of a list, as weights on three of them.
type choice struct {
	holding float64
	first   int
	weight  [3]float64
}

func choose(holdings []float64, first int, holding float64) choice {
	a, b, c := holdings[first], holdings[first+1], holdings[first+2]
	return choice{holding, first, [3]float64{
		(holding - b) * (holding - c) / ((a - b) * (a - c)),
		(holding - a) * (holding - c) / ((b - a) * (b - c)),
		(holding - a) * (holding - b) / ((c - a) * (c - b)),
	}}
}

// of interpolates a function that is given at the holdings.
func (c choice) of(f []float64) float64 {
	return c.weight[0]*f[c.first] + c.weight[1]*f[c.first+1] + c.weight[2]*f[c.first+2]
}

// lowest finds the minimum of a convex function that is given at the holdings.
// If it is kinked, no parabola is drawn across 0.
func lowest(holdings, f []float64, kinked bool) choice {
	best := 0
	for j, value := range f {
		if value < f[best] {
			best = j
		}
	}
	last := len(f) - 1
	if !kinked || holdings[best] != 0 || best < 2 || best > last-2 {
		first := max(0, min(best-1, last-2))
		return vertex(holdings, f, first, best, holdings[max(best-1, 0)], holdings[min(best+1, last)])
	}
	below := vertex(holdings, f, best-2, best, holdings[best-1], 0)
	above := vertex(holdings, f, best, best, 0, holdings[best+1])
	if below.of(f) < above.of(f) {
		return below
	}
	return above
}

// vertex is the lowest point between two bounds of the parabola through three holdings.
func vertex(holdings, f []float64, first, best int, low, high float64) choice {
	h, v := holdings[first:first+3], f[first:first+3]
	left, right := (v[1]-v[0])/(h[1]-h[0]), (v[2]-v[1])/(h[2]-h[1])
	holding := holdings[best]
	if right > left {
		holding = max(low, min(high, (h[0]+h[1])/2-left*(h[2]-h[0])/(2*(right-left))))
	}
	return choose(holdings, first, holding)
}

// near is the choice of a given holding, from the three nearest on its side of 0.
func near(holdings []float64, holding float64) choice {
	i, _ := slices.BinarySearch(holdings, holding)
	if i == len(holdings) || i > 0 && holding-holdings[i-1] < holdings[i]-holding {
		i--
	}
	if holdings[i] == 0 {
		i += int(math.Copysign(1, holding))
	}
	return choose(holdings, max(0, min(i-1, len(holdings)-3)), holding)
}
