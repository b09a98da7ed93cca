package solver

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Policy is a solved hedge. It is safe for concurrent use.
type Policy struct {
	*lattice
	// bands has the lower and upper edge at each date, loss and node. It is nil if
	// the least-variance hedge is the best.
	bands [][]pair

	// These serve the objectives that follow the loss.
	losses       lossAxis
	span         holdingRange
	threshold    float64
	feesMoveBand bool // the fee for a trade is enough to move the band
	idle         bool // it is best never to trade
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
	p.observe(l, now)
	p.bandAt(low, high, l, now)
}

func (p *Policy) observe(l *lookup, now *Present) {
	l.observed = observed{spare: l.spare}
	for i := range l.spare {
		l.spare[i] = reuse.Sized(l.spare[i], len(now.Spot))
	}
	p.contract.observe(&l.observed, now)
	if len(p.vol.nodes) > 1 {
		l.vol = p.volStates(l.spare[2], now)
	}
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
	l.loss = reuse.Sized(l.loss, len(low))
	l.read(l.loss, high, d.least)
	l.place(p.losses.axis, p.lossStates(l.loss, &l.observed, now), d.nodes)
	l.read(low, high, p.bands[now.Step])
	if p.feesMoveBand && now.Step > 0 {
		p.allowForFee(low, high, l, now)
	}
}

// allowForFee corrects the edge that a path trades to, where the trade's own fee moves it.
func (p *Policy) allowForFee(low, high []float64, l *lookup, now *Present) {
	l.count--
	for i, held := range now.Holding {
		fee := p.Cost * math.Abs(now.Spot[i])
		switch {
		case held != p.span.confine(held):
		case fee*(low[i]-held) > p.losses.unseen():
			low[i] = p.tradeUntil(l, now.Step, i, fee, held, low[i])
			high[i] = max(high[i], low[i])
		case fee*(held-high[i]) > p.losses.unseen():
			high[i] = p.tradeUntil(l, now.Step, i, fee, held, high[i])
			low[i] = min(low[i], high[i])
		}
	}
}

// tradeUntil finds the holding that is on the band's edge once the trade to it is paid
// for. It goes on while the edge lies ahead, then closes in by false position.
func (p *Policy) tradeUntil(l *lookup, step, lane int, fee, held, edge float64) float64 {
	const mostTries = 8
	direction, side := 1.0, 0
	if edge < held {
		direction, side = -1, 1
	}
	short, shortBy, past, pastBy := held, edge-held, 0.0, 0.0
	for range mostTries {
		loss := p.losses.confine(l.loss[lane] + p.tradeFee(fee, direction, held, edge))
		k, table, nodes := p.losses.gap(loss), p.bands[step], p.dates[step].nodes
		below, above := l.readOne(table[k*nodes:], lane, side, l.count-1), l.readOne(table[(k+1)*nodes:], lane, side, l.count-1)
		ahead := below + (above-below)*(loss-p.losses.nodes[k])*p.losses.perGap[k] - edge
		switch {
		case fee*math.Abs(ahead) < p.losses.unseen():
			return edge + ahead/2
		case direction*ahead > 0:
			short, shortBy, pastBy = edge, ahead, pastBy/2
		default:
			past, pastBy, shortBy = edge, ahead, shortBy/2
		}
		edge += ahead
		if pastBy != 0 {
			edge = short + (past-short)*shortBy/(shortBy-pastBy)
		}
	}
	return edge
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
