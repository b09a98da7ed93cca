package optimal

import (
	"math"
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/engine/solver"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// gridScratch is the memory for one call of a grid's band. It sorts the paths by their rungs, which
// are the gaps from one level to the next, so that those which a level's policy serves lie together.
type gridScratch struct {
	levels []float64 // as the paths came
	lanes  []int     // where each sorted path came from
	starts []int     // of each rung among the sorted paths

	// These are sorted.
	sortedLevels, low, high []float64
	present                 solver.Present

	part    solver.Present
	weights []float64
}

var gridScratches = sync.Pool{New: func() any { return new(gridScratch) }}

// sort takes the level at the foot of the first rung, and the highest of any path.
func (c *gridScratch) sort(now *solver.Present, bottom, highest float64) {
	n := len(c.levels)
	// The rung above the highest path's is empty, and has an end too.
	c.starts, c.lanes = reuse.Sized(c.starts, int(highest-bottom)+3), reuse.Sized(c.lanes, n)
	clear(c.starts)
	// Each rung's counter stands one place on, where it goes from its own start to the next one's.
	places := c.starts[1:]
	for _, level := range c.levels {
		places[int(level-bottom)]++
	}
	before := 0
	for rung, count := range places {
		places[rung], before = before, before+count
	}
	for i, level := range c.levels {
		place := &places[int(level-bottom)]
		c.lanes[*place] = i
		*place++
	}
	c.sortedLevels, c.low, c.high, c.weights = pick(c.sortedLevels, c.levels, c.lanes), reuse.Sized(c.low, n), reuse.Sized(c.high, n), reuse.Sized(c.weights, n)
	clear(c.low)
	clear(c.high)
	p := &c.present
	p.Step, p.Spot, p.Touched = now.Step, pick(p.Spot, now.Spot, c.lanes), pick(p.Touched, now.Touched, c.lanes)
	p.Holding, p.PnL = pick(p.Holding, now.Holding, c.lanes), pick(p.PnL, now.PnL, c.lanes)
	p.Mean, p.Extreme = pick(p.Mean, now.Mean, c.lanes), pick(p.Extreme, now.Extreme, c.lanes)
}

// between shows some of the sorted paths.
func (c *gridScratch) between(from, to int) *solver.Present {
	p := &c.present
	c.part = solver.Present{
		Step: p.Step, Spot: p.Spot[from:to], Touched: cut(p.Touched, from, to), Holding: cut(p.Holding, from, to),
		PnL: cut(p.PnL, from, to), Mean: cut(p.Mean, from, to), Extreme: cut(p.Extreme, from, to),
	}
	return &c.part
}

// cut leaves empty what the paths do not have.
func cut[T any](all []T, from, to int) []T {
	if len(all) == 0 {
		return nil
	}
	return all[from:to]
}

// addWeighted adds a level's part to the bands of the paths on one rung. The slope of its weight is 1 below it, and -1 above.
func (c *gridScratch) addWeighted(low, high []float64, from, to int, slope, level float64) {
	weights := c.weights[from:to]
	kernel.Affine(weights, c.sortedLevels[from:], 1, -level)
	kernel.Affine(weights, weights, slope, 1)
	for _, edge := range [...]struct{ sum, own []float64 }{{c.low[from:to], low[from:to]}, {c.high[from:to], high[from:to]}} {
		kernel.Mul(edge.own, edge.own, weights)
		kernel.AddScaled(edge.sum, edge.sum, edge.own, 1)
	}
}

func pick[T any](dst, all []T, lanes []int) []T {
	if all == nil {
		return dst[:0]
	}
	dst = reuse.Sized(dst, len(lanes))
	for j, i := range lanes {
		dst[j] = all[i]
	}
	return dst
}

// displace shows the paths as if their real prices had all been higher by so much.
func (c *gridScratch) displace(terms *strategy.Terms, by float64) {
	p, spotBy := &c.present, terms.Shift+by*math.Exp(-terms.Rate*terms.StepYears*float64(terms.Step))
	for i := range p.Spot {
		p.Spot[i] += spotBy
	}
	for _, prices := range [][]float64{p.Mean, p.Extreme} {
		for i := range prices {
			prices[i] += by
		}
	}
}
