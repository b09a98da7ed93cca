package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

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
		kernel.AddScaled(gain, w.paths.worth, w.paths.previous, -1)
		kernel.AddScaled(dst, dst, gain, l.written)
		w.scratch.Return(gain)
	case step == l.Steps:
		for from, to := range w.runs {
			w.present(l, from, to).AddPayoff(dst[from:to], l.written)
		}
	case step < l.Steps && step == w.sim.Clock.Steps:
		w.addMark(dst, l)
	}
}

// addMark adds the value of what was written of an open option.
func (w *Worker) addMark(dst []float64, l *openLeg) {
	value, sigma := w.scratch.Borrow(len(dst)), w.markSigmas()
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

// markSigmas borrows the σ at which options are valued on each path.
func (w *Worker) markSigmas() []float64 {
	paths := w.paths
	sigma := w.scratch.Borrow(len(paths.sigma))
	copy(sigma, paths.sigma)
	prices, root := paths.realPrice(), math.Sqrt(w.sim.Clock.StepYears)
	for i, vol := range paths.implied {
		sigma[i] = math.Abs(prices[i]) * vol * root
	}
	return sigma
}

var blackScholes = pricing.Marker{Rule: pricing.Rule{Lognormal: true}}

// marker is how a leg is valued on one path at the feed's date.
func (w *Worker) marker(l *openLeg, lane int) pricing.Marker {
	s, p := w.sim, w.sim.Process
	switch {
	case s.hasImplied || l.PathDependent():
		return blackScholes
	case p.Prices != nil:
		return pricing.Marker{Exact: p.Prices}
	case p.Law == market.Lognormal:
		return blackScholes
	case p.Law == market.Additive:
		return pricing.Marker{Rule: pricing.Rule{Nu: p.Nu}}
	case s.Study.ModelNu == 0 && w.paths.nu != nil:
		return pricing.Marker{Rule: pricing.Rule{Nu: w.paths.nu[lane]}}
	}
	return pricing.Marker{Rule: pricing.Rule{Nu: cmp.Or(s.Study.ModelNu, pricing.DefaultNu)}, MeanSigma: p.MeanSigma}
}

// unmarked is true for a leg whose only price is its mean payoff over many paths.
func (s *Simulation) unmarked(l *leg) bool {
	p := s.Process
	if s.hasImplied || l.Payoff == option.Stock {
		return false
	}
	return p.MeanPayoff || l.PathDependent() && p.Law != market.Lognormal && p.Windows == 0
}

// CheckMarks returns the reason why the book has no value between date 0 and
// expiry, so that [Worker.Trace] is refused, or nil.
func (s *Simulation) CheckMarks() error { return s.checkMarksAfter(0) }

func (s *Simulation) checkMarksAfter(step int) error {
	for i := range s.legs {
		switch l := &s.legs[i]; {
		case l.Steps <= step || !s.unmarked(l):
		case s.Process.MeanPayoff:
			return errors.New("a file of paths gives an option no value before its expiry: add --implied-vol to mark it")
		default:
			return fmt.Errorf("%sthe payoff %s has no value before its expiry in this market: use gbm or a replay, or add --implied-vol",
				s.rowName(l.row), l.Kind())
		}
	}
	return nil
}

// findLongGamma takes the sign of the book's Black–Scholes gamma on each path. The
// feed must be at date 0.
func (w *Worker) findLongGamma() {
	n := len(w.paths.price)
	w.longGamma = resized(w.longGamma, n)
	if w.sim.Study.Cost == 0 {
		return
	}
	alike := w.startsAlike()
	if alike {
		n = 1
	}
	delta, gamma, long, sigma := w.scratch.Borrow(n), w.scratch.Borrow(n), zeroed(w.scratch.Borrow(n), n), w.markSigmas()
	for i := range w.legs {
		l := &w.legs[i]
		if l.Payoff == option.Stock {
			continue
		}
		for from, to := range w.runs {
			if to = min(to, n); from < to {
				blackScholes.Greeks(delta[from:to], gamma[from:to], w.presentAt(sigma, l, from, to))
			}
		}
		for lane, g := range gamma {
			// Gammas that cancel, but for rounding, are not long.
			long[lane] -= l.written*g + 1e-9*math.Abs(l.written*g)
		}
	}
	for lane := range w.longGamma {
		w.longGamma[lane] = long[min(lane, n-1)] > 0
	}
	w.mixedGamma = !alike && slices.Contains(w.longGamma, !w.longGamma[0])
	w.scratch.Return(delta, gamma, long, sigma)
}

// startsAlike reports whether all paths start as the first one did, so that what
// is worked out for it serves.
func (w *Worker) startsAlike() bool {
	s := w.sim
	switch {
	case s.Process.Windows > 0 || s.hasImplied && s.Study.ImpliedVol == 0:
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
