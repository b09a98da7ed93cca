// Package assume words what a result rests on, in the market's annual terms.
package assume

import (
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/prose"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
)

// shownDigits suit a volatility or a rate: 15.9%.
const shownDigits = 3

func percent(x float64) string { return prose.Percent(x, shownDigits) }

// AnnualVol is that of a step whose standard deviation is sigma. It is 0 unless the price is above 0.
func AnnualVol(sigma, price, stepYears float64) float64 {
	if vol := sigma / price / math.Sqrt(stepYears); price > 0 && limit.Finite(vol) {
		return vol
	}
	return 0
}

// Volatility words that of a market at its start.
func Volatility(sigma, price, stepYears float64, moves bool) string {
	size := percent(AnnualVol(sigma, price, stepYears))
	if price <= 0 {
		size = fmt.Sprintf("%.3g price units", sigma/math.Sqrt(stepYears))
	}
	if moves {
		return "a volatility that starts at " + size + " a year, and moves"
	}
	return "a volatility of " + size + " a year"
}

// Tails words the law of a market's shocks.
func Tails(nu float64) string {
	switch {
	case math.IsInf(nu, 1):
		return "Gaussian shocks"
	case nu > 0:
		return fmt.Sprintf("Student-t tails with ν = %.3g", nu)
	}
	return "the tails of the market's own paths"
}

// Rates words the interest and the dividend yield.
func Rates(rate, dividend float64) string {
	switch {
	case rate == 0 && dividend == 0:
		return "no interest or dividend"
	case dividend == 0:
		return "interest of " + percent(rate) + " and no dividend"
	case rate == 0:
		return "no interest, and a dividend yield of " + percent(dividend)
	}
	return "interest of " + percent(rate) + " and a dividend yield of " + percent(dividend)
}

// Study words all that a study rests on. soldAt is the Black–Scholes volatility of its premium, or nil.
func Study(s *sim.Simulation, soldAt *float64) ([]string, error) {
	basis, err := s.Basis()
	if err != nil {
		return nil, err
	}
	phrases := marketOf(s, basis.VolMoves)
	if basis.Rules != nil || s.Study.Premium != nil {
		phrases = append(phrases, sale(s, basis.Rules, soldAt), marks(s, basis.Rules))
	}
	if basis.HedgeRule != nil {
		phrases = append(phrases, "hedge options trade at "+prices([]sim.PriceRule{*basis.HedgeRule}))
	}
	phrases = append(phrases, Rates(s.Study.Rate, s.Study.Dividend))
	if s.Study.Cost == 0 && s.Study.Ticket == 0 && s.Study.OptionCost == 0 {
		phrases = append(phrases, "no fees")
	}
	return append(phrases, fmt.Sprintf("%.4g steps a year", 1/s.Clock.StepYears)), nil
}

func marketOf(s *sim.Simulation, volMoves bool) []string {
	phrases := []string{Volatility(s.Sigma, s.Spot, s.Clock.StepYears, volMoves), Tails(s.Process.Nu)}
	var excessDrift float64
	switch m := s.Study.Market.(type) {
	case *market.Replay:
		return []string{realised(s, m), "the history's own tails and drift"}
	case market.StudentT:
		excessDrift = m.ExcessDrift
	case market.Gaussian:
		excessDrift = m.ExcessDrift
	case market.GBM:
		excessDrift = m.ExcessDrift
	case market.Bootstrap:
		excessDrift, phrases[1] = m.ExcessDrift, "the history's own tails"
	case market.Merton:
		excessDrift = m.ExcessDrift
		phrases[0] += " with the jumps"
		phrases[1] = fmt.Sprintf("jumps of %s ± %s, %.3g a year", percent(m.JumpMean), percent(m.JumpVol), m.JumpRate)
	case market.GARCH:
		excessDrift = m.ExcessDrift
		if persistence := m.Alpha + m.Beta; volMoves && persistence < 1 {
			phrases[0] += longRun(math.Sqrt(m.Omega / (1 - persistence) / s.Clock.StepYears))
		}
	case market.Heston:
		excessDrift, phrases[1] = m.ExcessDrift, Tails(math.Inf(1))
		if volMoves && m.Reversion > 0 {
			phrases[0] += longRun(m.Vol)
		}
		if m.VolOfVol > 0 {
			phrases[1] = fmt.Sprintf("tails from a vol-of-vol of %s, at a correlation of %.3g", percent(m.VolOfVol), m.Correlation)
		}
	}
	switch {
	case excessDrift != 0:
		phrases = append(phrases, "an expected return of "+percent(s.Study.Rate+excessDrift)+" a year")
	case s.Process.Drifts:
		phrases = append(phrases, "the paths' own drift, which is not the rate")
	}
	return phrases
}

