package sim

import (
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

// maxHedgeOptions is the most options that a study can hedge with.
const maxHedgeOptions = 4

func (s Study) validateHedgeOptions() error {
	switch {
	case len(s.HedgeWith) > maxHedgeOptions:
		return notice.Errorf("{hedge-with} takes up to %d options, not %d", maxHedgeOptions, len(s.HedgeWith))
	case !(s.OptionCost >= 0 && s.OptionCost < 1):
		return notice.Errorf("{option-cost} %v must be at least 0 and below 1 (0.01 is 1%% of the option's price)", s.OptionCost)
	}
	for j, o := range s.HedgeWith {
		switch err := o.Validate(); {
		case err != nil:
			return notice.Errorf("{hedge-with}: %s", notice.Word(err, notice.Plain))
		case o.Payoff != option.Call && o.Payoff != option.Put || o.PathDependent():
			return notice.Errorf("{hedge-with} takes a call or a put, not the payoff %s", notice.Value(o.Kind()))
		case o.Steps <= s.Book.Steps():
			return notice.Errorf("{hedge-with}: a %v of %d steps must outlive the book, which expires after %d", o.Payoff, o.Steps, s.Book.Steps())
		case slices.Contains(s.HedgeWith[:j], o):
			return notice.Errorf("{hedge-with}: the %v with strike %v and %d steps is given twice", o.Payoff, o.Strike, o.Steps)
		}
	}
	return nil
}

func (s *Simulation) hedgeOptionLegs() (legs []leg) {
	for _, o := range s.Study.HedgeWith {
		source := s.sourceFor(option.Position{Option: o})
		if m, ok := source.(model); ok && m.Exact != nil {
			m.Quick = pricing.Tabulate(m.Exact, s.Sigma/s.Spot, s.Clock.Steps)
			source = m
		}
		legs = append(legs, leg{Claim: pricing.Discounted(o, s.stepRate()), source: source})
	}
	return legs
}

// tradesOptions reports whether any strategy can hold a hedge option.
func (s *Simulation) tradesOptions() bool {
	return len(s.options) > 0 && slices.ContainsFunc(s.Study.Strategies, func(named strategy.Named) bool {
		_, ok := strategy.AsOptionStrategy(named.Strategy)
		return ok
	})
}

// checkHedgeOptions refuses options that have no price to trade at, and warns where
// holding them gains or loses on average.
func (s *Simulation) checkHedgeOptions() error {
	for _, l := range s.options {
		switch {
		case !l.hasMarks():
			return notice.Errorf("{hedge-with}: %w", errPathsHaveNoMarks)
		case l.Strike <= 0 && s.staysPositive():
			return notice.Errorf("{hedge-with}: the strike of a %v must be above 0 in this market", l.Payoff)
		}
	}
	if len(s.options) > 0 && !s.hasMarketPrices(s.options[0].source) {
		s.warn("the hedge options trade at a model's marks, which are not this market's own prices: holding them gains or loses on average, " +
			"so a strategy's mean cost and tail take in an edge that may not be real")
	}
	return nil
}

// hasMarketPrices reports whether a source gives the mean payoff in the market itself.
func (s *Simulation) hasMarketPrices(from source) bool {
	p := s.Process
	if fixed, ok := from.(fixedVol); ok {
		const rounding = 1e-9
		own := s.Sigma / s.Spot / math.Sqrt(s.Clock.StepYears)
		return p.Law == market.Lognormal && math.Abs(fixed.lanes[0]-own) <= rounding*own
	}
	return !from.isImplied() && (p.Law != market.Unknown || p.Prices != nil)
}

// hedgeOption is one on the paths that a worker is walking.
type hedgeOption struct {
	openLeg
	prices       [2][]float64 // for the current date and the one before
	delta, gamma []float64    // as strategies see them
}

// priceOption returns a hedge option's marks at the feed's date.
func (w *Worker) priceOption(o *hedgeOption) []float64 {
	l := &o.openLeg
	w.observeLeg(l)
	n, priced := len(l.spot), len(l.spot)
	price := reuse.Sized(o.prices[w.paths.step%2], n)
	o.prices[w.paths.step%2], o.delta, o.gamma = price, reuse.Sized(o.delta, n), reuse.Sized(o.gamma, n)
	if w.atStart && w.sim.oneStart {
		priced = 1
	}
	for from, to := 0, 0; from < priced; from = to {
		to = min(w.runEnd(from), priced)
		w.present(l, from, to).QuickBlackScholes(price[from:to], o.delta[from:to], o.gamma[from:to])
		if marker := w.marker(l, from); !marker.Lognormal || l.implied != nil {
			sigma := w.markSigmas(l)
			marker.QuickValues(price[from:to], w.presentAt(sigma, l, from, to))
			w.scratch.Return(sigma)
		}
	}
	if priced < n {
		for _, lanes := range [...][]float64{price, o.delta, o.gamma} {
			kernel.Fill(lanes, lanes[0])
		}
	}
	return price
}

// OptionPrices sets dst to the prices at which hedge option j trades at a date, where the
// market has these prices and σ, as in [market.Block]. It is for a simulation, not a
// replay, and is safe for concurrent use.
func (s *Simulation) OptionPrices(dst []float64, j, step int, spot, sigma []float64) {
	l, paidOut := &s.options[j], math.Exp(-s.stepDividend()*float64(step))
	now := pricing.Present{Claim: l.Claim, Step: step, StepRate: s.stepRate(), StepDividend: s.stepDividend(), Scratch: new(pricing.Scratch)}
	now.Steps -= step
	scaled(&now.Spot, spot, paidOut)
	scaled(&now.Sigma, sigma, paidOut)
	if fixed, ok := l.source.(fixedVol); ok {
		for i, price := range now.Spot {
			now.Sigma[i] = math.Abs(price) * fixed.lanes[0] * math.Sqrt(s.Clock.StepYears)
		}
	}
	l.source.marker(0).QuickValues(dst, &now)
}
