package solver

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Policy is a solved hedge. It is safe for concurrent use.
type Policy struct {
	*lattice
	// bands has the lower and upper edge at each date, loss and node. It is nil if
	// the least-variance hedge is the best.
	bands [][]pair

	// These serve the objectives that follow the loss.
	losses    lossAxis
	span      holdingRange
	threshold float64
	dear      bool // the fee for a trade is enough to move the band
	idle      bool // it is best never to trade
}

func (p *Policy) makeBands(perNode int) {
	for _, d := range p.dates {
		p.bands = append(p.bands, make([]pair, perNode*d.nodes))
	}
}

// Present is what a policy is shown of many paths. Mean and Extreme are real
// prices. They and Touched are needed only if the book depends on them.
type Present struct {
	Step          int
	Spot, Sigma   []float64
	Holding, PnL  []float64
	Mean, Extreme []float64
	Touched       []bool
}

// Band sets the least and the most to hold on each path. Beyond the states that were
// solved, it gives the band of the nearest.
func (p *Policy) Band(low, high []float64, now *Present) {
	if p.idle {
		clear(low)
		clear(high)
		return
	}
	l := lookups.Get().(*lookup)
	defer lookups.Put(l)
	l.observed = observed{spare: l.spare}
	for i := range l.spare {
		l.spare[i] = resize(l.spare[i], len(low))
	}
	p.contract.observe(&l.observed, now)
	if len(p.vol.nodes) > 1 {
		l.vol = p.volStates(l.spare[2], now)
	}
	p.bandAt(low, high, l, now)
}

// bandAt is Band for paths that have been observed.
func (p *Policy) bandAt(low, high []float64, l *lookup, now *Present) {
	d := &p.dates[now.Step]
	l.count = 0
	l.place(d.main, l.main, 1)
	if len(p.side.nodes) > 1 {
		l.place(p.side, l.side, len(d.main.nodes))
	}
	if len(p.vol.nodes) > 1 {
		l.place(p.vol, l.vol, len(d.main.nodes)*len(p.side.nodes))
	}
	if p.bands == nil {
		l.read(low, high, d.least)
		copy(low, high)
		return
	}
	if p.losses.axis == nil {
		l.read(low, high, p.bands[now.Step])
		return
	}
	l.loss = resize(l.loss, len(low))
	l.read(l.loss, high, d.least)
	l.place(p.losses.axis, p.lossStates(l.loss, &l.observed, now), d.nodes)
	l.read(low, high, p.bands[now.Step])
	if p.dear && now.Step > 0 {
		p.allowForToll(low, high, l, now)
	}
}

// allowForToll corrects the edge that a path trades to, since the trade's own fee moves it.
func (p *Policy) allowForToll(low, high []float64, l *lookup, now *Present) {
	for i, held := range now.Holding {
		held = p.span.confine(held)
		to := max(low[i], min(held, high[i]))
		l.loss[i] += p.toll(p.Cost*math.Abs(now.Spot[i]), math.Copysign(1, to-held), held, to)
	}
	l.count--
	l.place(p.losses.axis, l.loss, p.dates[now.Step].nodes)
	l.spareEdge = resize(l.spareEdge, len(low))
	lowAfter, highAfter := l.loss, l.spareEdge
	l.read(lowAfter, highAfter, p.bands[now.Step])
	// Taking the edge as linear in the share of the trade made, this is where the two meet.
	meet := func(held, before, after float64) float64 {
		if trade := before - held; (after-before)*trade < 0 {
			return before + (after-before)*trade/(trade-(after-before))
		}
		return after
	}
	for i, held := range now.Holding {
		if held < low[i] {
			low[i] = meet(held, low[i], lowAfter[i])
			high[i] = max(high[i], low[i])
		} else if held > high[i] {
			high[i] = meet(held, high[i], highAfter[i])
			low[i] = min(low[i], high[i])
		}
	}
}

func (p *Policy) volStates(dst []float64, now *Present) []float64 {
	if p.Model.Relative {
		kernel.Div(dst, now.Sigma, now.Spot)
	} else {
		kernel.Affine(dst, now.Sigma, 1/p.kept(now.Step), 0)
	}
	return dst
}

// lossStates turns the values of the paths' states into their losses.
func (p *Policy) lossStates(value []float64, seen *observed, now *Present) []float64 {
	if seen.unit != nil {
		kernel.Mul(value, value, seen.unit)
	}
	if seen.accrued != nil {
		kernel.AddScaled(value, value, seen.accrued, 1)
	}
	kernel.AddScaled(value, value, now.PnL, -1)
	kernel.Affine(value, value, 1, -p.threshold)
	if cost := p.closing(p.Cost); cost > 0 {
		for i, holding := range now.Holding {
			value[i] += cost * math.Abs(p.span.confine(holding)*now.Spot[i])
		}
	}
	return value
}

// startValue is the expected payoff, less any part that is certain from the start.
func (l *lattice) startValue() float64 {
	origin := l.origin()
	return read(l.dates[0].least, origin.runs, &origin.main)[0] * l.contract.unit(l.contract.start())
}