func longRun(vol float64) string { return ", with " + percent(vol) + " in the long run" }

// realised gives the range of the volatilities at which a replay's windows start.
func realised(s *sim.Simulation, replay *market.Replay) string {
	low, high := atStarts(s, replay, func(row int) float64 { return replay.Vol(row) / math.Sqrt(s.Clock.StepYears) })
	span := percent(low) + " to " + percent(high)
	if replay.History().Changes == market.Absolute {
		span = fmt.Sprintf("%.3g to %.3g price units", low, high)
	}
	text := "realised volatilities of " + span + " a year at the windows' starts"
	if implied := replay.History().Implied; implied != nil {
		low, high = atStarts(s, replay, func(row int) float64 { return implied[row] })
		text += ", and implied ones of " + percent(low) + " to " + percent(high)
	}
	return text
}

func atStarts(s *sim.Simulation, replay *market.Replay, value func(row int) float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	first, _ := replay.Start(0)
	for window := range int(s.Study.Paths) {
		row := first + window*s.Process.Stride
		low, high = min(low, value(row)), max(high, value(row))
	}
	return low, high
}

func sale(s *sim.Simulation, rules []sim.PriceRule, soldAt *float64) string {
	text := "sold at " + prices(rules)
	if s.Study.Premium != nil {
		text = fmt.Sprintf("sold for %.6g", *s.Study.Premium)
	} else if rules[0].Kind == sim.FixedVolPrice {
		return text
	}
	if soldAt != nil && s.Process.Windows == 0 {
		text += ", a Black–Scholes volatility of " + percent(*soldAt)
	}
	return text
}

func marks(s *sim.Simulation, rules []sim.PriceRule) string {
	switch {
	case s.CheckMarks() != nil || rules == nil:
		return "not marked before expiry"
	case s.Study.Premium != nil:
		return "marked at " + prices(rules)
	case slices.ContainsFunc(rules, func(r sim.PriceRule) bool { return r.Kind == sim.FixedVolPrice }):
		return "marked at a volatility that never moves"
	}
	return "marked likewise"
}

func prices(rules []sim.PriceRule) string {
	var phrases []string
	var fixed []float64
	for _, rule := range rules {
		if rule.Kind == sim.FixedVolPrice {
			fixed = append(fixed, rule.Vol)
		} else {
			phrases = append(phrases, price(rule))
		}
	}
	switch len(fixed) {
	case 0:
		return prose.List(phrases)
	case 1:
		return prose.List(slices.Insert(phrases, 0, "a Black–Scholes volatility of "+percent(fixed[0])))
	}
	return prose.List(slices.Insert(phrases, 0, "Black–Scholes volatilities of "+percent(slices.Min(fixed))+" to "+percent(slices.Max(fixed))))
}

func price(rule sim.PriceRule) string {
	switch {
	case rule.Kind == sim.MarketPrice:
		return "the market's exact price"
	case rule.Kind == sim.MeanPayoffPrice:
		return "the mean payoff"
	case rule.Kind == sim.BlackScholesPrice:
		return "the Black–Scholes price for the volatility of the day"
	case rule.Kind == sim.ImpliedPrice:
		return "the implied volatility of the day"
	case math.IsInf(rule.Nu, 1):
		return "a Gaussian model's price"
	case rule.Nu == 0:
		return "a Student-t model's price (ν fitted)"
	}
	return fmt.Sprintf("a Student-t model's price (ν = %.3g)", rule.Nu)
}
