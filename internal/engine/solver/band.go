package solver

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// bandRule serves the objectives that need no state but the holding. A row has,
// for each holding brought into the node, the objective of all that follows less
// the book's value; under mean-variance, the fees to be expected come after that.
type bandRule struct {
	*Policy
	aversion        float64
	holdings, sizes []float64

	// For each holding taken out of the node: its objective, and the fees expected.
	risk, fees []float64
	ahead      []float64 // a row of the next date
	spare      []float64
	exponents  []float64
	known      choices
}

func (l *lattice) solveBands(ctx context.Context, goal Goal, share float64) (*Policy, error) {
	// Below this aversion times the money at risk, the exponentials lose their digits, and
	// the two objectives agree.
	const leastEntropicStake = 1e-5
	p, span := &Policy{lattice: l}, l.holdingRange()
	if p.empty(span) {
		return p, nil
	}
	holdings := span.holdings(p.holdings)
	sizes := make([]float64, len(holdings))
	for j, holding := range holdings {
		sizes[j] = math.Abs(holding)
	}
	stake := goal.Aversion * span.usual.width * p.dispersion.total * p.unit(p.Model.Spot)
	entropic := goal.Measure == Entropic && stake > leastEntropicStake
	width := 2 * len(holdings)
	if entropic {
		width = len(holdings)
	}
	p.makeBands(1)
	_, err := p.sweep(ctx, pass{width: width, share: share, newRule: func() rule {
		lanes := func() []float64 { return make([]float64, len(holdings)) }
		b := &bandRule{Policy: p, aversion: goal.Aversion, holdings: holdings, sizes: sizes, risk: lanes(), fees: lanes(), spare: lanes(), ahead: make([]float64, width)}
		weigh := b.meanVariance
		if entropic {
			weigh = b.entropic
		}
		return func(row []float64, n *node) {
			weigh(n)
			b.trade(row, n)
		}
	}})
	return p, err
}

// lookAhead fills in the row at an outcome.
func (b *bandRule) lookAhead(n *node, o *outcome) {
	if !o.ends {
		o.blend(b.ahead, n.next, b.negligible)
		return
	}
	for from := 0; from < len(b.ahead); from += len(b.sizes) {
		kernel.Affine(b.ahead[from:][:len(b.sizes)], b.sizes, o.fee, 0)
	}
}

// meanVariance uses the law of total variance: the objective is its expected
// value at the next date, plus the charge on the variance of the expected loss.
func (b *bandRule) meanVariance(n *node) {
	value, _ := b.least(n)
	count, charge := len(b.holdings), b.aversion/2
	clear(b.risk)
	clear(b.fees)
	for i := range n.outcomes {
		o := &n.outcomes[i]
		b.lookAhead(n, o)
		risk, fees := b.ahead[:count], b.ahead[count:]
		kernel.AddScaled(b.fees, b.fees, fees, o.probability)
		kernel.Affine(b.spare, b.holdings, -o.gain, o.owed-value)
		kernel.AddScaled(b.spare, b.spare, fees, 1)
		kernel.Mul(b.spare, b.spare, b.spare)
		kernel.AddScaled(b.spare, risk, b.spare, charge)
		kernel.AddScaled(b.risk, b.risk, b.spare, o.probability)
	}
	kernel.Mul(b.spare, b.fees, b.fees)
	kernel.AddScaled(b.risk, b.risk, b.spare, -charge)
}

func (b *bandRule) entropic(n *node) {
	value, _ := b.least(n)
	count, aversion := len(b.holdings), b.aversion
	b.exponents = reuse.Sized(b.exponents, count*len(n.outcomes))
	largest := b.spare
	kernel.Fill(largest, math.Inf(-1))
	for i := range n.outcomes {
		o, exponent := &n.outcomes[i], b.exponents[i*count:][:count]
		b.lookAhead(n, o)
		kernel.AddScaled(exponent, b.ahead, b.holdings, -o.gain)
		kernel.Affine(exponent, exponent, aversion, aversion*(o.owed-value))
		for j, e := range exponent {
			if e > largest[j] {
				largest[j] = e
			}
		}
	}
	clear(b.risk)
	for i := range n.outcomes {
		term := b.exponents[i*count:][:count]
		kernel.AddScaled(term, term, largest, -1)
		kernel.Exp(term, term)
		kernel.AddScaled(b.risk, b.risk, term, n.outcomes[i].probability)
	}
	kernel.Log(b.risk, b.risk)
	kernel.AddScaled(b.risk, b.risk, largest, 1)
	kernel.Affine(b.risk, b.risk, 1/aversion, 0)
}

// trade finds the band: buying pays up to its lower edge, and selling down to its upper one.
func (b *bandRule) trade(row []float64, n *node) {
	known := &b.known
	known.reset(b.holdings, n.fee > 0)
	kernel.AddScaled(b.spare, b.risk, b.holdings, n.fee)
	low, _ := known.lowest(b.spare)
	kernel.AddScaled(b.spare, b.risk, b.holdings, -n.fee)
	high, _ := known.lowest(b.spare)
	if high.holding < low.holding {
		high = low
	}
	b.bands[n.step][n.index] = pair{low.holding, high.holding}

	count := len(b.holdings)
	for part, after := range [][]float64{b.risk, b.fees}[:len(row)/count] {
		before := row[part*count:]
		atLow, atHigh := known.value(after, low), known.value(after, high)
		for j, holding := range b.holdings {
			switch {
			case holding < low.holding:
				before[j] = atLow + n.fee*(low.holding-holding)
			case holding > high.holding:
				before[j] = atHigh + n.fee*(holding-high.holding)
			default:
				before[j] = after[j]
			}
		}
	}
}
