package market_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
)

var usualMerton = market.Merton{Spot: 100, Vol: 0.15, JumpRate: 1, JumpMean: -0.1, JumpVol: 0.1}

var hardMertons = []market.Merton{
	usualMerton,
	{Spot: 100, Vol: 0.01, JumpRate: 0.05, JumpMean: -3, JumpVol: 0.5},
	{Spot: 100, Vol: 0.1, JumpRate: 2000, JumpMean: 0.001, JumpVol: 0.005},
	{Spot: 100, JumpRate: 3, JumpMean: 0.2, JumpVol: 0.1},
	{Spot: 100, JumpRate: 5, JumpMean: -0.05},
}

// mertonCall is Merton's series, term by term.
func mertonCall(m market.Merton, strike, years float64) (sum float64) {
	growth, jumps := m.JumpMean+m.JumpVol*m.JumpVol/2, distuv.Poisson{Lambda: m.JumpRate * years}
	for n := 0.0; n < 2*jumps.Lambda+100; n++ {
		forward := m.Spot * math.Exp(n*growth-jumps.Lambda*math.Expm1(growth))
		sum += jumps.Prob(n) * blackScholesCall(forward, strike, m.Vol*m.Vol*years+n*m.JumpVol*m.JumpVol)
	}
	return sum
}

func TestMertonMatchesAPublishedPrice(t *testing.T) {
	// From Haug's table: half a year at a rate of 8%.
	m := market.Merton{Spot: 100, Vol: 0.25 * math.Sqrt(0.75), JumpRate: 1, JumpMean: -0.0078125, JumpVol: 0.125}
	p := open(t, m, market.Clock{Steps: 1, StepYears: 0.5})
	wantWithin(t, "call", priceAt(p, option.Option{Strike: 100 * math.Exp(-0.04), Steps: 1}, 100, 0), 8.95420, 1e-5)
}

func TestMertonPricesMatchTheSeries(t *testing.T) {
	for _, m := range hardMertons {
		p := open(t, m, daily(1))
		for _, steps := range []int{1, 63, 1260} {
			for _, strike := range []float64{3, 80, 100, 101, 300} {
				years, what := float64(steps)/252, fmt.Sprintf("%+v, %d steps, strike %v: ", m, steps, strike)
				price := func(payoff option.Payoff) float64 {
					return priceAt(p, option.Option{Payoff: payoff, Strike: strike, Steps: steps}, 100, 0)
				}
				const bump = 1e-4
				call, digital := mertonCall(m, strike, years), (mertonCall(m, strike-bump, years)-mertonCall(m, strike+bump, years))/(2*bump)
				wantWithin(t, what+"call", price(option.Call), call, 1e-8)
				wantWithin(t, what+"put", price(option.Put), call-100+strike, 1e-8)
				wantWithin(t, what+"digital call", price(option.DigitalCall), digital, 1e-7)
				wantWithin(t, what+"digital put", price(option.DigitalPut), 1-digital, 1e-7)
			}
		}
	}
}

func payoffAt(o option.Option, price float64) float64 {
	switch o.Payoff {
	case option.Put:
		return max(o.Strike-price, 0)
	case option.DigitalPut:
		return indicator(price < o.Strike)
	}
	return max(price-o.Strike, 0)
}

// wantFairPrices checks that the mean price, payoff and half-way mark are what the
// market's own prices say at date 0.
func wantFairPrices(t *testing.T, m market.Market, clock market.Clock, count int, strikes ...float64) {
	t.Helper()
	process, p, half := open(t, m, clock), draw(t, m, clock, count), clock.Steps/2
	wantMean(t, fmt.Sprintf("%+v: last price", m), p.price[clock.Steps], p.price[0][0])
	for _, strike := range strikes {
		for _, payoff := range []option.Payoff{option.Put, option.DigitalPut} {
			o := option.Option{Payoff: payoff, Strike: strike, Steps: clock.Steps}
			want, what := priceAt(process, o, p.price[0][0], p.sigma[0][0]), fmt.Sprintf("%+v: %v at %v", m, payoff, strike)
			wantMean(t, what, p.each(func(i int) float64 { return payoffAt(o, p.price[clock.Steps][i]) }), want)
			marks := make([]float64, count/16)
			o.Steps -= half
			process.Prices(marks, o, p.price[half], p.sigma[half])
			wantMean(t, what+", marked half-way", marks, want)
		}
	}
}

