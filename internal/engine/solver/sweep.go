package solver

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// node is one state at one date, with everything that may follow it.
type node struct {
	step, index int
	price, vol  float64
	unit        float64
	fee         float64 // for trading one share now
	variance    float64 // of a share's gain
	outcomes    []outcome

	next []float64 // the rows that the rule wrote at the next date
}

// outcome is one way for a step to end.
type outcome struct {
	probability float64
	gain        float64 // of a share; the mean is 0
	owed        float64 // cash, plus the value of what is left
	hedge       float64 // the least-variance one from there
	fee         float64 // for trading one share then
	ends        bool    // the hedge is closed, and no nodes follow

	price, vol float64
	main       stencil
	runs       []run
}

// blend sets dst to the row at the outcome, from rows that are each as long as dst.
func (o *outcome) blend(dst, rows []float64, negligible float64) {
	var room [1 + 3*3*4]kernel.Term // the nearest, and the side, volatility and main nodes
	kernel.Combine(dst, rows, o.appendTerms(room[:0], len(dst), negligible))
}

// appendTerms appends the rows of a width that make up the outcome's. A row whose part
// in the expectation is negligible gives its weight to the nearest one.
func (o *outcome) appendTerms(taps []kernel.Term, width int, negligible float64) []kernel.Term {
	if o.ends {
		return taps
	}
	first, nearest, dropped := len(taps), kernel.Term{}, 0.0
	taps = append(taps, nearest)
	for _, r := range o.runs {
		for i, weight := range o.main.weight[:o.main.count] {
			tap := kernel.Term{Offset: (r.first + o.main.first + i) * width, Weight: r.weight * weight}
			if tap.Weight > nearest.Weight {
				tap, nearest = nearest, tap
			}
			if math.Abs(tap.Weight)*o.probability > negligible {
				taps = append(taps, tap)
			} else {
				dropped += tap.Weight
			}
		}
	}
	taps[first] = kernel.Term{Offset: nearest.Offset, Weight: nearest.Weight + dropped}
	return taps
}

// rule works out a node's row from the rows of the next date.
type rule func(row []float64, n *node)

// The shares of a solution's work that its lesser sweeps take, for reporting progress.
const (
	valueShare   = 0.05
	measureShare = 0.03
	bandShare    = 0.05
	trialShare   = 0.05
)

// pass is one backward sweep.
type pass struct {
	width   int         // of a row
	share   float64     // of the whole solution's work
	newRule func() rule // called once per worker
}

// sweep applies a rule to every node, from the last date to the first, and
// returns the row at the start.
func (l *lattice) sweep(ctx context.Context, p pass) ([]float64, error) {
	// Wide rows go in smaller units, so that workers do not wait long for each other at the end of a date.
	nodesPerUnit := 16
	if p.width > len(curve{}) {
		nodesPerUnit = 4
	}
	workers := make([]*sweeper, max(l.Workers, 1))
	var rows, next []float64
	for step := len(l.dates) - 1; step >= 0; step-- {
		count := l.dates[step].nodes
		rows = reuse.Sized(rows, count*p.width)
		started := 0
		err := parallel.Do(ctx, len(workers), int64((count+nodesPerUnit-1)/nodesPerUnit), func() parallel.Task {
			if workers[started] == nil {
				workers[started] = &sweeper{lattice: l, rule: p.newRule()}
			}
			w := workers[started]
			started++
			return parallel.Task{Work: func(_ context.Context, unit int64) error {
				for i := int(unit) * nodesPerUnit; i < min(count, int(unit+1)*nodesPerUnit); i++ {
					w.visit(step, i, next)
					w.rule(rows[i*p.width:][:p.width], &w.node)
				}
				return nil
			}}
		})
		if err != nil {
			return nil, err
		}
		rows, next = next, rows
		l.report(p.share * float64(len(l.dates)-step) / float64(len(l.dates)))
	}
	l.sweepsDone += p.share
	start := make([]float64, p.width)
	l.origin().blend(start, next, 0)
	return start, nil
}

