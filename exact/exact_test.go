package exact_test

import (
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/option"
)

var someNus = []float64{2.05, 3, 4.6, 40, 1e6, math.Inf(1)}

func TestParitiesAndScaling(t *testing.T) {
	const sigma, strike = 0.125, 50
	for _, nu := range someNus {
		for _, moneyness := range []float64{-6, 0, 0.75} {
			var q [4]quote
			for i, payoff := range payoffs {
				o := option.Option{Payoff: payoff, Steps: 5}
				q[i] = quoted(t, unit(nu), o, moneyness)
				o.Strike = strike
				scaled, size := quoted(t, exact.Model{Nu: nu, Sigma: sigma}, o, strike+sigma*moneyness), sigma
				if payoff.IsDigital() {
					size = 1
				}
				scaled.near(t, "price", scaled.price, size*q[i].price, 0, 1e-14)
				scaled.near(t, "hedge", scaled.hedge, size/sigma*q[i].hedge, 0, 1e-14)
				scaled.near(t, "unhedged", scaled.Unhedged, size*size*q[i].Unhedged, 0, 1e-14)
				scaled.near(t, "optimal", scaled.Optimal, size*size*q[i].Optimal, 0, 1e-14)
				scaled.near(t, "gaussian", scaled.Gaussian, size*size*q[i].Gaussian, 0, 1e-14)
			}
			call, put, above, below := q[0], q[1], q[2], q[3]
			call.near(t, "call less put", call.price-put.price, moneyness, 1e-14, 0)
			call.near(t, "hedge less the put's", call.hedge-put.hedge, 1, 1e-14, 0)
			call.near(t, "optimal variance", call.Optimal, put.Optimal, 0, 1e-14)
			// Their difference is a forward, and one of the two always pays nothing.
			call.near(t, "variance of a forward", call.Unhedged+put.Unhedged+2*call.price*put.price, 5, 1e-11, 0)
			above.near(t, "both digitals", above.price+below.price, 1, 1e-14, 0)
			above.near(t, "both digitals' hedges", above.hedge+below.hedge, 0, 0, 0)
			above.near(t, "gaussian variance", above.Gaussian, below.Gaussian, 0, 1e-14)
		}
	}
}

func TestDigitalsAndDensityAreDerivativesInTheStrike(t *testing.T) {
	const h, steps = 1e-4, 12
	for _, nu := range someNus {
		m := exact.Model{Nu: nu, Sigma: 1.5}
		for _, strike := range []float64{-9, 0, 2.5} {
			at := func(p option.Payoff, shift float64) quote {
				return priced(t, m, option.Option{Payoff: p, Strike: strike + shift, Steps: steps}, 0)
			}
			low, high, digital := at(option.Call, -h), at(option.Call, h), at(option.DigitalCall, 0)
			digital.near(t, "price", digital.price, (low.price-high.price)/(2*h), 1e-8, 0)
			digital.near(t, "hedge", digital.hedge, (low.hedge-high.hedge)/(2*h), 1e-8, 0)
			density, err := m.Density(steps, strike)
			if err != nil {
				t.Fatal(err)
			}
			slope := (at(option.DigitalCall, -h).price - at(option.DigitalCall, h).price) / (2 * h)
			digital.near(t, "density", density, slope, 1e-8, 0)
		}
	}
}

func TestPriceAndHedgeFallAwayFromTheMoney(t *testing.T) {
	for _, nu := range someNus {
		for _, steps := range []int{1, 30, option.MaxSteps} {
			previous := priced(t, unit(nu), option.Option{Steps: steps}, 0)
			for distance := 0.01; distance < 1e13; distance *= 1.7 {
				q := priced(t, unit(nu), option.Option{Steps: steps}, -distance)
				if !(0 <= q.price && q.price <= previous.price && 0 <= q.hedge && q.hedge <= previous.hedge) {
					t.Errorf("%s: price %v after %v, hedge %v after %v", q.label, q.price, previous.price, q.hedge, previous.hedge)
				}
				previous = q
			}
		}
	}
}

func TestThePapersTailAmplitude(t *testing.T) {
	const z = 1e6
	root := math.Sqrt(7)
	density, err := unit(3).Density(7, z*root)
	if got := density * root * z * z * z * z; err != nil || math.Abs(got-0.24062) > 5e-6 {
		t.Errorf("amplitude %v, error %v", got, err)
	}
}

func TestVanishingSigmaLeavesThePayoff(t *testing.T) {
	q := quoted(t, exact.Model{Nu: 2.05, Sigma: 5e-324}, option.Option{Payoff: option.Put, Strike: 103, Steps: 7}, 100)
	if q.price != 3 || q.hedge != -1 || q.Variances != (exact.Variances{}) {
		t.Errorf("%+v", q)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	week := option.Option{Steps: 7}
	for want, c := range map[string]struct {
		model exact.Model
		sold  option.Option
		spot  float64
	}{
		"variance is infinite": {unit(2), week, 0},
		"nu NaN":               {unit(math.NaN()), week, 0},
		"sigma 0":              {exact.Model{Nu: 3}, week, 0},
		"sigma +Inf":           {exact.Model{Nu: 3, Sigma: math.Inf(1)}, week, 0},
		"sigma NaN":            {exact.Model{Nu: 3, Sigma: math.NaN()}, week, 0},
		"steps 0":              {unit(3), option.Option{}, 0},
		"steps 10001":          {unit(3), option.Option{Steps: 10_001}, 0},
		"NaN must be a number": {unit(3), week, math.NaN()},
	} {
		_, price := c.model.Price(c.sold, c.spot)
		_, hedge := c.model.Hedge(c.sold, c.spot)
		_, density := c.model.Density(c.sold.Steps, c.spot)
		_, variances := c.model.Variances(t.Context(), c.sold, c.spot)
		mention(t, want, price, hedge, density, variances)
	}
	tiny := exact.Model{Nu: 3, Sigma: 1e-320}
	_, price := unit(3).Price(week, math.Inf(1))
	_, hedge := tiny.Hedge(option.Option{Payoff: option.DigitalPut, Steps: 7}, 0)
	_, density := tiny.Density(7, 0)
	_, variances := exact.Model{Nu: 3, Sigma: 1e200}.Variances(t.Context(), week, 0)
	mention(t, "too large", price, hedge, density, variances)
}

func mention(t *testing.T, want string, errs ...error) {
	t.Helper()
	for i, err := range errs {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("call %d: got %v, want an error with %q", i, err, want)
		}
	}
}

func TestConcurrentCallsAgreeToTheBit(t *testing.T) {
	var results [4][40]float64
	var wg sync.WaitGroup
	for worker := range results {
		wg.Go(func() {
			for i := range results[worker] {
				i = (i + 3*worker) % len(results[worker])
				price, err := unit(4.1+float64(i/2)).Price(option.Option{Steps: 9}, -10-float64(i))
				if err != nil {
					t.Error(err)
				}
				results[worker][i] = price
			}
		})
	}
	wg.Wait()
	for _, other := range results[1:] {
		if other != results[0] {
			t.Errorf("%v differs from %v", other, results[0])
		}
	}
}

func BenchmarkPrice(b *testing.B) {
	for name, nu := range map[string]float64{"closed form": 3, "general": 4.6} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := unit(nu).Price(option.Option{Steps: 7}, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
