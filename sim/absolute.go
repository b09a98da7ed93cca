package sim

import (
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
)

// Under absolute changes the market shifts each window by a constant, so that all start
// at one price, and gives the real price as the base of fees. Only this file knows that.

// followsRealPrice is true where interest or dividends make the real price move
// otherwise than a shifted one.
func (s *Simulation) followsRealPrice() bool {
	return s.Process.Rebased && (s.Study.Rate != 0 || s.Study.Dividend != 0)
}

// staysPositive reports whether the prices that are shown cannot reach zero.
func (s *Simulation) staysPositive() bool {
	p := s.Process
	return p.Law == market.Lognormal || p.Prices != nil || p.Windows > 0 && !p.Rebased
}

// startsNotPositive is true if it is the real price that starts at zero or below.
func (s *Simulation) startsNotPositive() bool { return s.Spot <= 0 && !s.Process.Rebased }

// undoShift finds each path's offset at date 0, and follows the real price where it must.
func (f *feed) undoShift() {
	if f.sim.Process.Rebased && f.step == 0 {
		f.offset = reuse.Sized(f.offset, len(f.price))
		kernel.AddScaled(f.offset, f.feePrice, f.price, -1)
	}
	if f.sim.followsRealPrice() {
		f.price = f.feePrice
	}
}

// undoShiftOfPlaced does the same for prices that did not come from the market.
func (f *feed) undoShiftOfPlaced(discount float64) {
	if f.sim.followsRealPrice() {
		kernel.AddScaled(f.price, f.price, f.offset, discount)
	}
}

// realPrice is discounted.
func (f *feed) realPrice() []float64 {
	if f.offset != nil {
		return f.feePrice
	}
	return f.price
}

// spotFor returns the prices that compare with a leg's strike, in buffer if they are not the feed's own.
func (f *feed) spotFor(l *leg, buffer *[]float64) []float64 {
	if !f.sim.followsRealPrice() {
		return f.price
	}
	*buffer = reuse.Sized(*buffer, len(f.price))
	kernel.AddScaled(*buffer, f.price, f.offset, -l.Discount)
	return *buffer
}

// realTerms returns what a leg's spot and strike lack of the real ones on a path, and its real barrier.
func (f *feed) realTerms(l *leg, lane int) (shift float64, barrier option.Barrier) {
	if f.offset == nil {
		return 0, l.Barrier
	}
	barrier = l.Barrier
	if barrier.Kind != option.NoBarrier {
		barrier.Level += f.offset[lane]
	}
	return f.offset[lane] * l.Discount, barrier
}

// sameShiftEnd ends the stretch of paths that are shifted alike.
func (f *feed) sameShiftEnd(from, end int) int { return sameUntil(f.offset, from, end) }

// warnOfNegativeStarts is for a book that is sold at Black–Scholes prices.
func (s *Simulation) warnOfNegativeStarts() {
	if !s.Process.Rebased || s.Process.Windows == 0 {
		return
	}
	paths, count := newFeed(s), 0
	for index := range s.Blocks() {
		paths.start(index, nil)
		for _, price := range paths.realPrice() {
			if price <= 0 {
				count++
			}
		}
	}
	if count > 0 {
		s.warn("%d windows start at a price of 0 or less, where the Black–Scholes premium has no time value: give {premium}, or cut them with {from} and {to}", count)
	}
}
