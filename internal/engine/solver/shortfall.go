package solver

import (
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// candidates is how many holdings are tried at each node.
const candidates = 17

// shortfallRule minimises E(L − t)⁺, or its square. Its state gains the loss: what has been lost so
// far, plus the book's value and the fee for closing the hedge, less t. A row has a
// curve of the loss for each holding brought into the node.
type shortfallRule struct {
	*Policy
	curves   *curveMath
	holdings *axis // one node if there are no fees
	excess   *curve
	// penalty charges a little for straying from the least-variance hedge. Where the
	// shortfall is all but certain either way, nothing else would choose a holding.
	penalty float64

	tried    [candidates]float64
	known    choices     // of those
	after    byCandidate // the objective once the trade to each holding is paid for
	risks    byCandidate // values only
	between  parabolas
	ahead    outlook
	shifts   []float64 // per outcome
	landings []*kernel.SplineGaps
}

// solveByLoss leaves the least-variance hedge as it is, if that has no risk and no fees.
func (l *lattice) solveByLoss(ctx context.Context, sizes lossSizes) (*Policy, error) {
	const (
		riskless = 1e-7 // a loss of this share of the unhedged one is the lattice's own error
		// The penalty's weights: enough to choose among equals, and too little to show in the objective.
		monotonePenalty, tailPenalty = 0.3, 0.02
		holdingGap                   = 1.5 // times the bands' spacing, since each holding here has a whole curve
	)
	p, span := &Policy{lattice: l}, l.holdingRange()
	unhedged := max(span.usual.width, math.Abs(span.usual.at)/2) * p.dispersion.total * p.unit(p.Model.Spot)
	if p.empty(span) || sizes.bulk+sizes.fees < riskless*unhedged {
		return p, nil
	}
	p.losses, p.span, p.feesMoveBand = newLossAxis(sizes, 2*unhedged), span, sizes.fees > 2*sizes.bulk
	holdings := smallAxis(0)
	if p.Cost > 0 {
		holdings = newAxis(span.holdings(holdingGap*p.holdings), 2, span.usual.at, span.usual.width)
	}
	width := len(holdings.nodes) * len(curve{})
	penalty := monotonePenalty
	if p.Goal.Measure == Shortfall {
		// With a little weight on the mean loss, a hedge that is safely ahead does not waste fees.
		penalty = tailPenalty * (1 - p.Goal.Level)
		p.losses.lowSlope = penalty
	}
	curves := newCurveMath(p.losses)
	excess := curves.squaredExcess(p.Goal.Aversion / 2)
	if p.Goal.Measure == Shortfall {
		excess = curves.excess()
	}
	p.makeBands(lossNodes)
	start, err := p.sweep(ctx, pass{width: width, share: 1 - trialShare - l.sweepsDone, newRule: func() rule {
		s := &shortfallRule{Policy: p, curves: curves, holdings: holdings, excess: excess, penalty: penalty / (sizes.bulk + sizes.fees)}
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

// placeCandidates places the holdings to try: closely around the hedge, and out to 0 and beyond.
func (s *shortfallRule) placeCandidates(hedge, deviation float64) {
	const half = candidates / 2
	const (
		pastZero = 1.3 // times the hedge, so that holding nothing is among the choices
		// Near the hedge, a candidate's usual gain differs from the next one's by about a gap
		// of the losses; but the candidates are too few to span more than mostKnees.
		gapsPerKnee, mostKnees = 3, 100
	)
	reach := max(2*s.span.usual.width, pastZero*math.Abs(hedge))
	knee := max(min(gapsPerKnee*s.losses.finest/deviation, reach), reach/mostKnees)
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
	s.known.reset(s.tried[:], s.Cost > 0)
}

// weigh fills in the curve that follows each holding tried.
func (s *shortfallRule) weigh(n *node) {
	value, hedge := s.least(n)
	deviation := 0.0
	for i := range n.outcomes {
		deviation += n.outcomes[i].probability * math.Abs(n.outcomes[i].gain) * math.Sqrt(math.Pi/2)
	}
	s.placeCandidates(hedge, deviation)
	s.ahead.reset(n, len(s.holdings.nodes)*len(curve{}), s.negligible)
	for j, holding := range s.tried {
		stray := deviation * (holding - hedge)
		kernel.Fill(s.after[j][:lossNodes], s.penalty*stray*stray)
		s.addExpected(values(&s.after[j]), n, value, holding)
		// No hedge gains on average, though interpolation between nodes may claim it.
		for i, least := range s.excess[:lossNodes] {
			if s.after[j][i] < least {
				s.after[j][i] = least
			}
		}
		s.curves.fitCurvature(&s.after[j])
	}
}

// addExpected adds to dst the objective to be expected from a holding, at a node of the given value.
func (s *shortfallRule) addExpected(dst *byLoss, n *node, value, holding float64) {
	s.shifts, s.landings = reuse.Sized(s.shifts, len(n.outcomes)), reuse.Sized(s.landings, len(n.outcomes))
	counted := s.closing(n.fee)
	for i := range n.outcomes {
		o := &n.outcomes[i]
		fee := o.fee
		if !o.ends {
			fee = s.closing(fee)
		}
		s.shifts[i] = o.owed - value - holding*o.gain + (fee-counted)*math.Abs(holding)
		s.landings[i] = s.curves.landing(s.shifts[i]) // here, and not below, the searches overlap
	}
	var held stencil
	s.holdings.around(&held, holding)
	below, above := s.ahead.at(held.first), s.ahead.at(held.first+held.count-1)
	for i := range n.outcomes {
		o, from, to := &n.outcomes[i], &below[i], &above[i]
		if o.ends {
			from, to = s.excess, s.excess
		}
		s.curves.splines.AddShifted(dst, from, to, s.landings[i], held.weight[1], s.shifts[i], o.probability)
	}
}

func values(c *curve) *byLoss { return (*byLoss)(c[:]) }
