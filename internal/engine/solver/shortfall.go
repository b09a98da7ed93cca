package solver

import (
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// trials is how many holdings are tried at each node.
const trials = 17

// shortfallRule minimises E(L − t)⁺. Its state gains the loss: what has been lost so
// far, plus the book's value and the fee for closing the hedge, less t. A row has a
// curve of the loss for each holding brought into the node.
type shortfallRule struct {
	*Policy
	holdings *axis // one node if there are no fees
	excess   *curve
	// tether charges a little for straying from the least-variance hedge. Where the
	// shortfall is all but certain either way, nothing else would choose a holding.
	tether float64

	tried     [trials]float64
	after     [trials]curve // the objective once the trade to each holding is paid for
	buy, sell edge
	ahead     []float64 // a row of the next date
}

// edge is the best that can be done by trading in one direction, for each loss
// that trading to the least-variance hedge would leave.
type edge struct {
	holding [lossNodes]float64
	risk    curve
}

func (p *Policy) solveShortfall(ctx context.Context) error {
	span := p.holdingRange()
	sizes, err := p.surveyLosses(ctx)
	unhedged := span.usual.width * p.spread.total * p.unit(p.Model.Spot)
	if err != nil || p.empty(span) || sizes.bulk+sizes.fees < 1e-7*unhedged {
		return err
	}
	p.losses, p.span = newLossAxis(sizes, p.Goal.Level), span
	holdings := smallAxis(0)
	if p.Cost > 0 {
		holdings = newAxis(span.holdings(1.5*p.holdings), 2, span.usual.at, span.usual.width)
	}
	width := len(holdings.nodes) * len(curve{})
	p.makeBands(lossNodes)
	start, err := p.sweep(ctx, pass{width: width, share: 0.95, newRule: func() rule {
		s := &shortfallRule{Policy: p, holdings: holdings, excess: p.losses.excess(), ahead: make([]float64, width)}
		s.tether = 0.02 * (1 - p.Goal.Level) / (sizes.bulk + sizes.fees)
		return func(row []float64, n *node) {
			s.weigh(n)
			s.trade(row, n)
		}
	}})
	if err != nil {
		return err
	}
	unheld := curveAt(start, slices.Index(holdings.nodes, 0))
	p.threshold = p.startValue() - p.losses.bestStart(unheld, p.Goal.Level)
	return nil
}

func curveAt(row []float64, i int) *curve { return (*curve)(row[i*len(curve{}):]) }

// closing is the part of a fee that the loss counts ahead of time.
func (p *Policy) closing(fee float64) float64 {
	if p.FreeClose {
		return 0
	}
	return fee
}

// spreadTrials places the holdings to try: closely around the hedge, and out to 0 and beyond.
func (s *shortfallRule) spreadTrials(hedge, deviation float64) {
	const half = trials / 2
	reach := max(2*s.span.usual.width, 1.3*math.Abs(hedge))
	knee := max(min(3*s.losses.finest/deviation, reach), reach/100)
	spacing, nearest := math.Asinh(reach/knee)/half, 0
	for j := range s.tried {
		s.tried[j] = hedge + knee*math.Sinh(spacing*float64(j-half))
		if math.Abs(s.tried[j]) < math.Abs(s.tried[nearest]) {
			nearest = j
		}
	}
	if s.Cost > 0 {
		s.tried[nearest] = 0
	}
}

// weigh fills in the curve that follows each holding tried.
func (s *shortfallRule) weigh(n *node) {
	value, hedge := s.least(n)
	deviation := 0.0
	for i := range n.outcomes {
		deviation += n.outcomes[i].chance * math.Abs(n.outcomes[i].gain) * math.Sqrt(math.Pi/2)
	}
	s.spreadTrials(hedge, deviation)
	var held [trials]stencil
	for j, holding := range s.tried {
		s.holdings.around(&held[j], holding)
		stray := deviation * (holding - hedge)
		kernel.Fill(s.after[j][:lossNodes], s.tether*stray*stray)
	}
	var mixed curve
	for i := range n.outcomes {
		o := &n.outcomes[i]
		ahead, fee := s.excess, o.fee
		if !o.ends {
			o.blend(s.ahead, n.next)
			ahead, fee = curveAt(s.ahead, 0), s.closing(fee)
		}
		fee -= s.closing(n.fee)
		for j, holding := range s.tried {
			if h := &held[j]; h.count > 1 && !o.ends {
				ahead = &mixed
				kernel.Affine(mixed[:], curveAt(s.ahead, h.first)[:], h.weight[0], 0)
				kernel.AddScaled(mixed[:], mixed[:], curveAt(s.ahead, h.first+1)[:], h.weight[1])
			}
			s.losses.addShifted(values(&s.after[j]), ahead, o.owed-value-holding*o.gain+fee*math.Abs(holding), o.chance)
		}
	}
	for j := range s.after {
		s.losses.bend(&s.after[j])
	}
}

func values(c *curve) *[lossNodes]float64 { return (*[lossNodes]float64)(c[:]) }

// toll is what trading from one holding to another adds to the loss, with direction
// 1 for buying and −1 for selling. It adds up along a series of trades.
func (s *shortfallRule) toll(n *node, direction, from, to float64) float64 {
	return direction*n.fee*(to-from) + s.closing(n.fee)*(math.Abs(to)-math.Abs(from))
}

func (s *shortfallRule) findEdge(e *edge, n *node, direction float64) {
	_, hedge := s.least(n)
	var risks [trials][lossNodes]float64
	for j, holding := range s.tried {
		s.losses.addShifted(&risks[j], &s.after[j], s.toll(n, direction, hedge, holding), 1)
	}
	var risk [trials]float64
	for i := range lossNodes {
		for j := range risk {
			risk[j] = risks[j][i]
		}
		best := lowest(s.tried[:], risk[:], n.fee > 0)
		e.holding[i], e.risk[i] = best.holding, best.of(risk[:])
	}
	s.losses.bend(&e.risk)
}

// trade finds the band at each loss, and from it the node's row.
func (s *shortfallRule) trade(row []float64, n *node) {
	s.findEdge(&s.buy, n, 1)
	if s.Cost == 0 {
		s.sell = s.buy
		s.record(n)
		copy(row, s.buy.risk[:])
		return
	}
	s.findEdge(&s.sell, n, -1)
	s.record(n)
	_, hedge := s.least(n)
	for h, holding := range s.holdings.nodes {
		var bought, sold [lossNodes]float64
		buying, selling := s.toll(n, 1, holding, hedge), s.toll(n, -1, holding, hedge)
		s.losses.addShifted(&bought, &s.buy.risk, buying, 1)
		s.losses.addShifted(&sold, &s.sell.risk, selling, 1)
		before, stay := curveAt(row, h), near(s.tried[:], holding)
		for i, loss := range s.losses.nodes {
			switch {
			case holding < s.losses.linear(&s.buy.holding, loss+buying):
				before[i] = bought[i]
			case holding > s.losses.linear(&s.sell.holding, loss+selling):
				before[i] = sold[i]
			default:
				after := s.after[stay.first:]
				before[i] = stay.weight[0]*after[0][i] + stay.weight[1]*after[1][i] + stay.weight[2]*after[2][i]
			}
		}
		s.losses.bend(before)
	}
}

// record keeps the band as it is for a holding on its edge, since only near
// the edge is it in doubt whether to trade.
func (s *shortfallRule) record(n *node) {
	_, hedge := s.least(n)
	onEdge := func(e *edge, direction float64, i int) float64 {
		holding := e.holding[i]
		for range 2 {
			holding = s.losses.linear(&e.holding, s.losses.nodes[i]+s.toll(n, direction, holding, hedge))
		}
		return holding
	}
	for i := range lossNodes {
		// The curves are cut short at the ends of the axis, which misleads the nodes there.
		inner := max(2, min(i, lossNodes-3))
		low, high := onEdge(&s.buy, 1, inner), onEdge(&s.sell, -1, inner)
		s.bands[n.step][i*s.dates[n.step].nodes+n.index] = pair{min(low, (low+high)/2), max(high, (low+high)/2)}
	}
}