func TestMertonPathsEarnTheirPrices(t *testing.T) {
	for _, m := range property.First(2, hardMertons) {
		wantFairPrices(t, m, market.Clock{Steps: 2, StepYears: 0.25}, 200_000, 85, 102)
	}
}

func TestMertonSigmaCountsTheJumps(t *testing.T) {
	p := draw(t, usualMerton, daily(2), 10)
	for k := range p.price {
		wantClose(t, "σ", p.sigma[k][3], p.price[k][3]*math.Sqrt((0.0225+0.02)/252), 1e-14)
	}
}

func TestWithoutJumpsOrVolOfVolTheMarketIsGBM(t *testing.T) {
	want := draw(t, market.GBM{Spot: 100, Vol: 0.3, ExcessDrift: 0.1}, daily(5), 100)
	for _, m := range []market.Market{
		market.Merton{Spot: 100, Vol: 0.3, JumpMean: -0.1, JumpVol: 0.1, ExcessDrift: 0.1},
		market.Merton{Spot: 100, Vol: 0.3, JumpRate: 4, ExcessDrift: 0.1},
		market.Heston{Spot: 100, Vol: 0.3, Reversion: 2, Correlation: -0.7, ExcessDrift: 0.1},
		market.Heston{Spot: 100, Vol: 0.1, StartVol: 0.3, ExcessDrift: 0.1},
	} {
		got := draw(t, m, daily(5), 100)
		if open(t, m, daily(5)).Law != market.Lognormal || !slices.Equal(got.price[5], want.price[5]) || !slices.Equal(got.sigma[5], want.sigma[5]) {
			t.Errorf("%+v differs from gbm", m)
		}
	}
}

func TestOptionsWithAKnownPayoffAreWorthIt(t *testing.T) {
	for _, m := range []market.Market{usualHeston, usualMerton} {
		p := open(t, m, daily(5))
		for _, c := range []struct {
			o          option.Option
			spot, want float64
		}{
			{option.Option{Payoff: option.Call, Strike: -5, Steps: 3}, 100, 105},
			{option.Option{Payoff: option.DigitalCall, Steps: 3}, 100, 1},
			{option.Option{Payoff: option.Put, Strike: 90, Steps: 3}, 0, 90},
			{option.Option{Payoff: option.Put, Strike: 102}, 100, 2},
			{option.Option{Payoff: option.DigitalPut, Strike: 100}, 100, 0},
		} {
			wantWithin(t, fmt.Sprintf("%T, %+v", m, c.o), priceAt(p, c.o, c.spot, c.spot/100), c.want, 0)
		}
	}
}

func TestImpossibleHestonAndMertonSettingsAreNamed(t *testing.T) {
	for words, m := range map[string]market.Market{
		"correlation -1.01":           market.Heston{Spot: 100, Vol: 0.2, Correlation: -1.01},
		"correlation NaN":             market.Heston{Spot: 100, Vol: 0.2, Correlation: math.NaN()},
		"reversion -1":                market.Heston{Spot: 100, Vol: 0.2, Reversion: -1},
		"vol-of-vol -0.5":             market.Heston{Spot: 100, Vol: 0.2, VolOfVol: -0.5},
		"vol-of-vol 60":               market.Heston{Spot: 100, Vol: 0.2, VolOfVol: 60},
		"start-vol -0.2":              market.Heston{Spot: 100, Vol: 0.2, StartVol: -0.2},
		"spot -1":                     market.Heston{Spot: -1, Vol: 0.2},
		"use more steps":              market.Heston{Spot: 100, Vol: 0.2, Reversion: 1e9, VolOfVol: 1},
		"vol 30 over 1 years is past": market.Heston{Spot: 100, Vol: 30, Reversion: 1, VolOfVol: 1},
		"jump-rate -1":                market.Merton{Spot: 100, Vol: 0.2, JumpRate: -1},
		"jump-rate 1e+09":             market.Merton{Spot: 100, Vol: 0.2, JumpRate: 1e9},
		"jump-mean -10":               market.Merton{Spot: 100, Vol: 0.2, JumpRate: 1, JumpMean: -10},
		"jump-vol -0.1":               market.Merton{Spot: 100, Vol: 0.2, JumpRate: 1, JumpVol: -0.1},
		"with the jumps":              market.Merton{Spot: 100, Vol: 0.2, JumpRate: 1, JumpMean: 4},
		"vol 0 ":                      market.Merton{Spot: 100},
	} {
		_, err := m.Open(daily(252))
		wantError(t, err, words)
	}
}
