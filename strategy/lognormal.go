package strategy

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// BlackScholes holds the Black–Scholes delta. At a price of zero or below it
// holds the delta of a worthless underlying: 0, or −1 for a put.
type BlackScholes struct {
	// Vol is the annual volatility to hedge at. Zero means the current one:
	// σ over the price, per step.
	Vol float64
}

// Validate refuses a negative or infinite Vol.
func (s BlackScholes) Validate() error { return checkNotNegative("vol", s.Vol) }

// Hedge implements [Strategy].
func (s BlackScholes) Hedge(dst []float64, now *View) {
	l := newLognormal(now, s.Vol, 0)
	l.delta(dst)
	l.release()
}

// Leland holds the Black–Scholes delta at a variance raised to allow for fees:
// vol² (1 + √(8/π) · cost / (vol √dt)).
type Leland struct {
	Vol float64 // as in [BlackScholes]
}

// Validate refuses a negative or infinite Vol.
func (s Leland) Validate() error { return checkNotNegative("vol", s.Vol) }

// Hedge implements [Strategy].
func (s Leland) Hedge(dst []float64, now *View) {
	l := newLognormal(now, s.Vol, math.Sqrt(8/math.Pi)*now.Cost)
	l.delta(dst)
	l.release()
}

// WhalleyWilmott trades to the nearest edge of a band around the Black–Scholes
// delta, of half-width (3 · cost · e^(−rτ) · Γ² · S / (2 · Aversion))^(1/3).
type WhalleyWilmott struct {
	Aversion float64 // absolute risk aversion, above 0
	Vol      float64 // as in [BlackScholes]
}

// Validate refuses an Aversion that is not positive, and a negative Vol.
func (s WhalleyWilmott) Validate() error {
	if !(s.Aversion > 0) || math.IsInf(s.Aversion, 0) {
		return fmt.Errorf("aversion %v must be a finite number above 0", s.Aversion)
	}
	return checkNotNegative("vol", s.Vol)
}

// Hedge implements [Strategy].
func (s WhalleyWilmott) Hedge(dst []float64, now *View) {
	l := newLognormal(now, s.Vol, 0)
	defer l.release()
	if now.Cost == 0 {
		l.delta(dst)
		return
	}
	target, width := now.borrow(), now.borrow()
	defer now.giveBack(target)
	defer now.giveBack(width)
	l.delta(target)
	l.gamma(width)
	// In discounted prices, e^(−rτ) Γ² S becomes Discount · Γ² · Spot.
	factor := 1.5 * now.Cost * now.Discount / s.Aversion
	for i, gamma := range width {
		width[i] = factor * gamma * gamma * max(now.Spot[i], 0)
	}
	kernel.Log(width, width)
	kernel.Affine(width, width, 1.0/3, 0)
	kernel.Exp(width, width)
	kernel.Clamp(dst, now.Holding, target, width)
}

func checkNotNegative(name string, v float64) error {
	if !(v >= 0) || math.IsInf(v, 0) {
		return fmt.Errorf("%s %v must be a finite number, 0 or above", name, v)
	}
	return nil
}

// lognormal holds what the Black–Scholes sensitivities share, per path.
type lognormal struct {
	now    *View
	spread []float64 // standard deviation of the log price at expiry
	d1     []float64
}

// newLognormal raises the variance of one step, s², to s² + markup·s.
func newLognormal(now *View, vol, markup float64) lognormal {
	l := lognormal{now: now, spread: now.borrow(), d1: now.borrow()}
	if vol > 0 {
		kernel.Fill(l.spread, vol*math.Sqrt(now.StepYears))
	} else {
		kernel.Div(l.spread, now.Sigma, now.Spot)
	}
	if markup > 0 {
		kernel.Affine(l.d1, l.spread, 1, markup)
		kernel.Mul(l.spread, l.spread, l.d1)
		kernel.Sqrt(l.spread, l.spread)
	}
	kernel.Affine(l.spread, l.spread, math.Sqrt(float64(now.StepsLeft)), 0)

	// Dividing, unlike multiplying by 1/strike, gives exactly 1 at the money.
	kernel.Fill(l.d1, now.Strike)
	kernel.Div(l.d1, now.Spot, l.d1)
	kernel.Log(l.d1, l.d1)
	kernel.Moneyness(l.d1, l.d1, l.spread, 0)
	kernel.AddScaled(l.d1, l.d1, l.spread, 0.5)
	for i, spot := range now.Spot {
		if spot <= 0 || now.Strike <= 0 {
			l.spread[i], l.d1[i] = 0, math.Copysign(math.Inf(1), max(spot, 0)-now.Strike)
		}
	}
	return l
}

func (l lognormal) release() {
	l.now.giveBack(l.d1)
	l.now.giveBack(l.spread)
}

func (l lognormal) delta(dst []float64) {
	if !l.now.Payoff.IsDigital() {
		kernel.NormalCDF().Eval(dst, l.d1, 0, 1, 1, atTheMoneyDelta(l.now))
		return
	}
	kernel.AddScaled(dst, l.d1, l.spread, -1)
	l.densityPerPrice(dst, dst, digitalAmount(l.now))
}

// gamma is right up to its sign.
func (l lognormal) gamma(dst []float64) {
	if !l.now.Payoff.IsDigital() {
		l.densityPerPrice(dst, l.d1, 1)
		return
	}
	l.delta(dst)
	kernel.Mul(dst, dst, l.d1)
	l.perPriceSpread(dst)
}

// densityPerPrice sets dst to amount · φ(d) / (spot · spread).
func (l lognormal) densityPerPrice(dst, d []float64, amount float64) {
	kernel.Mul(dst, d, d)
	kernel.Affine(dst, dst, -0.5, 0)
	kernel.Exp(dst, dst)
	kernel.Affine(dst, dst, amount/math.Sqrt(2*math.Pi), 0)
	l.perPriceSpread(dst)
}

func (l lognormal) perPriceSpread(dst []float64) {
	spread := l.now.borrow()
	kernel.Mul(spread, l.now.Spot, l.spread)
	perUnitOfRisk(dst, spread)
	l.now.giveBack(spread)
}
