package strategy_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

var payoffs = []option.Payoff{option.Call, option.Put, option.DigitalCall, option.DigitalPut}

func stateOf(payoff option.Payoff, spot, sigma float64) strategy.State {
	terms := strategy.Terms{Payoff: payoff, Strike: 100, Discount: 0.97, StepsLeft: 9, StepYears: 1.0 / 252}
	return strategy.State{Terms: terms, Spot: spot, Sigma: sigma}
}

// hold asks about one state alone and as a full block, which take different routes.
func hold(t *testing.T, s strategy.Strategy, state strategy.State) float64 {
	t.Helper()
	var holdings []float64
	for _, n := range []int{1, 64} {
		repeat := func(x float64) []float64 { return slices.Repeat([]float64{x}, n) }
		dst := repeat(math.NaN())
		s.Hedge(dst, &strategy.View{
			Terms: state.Terms, Spot: repeat(state.Spot), Sigma: repeat(state.Sigma), Holding: repeat(state.Holding), SameSigma: n == 1,
		})
		holdings = append(holdings, dst[n-1])
	}
	near(t, "a block against one path", holdings[1], holdings[0], 1e-12*max(1, math.Abs(holdings[0])))
	return holdings[0]
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v within %g", what, got, want, tolerance)
	}
}

func TestMinimalVarianceHedgesMatchExactOnes(t *testing.T) {
	for nu, s := range map[float64]strategy.Strategy{3: strategy.StudentT{}, 2.3: strategy.StudentT{Nu: 2.3}, math.Inf(1): strategy.Gaussian{}} {
		for _, payoff := range payoffs {
			for _, spot := range []float64{-5000, 91, 100, 100.3, 1e7} {
				state := stateOf(payoff, spot, 2)
				want, err := exact.Model{Nu: nu, Sigma: 2}.Hedge(option.Option{Payoff: payoff, Strike: 100, Steps: 9}, spot)
				if err != nil {
					t.Fatal(err)
				}
				if payoff.IsDigital() {
					want *= state.Discount
				}
				near(t, payoff.String(), hold(t, s, state), want, 1e-7)
			}
		}
	}
}

func TestStudentTFollowsTheMarketsNu(t *testing.T) {
	state := stateOf(option.Call, 102, 1)
	state.Nu, state.StepsLeft = 4, 1
	// With one step left at ν = 4, the hedge is the CDF of a t with two degrees and scale √2.
	near(t, "holding", hold(t, strategy.StudentT{}, state), 0.5+1/math.Sqrt(6), 1e-7)
}

// lognormalPrice is the textbook formula in discounted prices.
func lognormalPrice(state strategy.State, spot, stepVol float64) float64 {
	spread := stepVol * math.Sqrt(float64(state.StepsLeft))
	cdf := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	d2 := math.Log(spot/state.Strike)/spread - spread/2
	call, digital := spot*cdf(d2+spread)-state.Strike*cdf(d2), state.Discount*cdf(d2)
	return []float64{call, call - spot + state.Strike, digital, state.Discount - digital}[state.Payoff]
}

func sensitivities(state strategy.State, stepVol float64) (delta, gamma float64) {
	const h = 1e-3
	down, mid, up := lognormalPrice(state, state.Spot-h, stepVol), lognormalPrice(state, state.Spot, stepVol), lognormalPrice(state, state.Spot+h, stepVol)
	return (up - down) / (2 * h), (up - 2*mid + down) / (h * h)
}

func TestLognormalHedgesMatchFiniteDifferences(t *testing.T) {
	for _, payoff := range payoffs {
		for _, spot := range []float64{93, 101, 108} {
			state := stateOf(payoff, spot, 0.02*spot)
			state.Cost = 0.002
			delta, gamma := sensitivities(state, 0.02)
			near(t, "delta", hold(t, strategy.BlackScholes{}, state), delta, 1e-7)

			wrong, _ := sensitivities(state, 0.5*math.Sqrt(state.StepYears))
			near(t, "delta at another vol", hold(t, strategy.BlackScholes{Vol: 0.5}, state), wrong, 1e-7)

			leland, _ := sensitivities(state, 0.02*math.Sqrt(1+math.Sqrt(8/math.Pi)*0.002/0.02))
			near(t, "Leland", hold(t, strategy.Leland{}, state), leland, 1e-7)

			width := math.Cbrt(3 * 0.002 * state.Discount * gamma * gamma * spot / (2 * 4))
			for from, want := range map[float64]float64{-9: delta - width, 9: delta + width, delta + width/2: delta + width/2} {
				state.Holding = from
				near(t, "Whalley–Wilmott", hold(t, strategy.WhalleyWilmott{Aversion: 4}, state), want, 1e-5)
			}
		}
	}
}

