package sim

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

// leg is a row of the book, or half a straddle, from the writer's side.
type leg struct {
	pricing.Claim
	written float64
	row     int     // of the book
	size    float64 // its share of all quantities
	above   bool    // its barrier lies above the starting price
}

func (s *Simulation) legsOf(book option.Book) []leg {
	gross := 0.0
	for _, p := range book {
		gross += math.Abs(p.Quantity)
	}
	var legs []leg
	all := book.Legs()
	for row, p := range book {
		size, count := 1/float64(len(book)), len(p.Legs())
		if gross > 0 {
			size = math.Abs(p.Quantity) / gross
		}
		for _, part := range all[len(legs) : len(legs)+count] {
			legs = append(legs, leg{
				Claim: pricing.Discounted(part.Option, s.stepRate()), written: -p.Quantity,
				row: row, size: size / float64(count), above: p.Barrier.Level > s.Spot,
			})
		}
	}
	return legs
}

// checkBarrier refuses a barrier that has no side or cannot be reached, and warns
// of one that leaves nothing to pay.
func (s *Simulation) checkBarrier(row int) error {
	o, p := s.Study.Book[row].Option, s.Process
	b, above := o.Barrier, o.Barrier.Level > s.Spot
	staysPositive := p.Law == market.Lognormal || p.Prices != nil || p.Windows > 0 && !p.Rebased
	switch {
	case b.Kind == option.NoBarrier:
	case b.Level == s.Spot:
		return fmt.Errorf("%s%v %v lies on the starting price: put it above or below", s.rowName(row), b.Kind, b.Level)
	case s.Spot > 0 && (b.Level <= 0 && staysPositive || b.Level < 0 && p.Absorbs):
		return fmt.Errorf("%s%v %v cannot be reached: prices in this market do not fall so low", s.rowName(row), b.Kind, b.Level)
	case b.Kind == option.KnockOut && above != o.Payoff.IsPut() && (b.Level == o.Strike || above == (b.Level < o.Strike)):
		s.warn("%sa %v with strike %v and %v %v can never pay: it is knocked out before it is in the money",
			s.rowName(row), o.Payoff, o.Strike, b.Kind, b.Level)
	}
	return nil
}

// rowName starts a message about one row of the book.
func (s *Simulation) rowName(row int) string {
	if len(s.Study.Book) == 1 {
		return ""
	}
	return fmt.Sprintf("position %d: ", row+1)
}

// openLeg is a leg on the paths that a worker is walking.
type openLeg struct {
	leg
	terms strategy.Terms // at date 0
	spot  []float64      // as strategies see it
	pricing.Record
	whole pricing.Record // has room for a block
}

func (s *Simulation) openLegs() []openLeg {
	open := make([]openLeg, len(s.legs))
	for i, l := range s.legs {
		open[i] = openLeg{leg: l, whole: pricing.NewRecord(l.Option, blockPaths), terms: strategy.Terms{
			Payoff: l.Payoff, Strike: l.Strike, Discount: l.Discount,
			StepYears: s.Clock.StepYears, Cost: s.Study.Cost, Nu: s.Process.Nu,
			Rate: s.Study.Rate, Dividend: s.Study.Dividend, Barrier: l.Barrier, BarrierAbove: l.above,
		}}
	}
	return open
}

// observe brings every leg up to the feed's date.
func (w *Worker) observe() {
	paths := w.paths
	for i := range w.legs {
		l := &w.legs[i]
		if w.sim.followsRealPrice() {
			// Less the offset as it is valued at expiry, the price compares with the strike.
			l.spot = resized(l.spot, len(paths.price))
			kernel.AddScaled(l.spot, paths.price, paths.offset, -l.Discount)
		} else {
			l.spot = paths.price
		}
		if !l.PathDependent() || paths.step > l.Steps {
			continue
		}
		l.Record = l.whole.Slice(0, len(l.spot))
		for from, to := range w.runs {
			w.present(l, from, to).Observe()
		}
	}
}

// runs cuts the paths into stretches that share their terms.
func (w *Worker) runs(yield func(from, to int) bool) {
	for from, to := 0, 0; from < len(w.paths.price); from = to {
		if to = w.runEnd(from); !yield(from, to) {
			return
		}
	}
}

func (w *Worker) runEnd(from int) int {
	nu, offset, n := w.paths.nu, w.paths.offset, len(w.paths.price)
	for to := from + 1; to < n && (nu != nil || offset != nil || w.mixedGamma); to++ {
		if nu != nil && nu[to] != nu[from] || offset != nil && offset[to] != offset[from] ||
			w.mixedGamma && w.longGamma[to] != w.longGamma[from] {
			return to
		}
	}
	return n
}

// present shows a leg on one run of paths to package pricing, until it is next called.
func (w *Worker) present(l *openLeg, from, to int) *pricing.Present {
	s, paths, now := w.sim, w.paths, &w.now
	offset := paths.offsetOf(from)
	*now = pricing.Present{
		Claim: l.Claim, Step: paths.step, Above: l.above, StepRate: s.stepRate(), StepDividend: s.stepDividend(),
		Shift: offset * l.Discount, Spot: l.spot[from:to], Sigma: paths.sigma[from:to], Record: l.Slice(from, to), Scratch: &w.scratch,
	}
	now.Steps -= paths.step
	now.Barrier = l.realBarrier(offset)
	return now
}

func (l *leg) realBarrier(offset float64) option.Barrier {
	b := l.Barrier
	if b.Kind != option.NoBarrier {
		b.Level += offset
	}
	return b
}

// showTerms shows a strategy what all paths share. showPaths completes the view.
func (w *Worker) showTerms(view *strategy.View, l *openLeg) {
	view.Terms = l.terms
	view.Step, view.StepsLeft = w.paths.step, l.Steps-w.paths.step
	view.SameSigma, view.Err = w.sim.Process.Law == market.Additive, nil
}

// showPaths cuts capacities too, or reslicing would reveal the next window.
func (w *Worker) showPaths(view *strategy.View, l *openLeg, held []float64, from, to int) {
	paths := w.paths
	view.Spot, view.Sigma, view.Holding = l.spot[from:to:to], paths.sigma[from:to:to], held[from:to:to]
	view.Implied, view.LongGamma = pricing.Cut(paths.implied, from, to), w.longGamma[from]
	view.Mean, view.Extreme, view.Touched = pricing.Cut(l.Mean, from, to), pricing.Cut(l.Extreme, from, to), pricing.Cut(l.Touched, from, to)
	if paths.nu != nil {
		view.Nu = paths.nu[from]
	}
	if paths.row != nil {
		view.Row = paths.row[from]
	}
	if paths.offset != nil {
		view.Shift, view.Barrier = paths.offset[from]*l.Discount, l.realBarrier(paths.offset[from])
	}
}

// alive reports whether the leg can still pay on a path after the given date.
func (l *openLeg) alive(step, lane int) bool {
	return l.Steps > step && (l.Barrier.Kind != option.KnockOut || !l.Touched[lane])
}

// closeKnockedOut clears the holdings on the paths where the leg is knocked out.
func (l *openLeg) closeKnockedOut(held []float64) {
	if l.Barrier.Kind != option.KnockOut {
		return
	}
	for i, touched := range l.Touched {
		if touched {
			held[i] = 0
		}
	}
}
