package sim

import (
	"cmp"
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/engine/curves"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// Where the optimum is known and every hedge is a table, no hedge needs the cash count, and
// one kernel takes several steps at once. It gives the same bits as stepping.

// fusedSteps is a worker's memory for that.
type fusedSteps struct {
	kernels []*kernel.FusedSteps // built as they are reached
	order   []*account           // the optimum first
	lanes   []kernel.Account
	prices  [kernel.MaxFusedSteps + 1][]float64
	scratch *kernel.FusedScratch
}

// tableNu returns the ν of the table that a strategy looks up, or 0 if it does anything else.
func (s *Simulation) tableNu(h strategy.Strategy) float64 {
	switch h := h.(type) {
	case strategy.StudentT:
		return cmp.Or(h.Nu, s.Process.Nu, pricing.DefaultNu)
	case strategy.Gaussian:
		return math.Inf(1)
	}
	return 0
}

func (s *Simulation) canFuse() bool {
	for _, h := range s.hedges {
		if s.tableNu(h.Strategy) == 0 && h.Strategy != (strategy.Unhedged{}) {
			return false
		}
	}
	return s.HasOptimum() && s.oneStart && len(s.legs) == 1 && s.legs[0].written == 1 && 1/s.Sigma < curves.MaxScale
}

func newFusedSteps(accounts []account, optimum int) *fusedSteps {
	t := &fusedSteps{order: []*account{&accounts[optimum]}, lanes: make([]kernel.Account, len(accounts)), scratch: new(kernel.FusedScratch)}
	for i := range accounts {
		if i != optimum {
			t.order = append(t.order, &accounts[i])
		}
	}
	return t
}

// walkFused is [Worker.walk] for all accounts, which it opens itself.
func (w *Worker) walkFused(ctx context.Context, preparing *stage.Stage) error {
	if w.fused == nil {
		w.fused = newFusedSteps(w.accounts, w.sim.optimum)
	}
	t, paths := w.fused, w.paths
	for i, a := range t.order {
		a.makeRoom(len(paths.price))
		if a.idle {
			kernel.Fill(a.cost, 0)
		}
		r := &t.lanes[i]
		r.Gap, r.Turnover = a.excess, 0
		if !a.idle {
			r.Cost, r.Holding = a.cost, a.lines[0].net
		}
	}
	kernel.Fill(t.order[0].excess, 0)
	for index := 0; paths.step < w.sim.steps; index++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		steps := min(kernel.MaxFusedSteps, w.sim.steps-paths.step)
		if index == len(t.kernels) {
			t.kernels = append(t.kernels, w.newKernel(paths.step, steps))
			preparing.Advance(float64(steps) / float64(w.sim.steps))
		}
		t.prices[0] = paths.keep()
		for i := range steps {
			paths.advance()
			t.prices[i+1] = paths.keep()
		}
		t.kernels[index].Take(t.prices[:], t.lanes, t.scratch)
	}
	for i, a := range t.order {
		a.turnover = t.lanes[i].Turnover
		if !a.idle {
			a.turnover += kernel.SumAbs(a.lines[0].net) // the hedge is closed
		}
	}
	w.observe()
	w.settle(w.owed, &w.legs[0])
	return nil
}

func (w *Worker) newKernel(first, steps int) *kernel.FusedSteps {
	s, l := w.sim, &w.legs[0]
	var hedges [][]kernel.Lookup
	for _, a := range w.fused.order {
		if a.idle {
			continue
		}
		family, lookups := curves.For(s.tableNu(a.hedge)), make([]kernel.Lookup, steps)
		for i := range lookups {
			lookups[i] = family.Holding(l.Payoff, l.Steps-first-i, l.Strike, 1/s.Sigma, 1, l.Discount)
		}
		if first == 0 {
			opening := []float64{s.Spot}
			lookups[0].Eval(opening, opening)
			lookups[0] = kernel.Lookup{Offset: opening[0]}
		}
		hedges = append(hedges, lookups)
	}
	return kernel.NewFusedSteps(hedges, first == 0)
}
