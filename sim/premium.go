package sim

import (
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

// A simulated premium takes as many paths as the work allows, within these bounds.
const (
	premiumWork      = 1 << 26 // paths × steps × legs
	fewestForPremium = 1 << 14
	mostForPremium   = 1 << 21
)

// HasOnePremium reports whether every path is known to be sold for the same premium.
func (s *Simulation) HasOnePremium() bool { return s.Study.Premium != nil || s.oneStart }

// chargePremium sets the block's premium. The feed must be at date 0.
func (w *Worker) chargePremium() error {
	if w.samePremium && len(w.block.Premium) == len(w.paths.price) {
		kernel.Fill(w.block.Premium, w.premium)
		w.magnitude = w.premium
		return nil
	}
	w.block.Premium = zeroed(w.block.Premium, len(w.paths.price))
	if set := w.sim.Study.Premium; set != nil {
		kernel.Fill(w.block.Premium, *set)
	} else if err := w.addPremiums(func(*openLeg) []float64 { return w.block.Premium }); err != nil {
		return err
	}
	w.magnitude, _, _, _ = kernel.PowerSums(w.block.Premium, 0)
	w.premium, w.samePremium = w.block.Premium[0], limit.Finite(w.magnitude) && w.sim.HasOnePremium()
	return nil
}

// addPremiums adds each leg's own premium to the slice given for it.
func (w *Worker) addPremiums(dstOf func(*openLeg) []float64) error {
	first, err := w.sim.firstPrices()
	if err != nil {
		return err
	}
	alike := w.startsAlike()
	for i := range w.legs {
		l := &w.legs[i]
		if dst := dstOf(l); alike || l.Payoff == option.Stock || !l.hasMarks() {
			kernel.Affine(dst, dst, 1, l.written*first.unit[i])
		} else {
			w.addMark(dst, l)
		}
	}
	return nil
}

// prices are those at the start of the first path.
type prices struct {
	unit          []float64 // per leg
	standardError float64   // of the whole book's
}

func (s *Simulation) priceBook() (_ prices, err error) {
	w, first := s.NewWorker(), prices{unit: make([]float64, len(s.legs))}
	defer recoverFrom(&err, &w.running)
	if err := w.start(0, []int{0}, nil); err != nil {
		return first, err
	}
	var unmarked []int
	for i := range w.legs {
		switch l := &w.legs[i]; {
		case !l.hasMarks():
			unmarked = append(unmarked, i)
		case l.Payoff != option.Stock:
			first.unit[i], err = w.marker(l, 0).Value(w.presentAt(w.markSigmas(l), l, 0, 1))
			if err != nil {
				return first, err
			}
		}
	}
	if unmarked == nil {
		return first, nil
	}
	drawn, err := s.forPremium(len(unmarked))
	if err != nil {
		return first, err
	}
	first.standardError, err = drawn.meanPayoffs(first.unit, unmarked)
	return first, err
}

// forPremium opens the paths whose mean payoff is the premium.
func (s *Simulation) forPremium(legs int) (*Simulation, error) {
	study := s.Study
	if !s.Process.MeanPayoff || s.Process.Unscored != nil {
		paths := min(max(premiumWork/int64(s.steps)/int64(legs), fewestForPremium), mostForPremium)
		unscored, err := study.unscored(s.Process, paths)
		if err != nil {
			return nil, err
		}
		study = unscored
	}
	study.Horizon, study.Cost, study.Strategies = 0, 0, []strategy.Named{{Name: "unhedged", Strategy: strategy.Unhedged{}}}
	return open(study)
}

// isModelPriced is true for an option whose price is neither the market's nor one that was given.
func (s *Simulation) isModelPriced(l leg) bool {
	return l.Payoff != option.Stock && l.written != 0 && l.hasMarks() && !l.source.isImplied() && !s.hasMarketPrices(l.source)
}

// reviewPremium prices the book, unless the study has done so, and warns where the
// rule does not fit the market.
func (s *Simulation) reviewPremium() error {
	if s.Study.Premium != nil {
		return nil
	}
	first, err := s.firstPrices()
	if err != nil {
		return err
	}
	s.PremiumError = first.standardError
	simulated := slices.ContainsFunc(s.legs, func(l leg) bool { return !l.hasMarks() })
	if p := s.Process; simulated && p.Drifts && p.Unscored == nil && !p.MeanPayoff {
		s.warn("the premium is the mean payoff with the market's drift left in, because this market has no version without it")
	}
	if simulated && slices.ContainsFunc(s.legs, s.isModelPriced) {
		s.warn("the book's path-dependent rows are sold at their mean payoff, and its other options at the {model} price, " +
			"so the gap between the two rules counts as a gain or a loss: {implied-vol} prices all rows alike")
	}
	if !simulated && slices.ContainsFunc(s.legs, func(l leg) bool { return l.source.isImplied() || l.PathDependent() }) {
		s.warnOfNegativeStarts()
	}
	return nil
}
