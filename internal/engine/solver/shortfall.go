package solver

import (
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// trials is how many holdings are tried at each node.
const trials = 17

// shortfallRule minimises E(L − t)⁺, or its square. Its state gains the loss: what has been lost so
// far, plus the book's value and the fee for closing the hedge, less t. A row has a
// curve of the loss for each holding brought into the node.
type shortfallRule struct {
	*Policy
	holdings *axis // one node if there are no fees
	excess   *curve
	// tether charges a little for straying from the least-variance hedge. Where the
	// shortfall is all but certain either way, nothing else would choose a holding.
	tether float64

	tried [trials]float64
	after [trials]curve // the objective once the trade to each holding is paid for
	risks [trials]byLoss
	ahead []float64 // a row of the next date
}

// solveByLoss leaves the least-variance hedge as it is, if that has no risk and no fees.
func (l *lattice) solveByLoss(ctx context.Context, sizes lossSizes) (*Policy, error) {
	p, span := &Policy{lattice: l}, l.holdingRange()
	unhedged := max(span.usual.width, math.Abs(span.usual.at)/2) * p.spread.total * p.unit(p.Model.Spot)
	if p.empty(span) || sizes.bulk+sizes.fees < 1e-7*unhedged {
		return p, nil
	}
	p.losses, p.span, p.dear = newLossAxis(sizes, 2*unhedged), span, sizes.fees > 2*sizes.bulk
	holdings := smallAxis(0)
	if p.Cost > 0 {
		holdings = newAxis(span.holdings(1.5*p.holdings), 2, span.usual.at, span.usual.width)
	}
	width := len(holdings.nodes) * len(curve{})
	excess, tether := p.losses.squaredExcess(p.Goal.Aversion/2), 0.3
	if p.Goal.Measure == Shortfall {
		// With a little weight on the mean loss, a hedge that is safely ahead does not waste fees.
		tether = 0.02 * (1 - p.Goal.Level)
		p.losses.lean = tether
		excess = p.losses.excess()
	}
	p.makeBands(lossNodes)
	start, err := p.sweep(ctx, pass{width: width, share: 0.95 - l.sweepsDone, newRule: func() rule {
		s := &shortfallRule{Policy: p, holdings: holdings, excess: excess, tether: tether / (sizes.bulk + sizes.fees), ahead: make([]float64, width)}
		return func(row []float64, n *node) {
			s.weigh(n)
			s.trade(row, n)
		}
	}})
	if err != nil {
		return nil, err
	}
	unheld := curveAt(start, slices.Index(holdings.nodes, 0))
	p.threshold = p.startValue() - p.losses.bestStart(unheld, p.Goal.Level)
	return p, nil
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
		// No hedge gains on average, though interpolation between nodes may claim it.
		for i, least := range s.excess[:lossNodes] {
			if s.after[j][i] < least {
				s.after[j][i] = least
			}
		}
		s.losses.bend(&s.after[j])
	}
}

func values(c *curve) *byLoss { return (*byLoss)(c[:]) }
