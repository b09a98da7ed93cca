package sim

import (
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
)

// settle adds to dst what falls due on a leg at the feed's date: the gain of stock,
// an option's payoff at expiry, or its mark if the study ends first.
func (w *Worker) settle(dst []float64, l *openLeg) {
	switch step := w.paths.step; {
	case l.Payoff == option.Stock:
		gain := w.scratch.Borrow(len(dst))
		kernel.AddScaled(gain, w.lines[l.line].worth, w.lines[l.line].previous, -1)
		kernel.AddScaled(dst, dst, gain, l.written)
		w.scratch.Return(gain)
	case step == l.Steps && l.price == nil:
		for from, to := range w.runs {
			w.present(l, from, to).AddPayoff(dst[from:to], l.written)
		}
	case step <= l.Steps && step == w.sim.Clock.Steps:
		w.addMark(dst, l)
	}
}

// addMark adds the value of what was written of an open option.
func (w *Worker) addMark(dst []float64, l *openLeg) {
	if l.price != nil {
		kernel.AddScaled(dst, dst, l.price, l.written)
		return
	}
	value, sigma := w.scratch.Borrow(len(dst)), w.markSigmas(l)
	for from, to := range w.runs {
		w.marker(l, from).Values(value[from:to], w.presentAt(sigma, l, from, to))
	}
	kernel.AddScaled(dst, dst, value, l.written)
	w.scratch.Return(value, sigma)
}

func (w *Worker) presentAt(sigma []float64, l *openLeg, from, to int) *pricing.Present {
	now := w.present(l, from, to)
	now.Sigma = sigma[from:to]
	return now
}

// markSigmas borrows the σ at which a leg is valued on each path.
func (w *Worker) markSigmas(l *openLeg) []float64 {
	sigma, root := w.scratch.Borrow(len(l.sigma)), math.Sqrt(l.stepYears)
	copy(sigma, l.sigma)
	for i, vol := range l.implied {
		sigma[i] = math.Abs(l.realPrice[i]) * vol * root
	}
	return sigma
}

// marker is how a leg is valued on one path at the feed's date.
func (w *Worker) marker(l *openLeg, lane int) pricing.Marker {
	if w.paths.nu == nil {
		return l.source.marker(0)
	}
	return l.source.marker(w.paths.nu[lane])
}

// findLongGamma takes the sign of the book's Black–Scholes gamma on each path. The
// feed must be at date 0.
func (w *Worker) findLongGamma() {
	n := len(w.paths.price)
	w.longGamma = reuse.Sized(w.longGamma, n)
	if w.sim.Study.Cost == 0 {
		return
	}
	alike := w.startsAlike()
	if alike {
		n = 1
	}
	delta, gamma, long := w.scratch.Borrow(n), w.scratch.Borrow(n), zeroed(w.scratch.Borrow(n), n)
	for i := range w.legs {
		l := &w.legs[i]
		if l.Payoff == option.Stock {
			continue
		}
		sigma := w.markSigmas(l)
		for from, to := range w.runs {
			if to := min(to, n); from < to {
				blackScholes.Greeks(delta[from:to], gamma[from:to], w.presentAt(sigma, l, from, to))
			}
		}
		w.scratch.Return(sigma)
		for lane, g := range gamma {
			// Gammas that cancel, but for rounding, are not long.
			long[lane] -= l.written*g + 1e-9*math.Abs(l.written*g)
		}
	}
	for lane := range w.longGamma {
		w.longGamma[lane] = long[min(lane, n-1)] > 0
	}
	w.mixedGamma = !alike && slices.Contains(w.longGamma, !w.longGamma[0])
	w.scratch.Return(delta, gamma, long)
}

// startsAlike reports whether all paths start as the first one did, so that what
// is worked out for it serves.
func (w *Worker) startsAlike() bool {
	s := w.sim
	switch {
	case s.Process.Windows > 0 || s.hasVolSeries:
		return false
	case s.Process.Law != market.Unknown:
		return true
	}
	return w.paths.startsAsFirst()
}

func (f *feed) startsAsFirst() bool {
	differs := func(x []float64, from float64) bool {
		return slices.ContainsFunc(x, func(v float64) bool { return v != from })
	}
	return !differs(f.realPrice(), f.sim.realSpot) && !differs(f.sigma, f.sim.Sigma)
}
