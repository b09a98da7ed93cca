package sim

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

// leg is a row of the book, half a straddle or a hedge option, from the writer's side.
type leg struct {
	pricing.Claim
	source  source
	written float64
	line    int     // in which it is hedged
	row     int     // of the book
	size    float64 // its share of all quantities
	matched float64 // as in [strategy.Terms]
	above   bool    // its barrier lies above the starting price
	// cancelled is the share of it that in–out parity cancels against other legs.
	cancelled float64
}

func (s *Simulation) legsOf(book option.Book) []leg {
	gross := 0.0
	for _, p := range book {
		gross += math.Abs(p.Quantity)
	}
	var legs []leg
	all := book.Legs()
	for row, p := range book {
		size, count, source := 1/float64(len(book)), len(p.Legs()), s.sourceFor(p)
		if gross > 0 {
			size = math.Abs(p.Quantity) / gross
		}
		for _, part := range all[len(legs) : len(legs)+count] {
			legs = append(legs, leg{
				Claim: pricing.Discounted(part.Option, s.stepRate()), source: source, written: -p.Quantity,
				row: row, size: size / float64(count), above: p.Barrier.Level > s.Spot,
			})
		}
	}
	cancelInAndOut(legs)
	matchByParity(legs)
	return legs
}

// checkBarrier refuses a barrier that has no side or cannot be reached, and warns
// of one that leaves nothing to pay.
func (s *Simulation) checkBarrier(row int) error {
	o := s.Study.Book[row].Option
	b, above := o.Barrier, o.Barrier.Level > s.Spot
	var kind any = b.Kind
	if len(s.Study.Book) == 1 {
		kind = notice.Setting(b.Kind.String())
	}
	switch {
	case b.Kind == option.NoBarrier:
	case b.Side == option.Up && b.Level <= s.Spot:
		return s.aboutRow(row, "the up barrier %v is not above the starting price %v: it has been touched already", b.Level, s.Spot)
	case b.Side == option.Down && b.Level >= s.Spot:
		return s.aboutRow(row, "the down barrier %v is not below the starting price %v: it has been touched already", b.Level, s.Spot)
	case b.Level == s.Spot:
		return s.aboutRow(row, "%v %v lies on the starting price: put it above or below", kind, b.Level)
	case s.Spot > 0 && (b.Level <= 0 && s.staysPositive() || b.Level < 0 && s.Process.Absorbs):
		return s.aboutRow(row, "%v %v cannot be reached: prices in this market do not fall so low", kind, b.Level)
	case b.Kind == option.KnockOut && above != o.Payoff.IsPut() && (b.Level == o.Strike || above == (b.Level < o.Strike)):
		s.note(s.aboutRow(row, "a %v with strike %v and %v %v can never pay: it is knocked out before it is in the money",
			o.Payoff, o.Strike, b.Kind, b.Level))
	}
	return nil
}

// aboutRow makes a notice that names its row, if the book has several.
func (s *Simulation) aboutRow(row int, format string, args ...any) *notice.Notice {
	n := notice.New(format, args...)
	if len(s.Study.Book) == 1 {
		return n
	}
	return notice.New("position %d: %w", notice.Row(row+1), n)
}

// openLeg is a leg on the paths that a worker is walking.
type openLeg struct {
	leg
	quote
	terms strategy.Terms // at date 0
	pricing.Record

	// Room for a block.
	whole    pricing.Record
	spotRoom []float64
}

func (s *Simulation) openLegs(legs []leg) []openLeg {
	open := make([]openLeg, len(legs))
	for i, l := range legs {
		open[i] = openLeg{leg: l, whole: pricing.NewRecord(l.Option, blockPaths), terms: strategy.Terms{
			Payoff: l.Payoff, Strike: l.Strike, Discount: l.Discount, Cost: s.Study.Cost, Nu: s.Process.Nu,
			Rate: s.Study.Rate, Dividend: s.Study.Dividend, BarrierAbove: l.above, Matched: l.matched,
		}}
	}
	return open
}

// observe brings every leg and line up to the feed's date.
func (w *Worker) observe() {
	for i := range w.legs {
		w.observeLeg(&w.legs[i])
	}
	w.quoteLines()
}

func (w *Worker) observeLeg(l *openLeg) {
	paths := w.paths
	l.spot, l.realPrice, l.sigma = paths.spotFor(&l.leg, &l.spotRoom), paths.realPrice(), paths.sigma
	l.stepsLeft, l.stepYears, l.stepsToNext = l.Steps-paths.step, w.sim.Clock.StepYears, 1
	l.source.quote(&l.quote, paths)
	if !l.PathDependent() || l.stepsLeft < 0 {
		return
	}
	l.Record = l.whole.Slice(0, len(l.spot))
	for from, to := range w.runs {
		w.present(l, from, to).Observe()
	}
}

// runs cuts the paths into stretches that share their terms.
func (w *Worker) runs(yield func(from, to int) bool) {
	for from, to := 0, 0; from < len(w.paths.price); from = to {
		to = w.runEnd(from)
		if !yield(from, to) {
			return
		}
	}
}

func (w *Worker) runEnd(from int) int {
	end := sameUntil(w.paths.nu, from, w.paths.sameShiftEnd(from, len(w.paths.price)))
	if w.mixedGamma {
		end = sameUntil(w.longGamma, from, end)
	}
	return end
}

// present shows a leg on one run of paths to package pricing, until it is next called.
func (w *Worker) present(l *openLeg, from, to int) *pricing.Present {
	s, now := w.sim, &w.now
	*now = pricing.Present{
		Claim: l.Claim, Step: w.paths.step, Above: l.above, StepRate: s.stepRate(), StepDividend: s.stepDividend(),
		Spot: l.spot[from:to], Sigma: l.sigma[from:to], Record: l.Slice(from, to), Scratch: &w.scratch,
	}
	now.Steps = l.stepsLeft
	now.Shift, now.Barrier = w.paths.realTerms(&l.leg, from)
	return now
}

// showTerms shows a strategy what all paths share. showPaths completes the view.
func (w *Worker) showTerms(view *strategy.View, l *openLeg) {
	view.Terms = l.terms
	view.Step, view.StepsLeft, view.StepYears = w.paths.step, l.stepsLeft, l.stepYears
	view.SameSigma, view.SameVol, view.Err = w.sim.Process.Law == market.Additive, w.sim.Process.Law == market.Lognormal, nil
}

// showPaths cuts capacities too, or reslicing would reveal the next window.
func (w *Worker) showPaths(view *strategy.View, l *openLeg, held []float64, from, to int) {
	paths := w.paths
	view.Spot, view.Sigma, view.Holding = l.spot[from:to:to], l.sigma[from:to:to], held[from:to:to]
	view.Implied, view.LongGamma = pricing.Cut(l.implied, from, to), w.longGamma[from]
	view.Mean, view.Extreme, view.Touched = pricing.Cut(l.Mean, from, to), pricing.Cut(l.Extreme, from, to), pricing.Cut(l.Touched, from, to)
	view.Shift, view.Barrier = paths.realTerms(&l.leg, from)
	if paths.nu != nil {
		view.Nu = paths.nu[from]
	}
	if paths.row != nil {
		view.Row = paths.row[from]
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
		held[i] = kernel.ZeroIf(touched, held[i])
	}
}
