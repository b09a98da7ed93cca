package tally

import (
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/sim"
)

// counter is one worker's part in the first round.
type counter struct {
	plan    *Plan
	kept    []kept
	history [][]float64 // shared: workers write to different windows

	// floors start as the plan's, and rise as the worker sees more paths than the pilot did.
	floors          []float64
	paths, narrowAt int64

	loss, squares, firstSquares, term, firstTerm, scratch []float64
}

func (p *Plan) newCounter(history [][]float64) *counter {
	c := &counter{plan: p, history: history, kept: make([]kept, len(p.Centres)), floors: slices.Clone(p.floors), narrowAt: 1 << 15}
	for i := range c.kept {
		if !p.IsExact() {
			c.kept[i].Binned = newHistogram(p.unit)
		}
		if p.Shape {
			c.kept[i].Shape = newHistogram(p.unit)
		}
	}
	return c
}

func (c *counter) collect(_ context.Context, _ *sim.Worker, index int64, b *sim.Block, into *tree) (*Sums, error) {
	n := len(b.Premium)
	c.loss, c.squares, c.firstSquares, c.scratch = reuse.Sized(c.loss, n), reuse.Sized(c.squares, n), reuse.Sized(c.firstSquares, n), reuse.Sized(c.scratch, n)
	if c.plan.Score != (Score{}) {
		c.term, c.firstTerm = reuse.Sized(c.term, n), reuse.Sized(c.firstTerm, n)
	}
	sums := into.blank(len(b.Outcomes), 0)
	sums.Absorbed = int64(b.Absorbed)
	var premium Powers
	if !c.plan.Sim.HasOnePremium() {
		premium, _ = powersOf(b.Premium, c.plan.Premium)
	}
	sums.Premium = premium[0]
	for i, o := range b.Outcomes {
		s, centre := &sums.Strategies[i], c.plan.Centres[i]
		s.Fees, s.Turnover, s.WorstBlock = o.Fees, o.Turnover, index
		kernel.AddScaled(c.loss, o.Cost, b.Premium, -1)
		s.Cost, s.Worst = powersOf(o.Cost, centre)
		if premium == (Powers{}) {
			s.Loss, s.Worst = s.Cost, s.Worst-c.plan.Premium
		} else {
			s.Loss, s.Worst = powersOf(c.loss, c.plan.LossCentre(i))
		}
		c.addScore(sums, i, c.addSquares(sums, i, o.Excess))
		c.keep(i, b.First)
	}
	if c.history != nil {
		copy(c.history[len(b.Outcomes)][b.First:], b.Premium)
	}
	// The paths of a file may be sorted.
	c.paths += int64(n)
	if c.paths >= c.narrowAt && c.plan.Sim.Process.Paths == 0 {
		c.raiseFloors()
	}
	return sums, nil
}

// raiseFloors does not change a result: a tail that turns out too short is gathered again, with no floor.
func (c *counter) raiseFloors() {
	c.narrowAt *= 8
	needed := ranksAround(slices.Max(c.plan.tailShares()), c.paths).to
	for i, k := range c.kept {
		if k.Binned != nil && !math.IsInf(c.floors[i], -1) {
			c.floors[i] = max(c.floors[i], k.Binned.narrow(needed))
		}
	}
}

// addSquares sums a strategy's excess or, if that is nil, its squared losses, and returns them.
func (c *counter) addSquares(sums *Sums, strategy int, squares []float64) []float64 {
	s := &sums.Strategies[strategy]
	if squares == nil {
		squares = c.squares
		kernel.Affine(squares, c.loss, 1, -c.plan.LossCentre(strategy))
		kernel.Mul(squares, squares, squares)
	}
	if strategy != c.plan.optimum {
		s.Squares, _ = powersOf(squares, 0)
	}
	switch {
	case sums.Strategies[0].Squares == Powers{}:
		s.Gap = s.Squares
	case strategy == 0:
		copy(c.firstSquares, squares)
	default:
		kernel.AddScaled(c.scratch, squares, c.firstSquares, -1)
		s.Gap, _ = powersOf(c.scratch, 0)
	}
	return squares
}

func (c *counter) flush() {
	for _, k := range c.kept {
		for _, h := range []*Histogram{k.Binned, k.Shape} {
			if h != nil {
				h.flush()
				h.dropLowPages()
			}
		}
	}
}

func (c *counter) keep(strategy int, first int64) {
	k := &c.kept[strategy]
	if k.Shape != nil {
		k.Shape.add(c.loss)
	}
	if c.history != nil {
		copy(c.history[strategy][first:], c.loss)
		return
	}
	large := c.scratch[:kernel.AtLeast(c.scratch, c.loss, c.floors[strategy])]
	if k.Binned != nil {
		k.Binned.add(large)
		return
	}
	k.Losses = append(k.Losses, large...)
}

func powersOf(x []float64, centre float64) (p Powers, largest float64) {
	p[0], p[1], p[2], largest = kernel.PowerSums(x, centre)
	return p, largest
}
