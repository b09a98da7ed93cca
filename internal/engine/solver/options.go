package solver

import (
	"context"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
)

// HedgeOption is a call or put that outlives the book, and may be held beside the underlying.
type HedgeOption struct {
	option.Option
	// Marks sets dst to its discounted prices at a date. The underlying's prices and σ
	// have dividends reinvested.
	Marks func(dst []float64, step int, price, sigma []float64)
}

// newOptionLattice tabulates a hedge option up to the book's expiry: its marks as the
// values, and the least-variance hedge of those.
func newOptionLattice(ctx context.Context, book *Problem, o HedgeOption) (*lattice, error) {
	l, err := newLattice(&Problem{
		Model: book.Model, Book: option.Written(o.Option), Rate: book.Rate, Yield: book.Yield,
		Workers: book.Workers, lastDate: book.Book.Steps(),
	})
	if err != nil {
		return nil, err
	}
	for step := range l.dates {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		l.mark(step, o)
	}
	_, err = l.sweep(ctx, pass{newRule: func() rule {
		return func(_ []float64, n *node) { _, l.dates[n.step].least[n.index][1] = n.regress() }
	}})
	return l, err
}

func (l *lattice) mark(step int, o HedgeOption) {
	d := &l.dates[step]
	lanes := func() []float64 { return make([]float64, len(d.main.nodes)) }
	prices, sigmas, marks := lanes(), lanes(), lanes()
	kernel.Affine(prices, d.main.nodes, 1/l.kept(step), 0)
	for _, vol := range l.Model.volStates() {
		for i, price := range prices {
			sigmas[i] = vol * l.unit(price)
		}
		o.Marks(marks, step, prices, sigmas)
		for _, mark := range marks {
			d.least = append(d.least, pair{mark})
		}
	}
}

// markAt interpolates an option's marks, which go on in a straight line beyond its nodes.
func (l *lattice) markAt(step int, price, vol float64) float64 {
	var p point
	var room [4]run
	d := &l.dates[step]
	l.locate(&p, d, state{main: price}, vol)
	d.main.onward(&p.main, price)
	return read(d.least, l.runs(room[:0], d, &p), &p.main)[0]
}

// deltaError is about that of a hedge read from the tables, in shares. The risk that it
// brings with each option held is counted, which keeps the holdings small and steady
// where options are all but linear, or all but alike.
func (l *lattice) deltaError() float64 {
	const alongPrice, acrossVols = 3e-4, 3e-3 // the volatility's nodes are far fewer
	if len(l.vol.nodes) > 1 {
		return acrossVols
	}
	return alongPrice
}

// optionRule is one worker's memory for choosing the options to hold.
type optionRule struct {
	*lattice
	// unexplained has each option's gain at each outcome, less its regression on a share's gain.
	unexplained [mostOptions][]float64
}

// choose records the holdings that best explain what is owed, and returns their
// expected gain. That is 0 unless the marks are only a model's.
func (r *optionRule) choose(n *node, value float64) (gain float64) {
	var drift vector
	q := quadratic{size: len(r.options)}
	for j, o := range r.options {
		drift[j] = r.explain(n, j) - o.markAt(n.step, n.price, n.vol)
		q.hessian[j][j] = r.deltaError() * r.deltaError() * n.variance
		for i := range n.outcomes {
			weighted := n.outcomes[i].probability * r.unexplained[j][i]
			q.linear[j] += weighted * (n.outcomes[i].owed - value)
			for k := range j + 1 {
				q.hessian[j][k] += weighted * r.unexplained[k][i]
				q.hessian[k][j] = q.hessian[j][k]
			}
		}
	}
	held := q.lowestWithin(r.MaxOptions(n.step))
	for j := range r.options {
		r.dates[n.step].options[j][n.index] = pair{held[j]}
		gain += held[j] * drift[j]
	}
	return gain
}

// explain fills in what a share's gain leaves unexplained of an option's, and returns its expected mark.
func (r *optionRule) explain(n *node, j int) (mean float64) {
	marks := reuse.Sized(r.unexplained[j], len(n.outcomes))
	for i := range n.outcomes {
		o := &n.outcomes[i]
		marks[i] = r.options[j].markAt(n.step+1, o.price, o.vol)
		mean += o.probability * marks[i]
	}
	delta := 0.0
	for i := range n.outcomes {
		o := &n.outcomes[i]
		delta += o.probability * (marks[i] - mean) * o.gain / n.variance
	}
	for i := range marks {
		marks[i] -= mean + delta*n.outcomes[i].gain
	}
	r.unexplained[j] = marks
	return mean
}

// Holdings is [Policy.Band] for a problem with hedge options. The shares are the book's
// own hedge less that of the options held, so that the two stay in step between nodes.
func (p *Policy) Holdings(shares []float64, options [][]float64, now *Present) {
	l := lookups.Get().(*lookup)
	defer lookups.Put(l)
	l.delta, l.unused = reuse.Sized(l.delta, len(shares)), reuse.Sized(l.unused, len(shares))
	p.observe(l, now)
	p.bandAt(shares, l.unused, l, now)
	most := p.MaxOptions(now.Step)
	for j, held := range options {
		l.read(held, l.unused, p.dates[now.Step].options[j])
		own := Policy{lattice: p.options[j]}
		own.Band(l.delta, l.unused, now)
		for i, units := range held {
			held[i] = max(-most, min(units, most))
			shares[i] -= held[i] * l.delta[i]
		}
	}
}