// sweeper is one worker's memory.
type sweeper struct {
	*lattice
	rule rule
	node node

	cuts  []float64
	atoms []Atom
	spare []run
}

// visit fills in the node.
func (w *sweeper) visit(step, index int, next []float64) {
	main, sides := w.dates[step].main.nodes, w.side.nodes
	at := state{main[index%len(main)], sides[index/len(main)%len(sides)]}
	price := w.contract.price(at)
	scale := w.scale(step, price)
	w.cuts = w.contract.cuts(w.cuts[:0], step, at)
	for i := range w.cuts {
		w.cuts[i] /= scale
	}
	volNode := index / len(main) / len(sides)
	w.atoms = w.quadrature[volNode].appendAtoms(w.atoms[:0], w.cuts)

	n := &w.node
	*n = node{step: step, index: index, price: price, vol: w.vol.nodes[volNode], unit: w.contract.unit(at), fee: w.Cost * math.Abs(price), next: next,
		outcomes: reuse.Sized(n.outcomes, len(w.atoms))}
	w.spare = w.spare[:0]
	kept, mean := w.kept(1), 0.0
	for i, atom := range w.atoms {
		o := &n.outcomes[i]
		o.probability, o.gain = atom.Weight, w.limited(atom.Move*scale, price)
		w.follow(o, step, at, (price+o.gain)*kept, atom.Vol)
		mean += o.probability * o.gain
	}
	for i := range n.outcomes {
		o := &n.outcomes[i]
		o.gain -= mean
		o.owed += w.stock * o.gain
		n.variance += o.probability * o.gain * o.gain
	}
}

// follow fills in where an outcome leads.
func (w *sweeper) follow(o *outcome, step int, at state, price, vol float64) {
	t := w.contract.advance(step, at, o.gain, price)
	o.price, o.vol = price, vol
	last := step+1 == len(w.dates)
	o.owed, o.hedge, o.fee, o.ends, o.runs = t.cash, 0, w.Cost*math.Abs(price), last || t.ended, nil
	if last && w.FreeClose {
		o.fee = 0
	}
	if o.ends {
		return
	}
	var p point
	d, from := &w.dates[step+1], len(w.spare)
	w.locate(&p, d, t.state, vol)
	w.spare = w.runs(w.spare, d, &p)
	o.main, o.runs = p.main, w.spare[from:]
	least := read(d.least, o.runs, &o.main)
	if d.main.onward(&p.main, t.main) {
		least[0] = read(d.least, o.runs, &p.main)[0]
	}
	o.owed, o.hedge = o.owed+least[0]*w.contract.unit(t.state), least[1]
}

// leastVariance fills in each node's value and hedge, and any hedge options to hold.
func (l *lattice) leastVariance(ctx context.Context) error {
	for step := range l.dates {
		d := &l.dates[step]
		d.least = make([]pair, d.nodes)
		for range l.options {
			d.options = append(d.options, make([]pair, d.nodes))
		}
	}
	share := 1 - l.sweepsDone
	if l.Goal.Measure != Variance {
		share = valueShare
	}
	_, err := l.sweep(ctx, pass{share: share, newRule: func() rule {
		options := &optionRule{lattice: l}
		return func(_ []float64, n *node) {
			value, hedge := n.regress()
			if l.options != nil {
				value -= options.choose(n, value)
			}
			l.dates[n.step].least[n.index] = pair{value / n.unit, hedge}
		}
	}})
	return err
}

// regress returns E owed, and Cov(owed, gain) / Var(gain).
func (n *node) regress() (value, hedge float64) {
	for i := range n.outcomes {
		value += n.outcomes[i].probability * n.outcomes[i].owed
	}
	covariance := 0.0
	for i := range n.outcomes {
		o := &n.outcomes[i]
		covariance += o.probability * (o.owed - value) * o.gain
	}
	return value, covariance / n.variance
}

// least returns a node's value and least-variance hedge.
func (l *lattice) least(n *node) (value, hedge float64) {
	entry := l.dates[n.step].least[n.index]
	return entry[0] * n.unit, entry[1]
}
