package sim

import (
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
)

// chargePremium sets the block's premium. The feed must be at date 0.
func (w *Worker) chargePremium() {
	s := w.sim
	w.block.Premium = zeroed(w.block.Premium, len(w.paths.price))
	if s.Study.Premium != nil {
		kernel.Fill(w.block.Premium, *s.Study.Premium)
		return
	}
	alike := w.startsAlike()
	for i := range s.positions {
		w.addPremium(w.block.Premium, &s.positions[i], alike)
	}
}

// startsAlike reports whether all paths start as the first one did, so that the
// prices worked out for it serve.
func (w *Worker) startsAlike() bool {
	s := w.sim
	switch {
	case s.Process.Windows > 0:
		return false
	case s.Process.Law != market.Unknown:
		return true
	}
	differs := func(x []float64, from float64) bool {
		return slices.ContainsFunc(x, func(v float64) bool { return v != from })
	}
	return !differs(w.paths.price, s.Spot) && !differs(w.paths.sigma, s.Sigma)
}

func (w *Worker) addPremium(dst []float64, p *position, alike bool) {
	if alike {
		kernel.Affine(dst, dst, 1, p.written*p.price)
		return
	}
	w.addMark(dst, p, 0)
}

// settle adds to dst what falls due on a position at a date: its payoff at
// expiry, or its model price if the study ends first.
func (w *Worker) settle(dst []float64, p *position, step int) {
	switch {
	case step == p.Steps:
		p.AddPayoff(dst, w.paths.price, p.written)
	case step < p.Steps && step == w.sim.Clock.Steps:
		w.addMark(dst, p, step)
	}
}

func (w *Worker) addMark(dst []float64, p *position, step int) {
	claim, paths := p.Claim, w.paths
	claim.Steps -= step
	width := len(dst)
	if paths.nu != nil {
		width = 1
	}
	for from := 0; from < len(dst); from += width {
		to := from + width
		w.sim.rule(paths, from).Prices(w.scratch[from:to], claim, paths.price[from:to], paths.sigma[from:to])
	}
	kernel.AddScaled(dst, dst, w.scratch, p.written)
}
