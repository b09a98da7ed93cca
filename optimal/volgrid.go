package optimal

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/engine/solver"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

const (
	logRatio = 0.22 // between the σ, or the prices, of neighbouring nodes: about a quarter
	// The grid ends this many nodes from the σ of its history, a factor of about 80.
	farthestLevel = 20
	// A history that has not moved yet is taken to move by 1% a step: any σ would serve.
	flatHistoryVol = 0.01
	highestVol     = 0.5 // of a relative change
)

// volGrid is the hedge for one fit to a history: a policy for each of a row of
// volatilities, between which it interpolates. Each is solved when first needed.
type volGrid struct {
	problem  solver.Problem
	row      int // of the fit
	relative bool
	base     float64

	shocks  []solver.Atom
	guessed bool    // the history had no shocks to offer
	vol     float64 // of level 0
	top     float64 // the greatest level

	policies sync.Map // from gridNode to *lazyPolicy
}

// gridNode names a policy. Under absolute changes, fees and interest depend on the real
// starting price too, which is rounded to one of a row of its own.
type gridNode struct {
	level int
	price float64
}

type lazyPolicy struct {
	sync.Mutex
	policy *solver.Policy
}

func newVolGrid(p solver.Problem, replay *market.Replay, row int) *volGrid {
	h := replay.History()
	g := &volGrid{problem: p, row: row, relative: h.Changes == market.Relative, base: h.Base, top: farthestLevel}
	g.shocks = equallyLikely(replay.Shocks(row))
	if solver.NewLaw(g.shocks) == nil {
		g.shocks, g.guessed = gaussianShocks(), true
	}
	for past := h.Lookback; past <= row; past++ {
		g.vol += replay.Vol(past) / float64(row-h.Lookback+1)
	}
	if g.vol == 0 {
		g.vol = flatHistoryVol
		if !g.relative && h.Prices[row] != 0 {
			g.vol *= math.Abs(h.Prices[row])
		}
	}
	if g.relative {
		g.vol = min(g.vol, highestVol)
		g.top = min(g.top, math.Log(highestVol/g.vol)/logRatio)
	}
	return g
}

// place turns a step's σ, which is over the price if changes are relative, into levels.
func (g *volGrid) place(vols []float64, step int) (lowest, highest float64) {
	offset := -math.Log(g.vol)
	if !g.relative {
		// A policy's moves shrink as dividends are paid.
		offset += g.problem.Yield * float64(step)
	}
	kernel.Log(vols, vols)
	kernel.Affine(vols, vols, 1/logRatio, offset/logRatio)
	kernel.Confine(vols, vols, -farthestLevel, g.top)
	lowest, highest = g.top, -farthestLevel
	for _, level := range vols {
		if level < lowest {
			lowest = level
		}
		if level > highest {
			highest = level
		}
	}
	return lowest, highest
}

// priceNode returns the price at which to solve a window that really starts at price.
func (g *volGrid) priceNode(price float64) float64 {
	if p := &g.problem; g.relative || p.Rate == 0 && p.Yield == 0 && (p.Cost == 0 || p.Goal.Measure == solver.Variance) {
		return g.base
	}
	return g.vol * math.Sinh(logRatio*math.Round(math.Asinh(price/g.vol)/logRatio))
}

func (g *volGrid) policy(ctx context.Context, r gridNode) (_ *solver.Policy, err error) {
	entry, known := g.policies.Load(r)
	if !known {
		entry, _ = g.policies.LoadOrStore(r, new(lazyPolicy))
	}
	s := entry.(*lazyPolicy)
	s.Lock()
	defer s.Unlock()
	if s.policy == nil {
		s.policy, err = solver.Solve(ctx, g.problemAt(r))
	}
	return s.policy, err
}

func (g *volGrid) problemAt(r gridNode) solver.Problem {
	p := g.problem
	p.Model = solver.IID(r.price, g.relative, solver.Scaled(g.shocks, g.vol*math.Exp(logRatio*float64(r.level))))
	p.Book = slices.Clone(p.Book)
	for i := range p.Book {
		row := &p.Book[i]
		row.Strike += r.price - g.base
		if row.Barrier.Kind != option.NoBarrier {
			row.Barrier.Level += r.price - g.base
		}
	}
	return p
}

// additiveGrid is a grid in the market of a VaR forecast. There σ stays put, so that σ over
// the price would call for every level, on the few paths that jump far from the strike.
// Their cost hardly depends on it, so they keep to the level of a price within reach.
type additiveGrid struct{ *volGrid }

func (g additiveGrid) band(low, high []float64, now *solver.Present, terms *strategy.Terms) error {
	const stdDevs = 4 // of the price at expiry
	return g.bandWithin(stdDevs*math.Sqrt(float64(g.problem.Book.Steps())), low, high, now, terms)
}

func (g *volGrid) band(low, high []float64, now *solver.Present, terms *strategy.Terms) error {
	return g.bandWithin(0, low, high, now, terms)
}

// bandWithin takes the level at a price no further than reach times σ from the start, unless reach is 0.
func (g *volGrid) bandWithin(reach float64, low, high []float64, now *solver.Present, terms *strategy.Terms) error {
	c := gridScratches.Get().(*gridScratch)
	defer gridScratches.Put(c)
	c.levels = append(c.levels[:0], now.Sigma...)
	if g.relative {
		prices := now.Spot
		if reach > 0 {
			prices = low // as scratch space, like high
			kernel.Fill(prices, g.base*math.Exp(-g.problem.Yield*float64(now.Step)))
			kernel.Affine(high, now.Sigma, reach, 0)
			kernel.Clamp(prices, now.Spot, prices, high)
		}
		kernel.Div(c.levels, c.levels, prices)
	}
	lowest, highest := g.place(c.levels, now.Step)
	offset := terms.Shift / terms.Discount
	price := g.priceNode(g.base + offset)
	bottom := math.Floor(lowest)
	c.sort(now, bottom, highest)
	if !g.relative {
		c.displace(terms, price-g.base-offset)
	}
	for rung := 0; bottom+float64(rung) < highest+1; rung++ {
		// A level's policy serves the paths on the rung below it, and those on its own.
		level, from, to := bottom+float64(rung), c.starts[max(rung-1, 0)], c.starts[rung+1]
		if from == to {
			continue
		}
		policy, err := g.policy(context.Background(), gridNode{int(level), price})
		if err != nil {
			return err
		}
		policy.Band(low[from:to], high[from:to], c.between(from, to))
		c.addWeighted(low, high, from, c.starts[rung], 1, level)
		c.addWeighted(low, high, c.starts[rung], to, -1, level)
	}
	for j, i := range c.lanes {
		low[i], high[i] = c.low[j], c.high[j]
	}
	return nil
}