func TestWithoutFeesLelandAndWhalleyWilmottAreBlackScholes(t *testing.T) {
	state := stateOf(option.Put, 98, 1.5)
	want := hold(t, strategy.BlackScholes{}, state)
	near(t, "Leland", hold(t, strategy.Leland{}, state), want, 0)
	near(t, "Whalley–Wilmott", hold(t, strategy.WhalleyWilmott{Aversion: 1}, state), want, 0)
}

func TestLimits(t *testing.T) {
	lognormal := []strategy.Strategy{strategy.BlackScholes{}, strategy.Leland{}, strategy.WhalleyWilmott{Aversion: 1}}
	all := append([]strategy.Strategy{strategy.StudentT{}, strategy.Gaussian{}}, lognormal...)
	for _, c := range []struct {
		name                string
		strategies          []strategy.Strategy
		spot, sigma, strike float64
		call                float64
	}{
		{"no σ, at the money", all, 100, 0, 100, 0.5},
		{"no σ, in the money", all, 101, 0, 100, 1},
		{"tiny σ, out of the money", all, 99, 1e-310, 100, 0},
		{"far strike", all, 100, 1, 1e15, 0},
		{"price zero", lognormal, 0, 0, 100, 0},
		{"price below zero", lognormal, -3, 1, 100, 0},
		{"strike zero", lognormal, 100, 1, 0, 1},
		{"strike below zero", lognormal, 100, 1, -5, 1},
	} {
		for _, s := range c.strategies {
			for payoff, want := range []float64{c.call, c.call - 1, 0, 0} {
				state := stateOf(option.Payoff(payoff), c.spot, c.sigma)
				state.Strike, state.StepsLeft = c.strike, 1
				near(t, c.name, hold(t, s, state), want, 1e-7)
				state.Cost = 0.01
				if h := hold(t, s, state); math.IsNaN(h) || math.IsInf(h, 0) {
					t.Errorf("%s with fees: %T holds %v", c.name, s, h)
				}
			}
		}
	}
}

func TestEveryAndBandWrapAUsersStrategy(t *testing.T) {
	own := strategy.Func(func(s strategy.State) float64 { return s.Spot / 200 })
	state := stateOf(option.Call, 100, 1)
	for _, c := range []struct {
		strategy      strategy.Strategy
		step          int
		holding, want float64
	}{
		{strategy.Every{Steps: 3, Strategy: own}, 0, 0, 0.5},
		{strategy.Every{Steps: 3, Strategy: own}, 4, 0.2, 0.2},
		{strategy.Every{Steps: 3, Strategy: own}, 6, 0.2, 0.5},
		{strategy.Band{Width: 0.125, Strategy: own}, 0, 0, 0.375},
		{strategy.Band{Width: 0.125, Strategy: own}, 1, 0.55, 0.55},
		{strategy.Band{Width: 0.125, Strategy: own}, 1, 0.9, 0.625},
	} {
		state.Step, state.Holding = c.step, c.holding
		near(t, "holding", hold(t, c.strategy, state), c.want, 0)
	}
}

func TestValidateNamesTheParameter(t *testing.T) {
	for want, s := range map[string]strategy.Strategy{
		"variance is infinite": strategy.Band{Strategy: strategy.StudentT{Nu: 2}},
		"vol -1":               strategy.Leland{Vol: -1},
		"aversion 0":           strategy.WhalleyWilmott{},
		"every 0":              strategy.Every{Strategy: strategy.Gaussian{}},
		"band NaN":             strategy.Band{Width: math.NaN(), Strategy: strategy.Gaussian{}},
		"no strategy":          strategy.Every{Steps: 1},
	} {
		if err := (strategy.Named{Name: "x", Strategy: s}).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
