package market_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
)

var usualHeston = market.Heston{Spot: 100, Vol: 0.2, StartVol: 0.2, Reversion: 2, VolOfVol: 0.6, Correlation: -0.7}

func priceAt(p *market.Process, o option.Option, spot, sigma float64) float64 {
	var price [1]float64
	p.Prices(price[:], o, []float64{spot}, []float64{sigma})
	return price[0]
}

// hestonPrices prices options that expire after some years, when the variance is v.
func hestonPrices(t *testing.T, m market.Heston, years, v float64) func(option.Payoff, float64) float64 {
	t.Helper()
	const steps = 100
	p := open(t, m, market.Clock{Steps: steps, StepYears: years / steps})
	return func(payoff option.Payoff, strike float64) float64 {
		return priceAt(p, option.Option{Payoff: payoff, Strike: strike, Steps: steps}, m.Spot, m.Spot*math.Sqrt(v*years/steps))
	}
}

func wantWithin(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func blackScholesCall(spot, strike, variance float64) float64 {
	d := math.Log(spot/strike)/math.Sqrt(variance) + math.Sqrt(variance)/2
	return spot*distuv.UnitNormal.CDF(d) - strike*distuv.UnitNormal.CDF(d-math.Sqrt(variance))
}

func TestHestonMatchesPublishedPrices(t *testing.T) {
	// Alan Lewis's, at a rate of 1% and a dividend yield of 2%.
	lewis := market.Heston{Spot: 100, Vol: 0.5, Reversion: 4, VolOfVol: 1, Correlation: -0.5}
	wantWithin(t, "Lewis", math.Exp(-0.02)*hestonPrices(t, lewis, 1, 0.04)(option.Call, 100*math.Exp(0.01)), 16.070154917, 1e-9)
	andersen := market.Heston{Spot: 100, Vol: 0.2, Reversion: 0.5, VolOfVol: 1, Correlation: -0.9}
	wantWithin(t, "Andersen's case I", hestonPrices(t, andersen, 10, 0.04)(option.Call, 100), 13.0846701, 1e-7)
}

// lewisIntegrals integrates the textbook characteristic function along a straight
// line, by brute force. It reports false if that would take too long.
func lewisIntegrals(m market.Heston, years, v, strike float64) (call, digital float64, ok bool) {
	k, xi2, tau := math.Log(strike/m.Spot), complex(m.VolOfVol*m.VolOfVol, 0), complex(years, 0)
	transform := func(z complex128) complex128 {
		beta := complex(m.Reversion, 0) - complex(m.Correlation*m.VolOfVol, 0)*z
		d := cmplx.Sqrt(beta*beta + xi2*z*(1-z))
		g, e := (beta-d)/(beta+d), cmplx.Exp(-d*tau)
		a := complex(m.Reversion*m.Vol*m.Vol, 0) / xi2 * ((beta-d)*tau - 2*cmplx.Log((1-g*e)/(1-g)))
		return cmplx.Exp(a + complex(v, 0)*(beta-d)/xi2*(1-e)/(1-g*e) - z*complex(k, 0))
	}
	var x, w [16]float64
	widest := 3 / (math.Abs(k) + (v+m.Reversion*m.Vol*m.Vol*years)/m.VolOfVol + math.Sqrt((v+m.Vol*m.Vol)*years))
	from := 0.0
	for range 2000 {
		to := from + min(widest, 0.3+from/2)
		quad.Legendre{}.FixedLocations(x[:], w[:], from, to)
		for i, u := range x {
			z := complex(0.5, u)
			term := transform(z) / z * complex(w[i]/math.Pi, 0)
			call, digital = call+real(term/(1-z)), digital+real(term)
		}
		if from = to; cmplx.Abs(transform(complex(0.5, to))) < 1e-13 {
			return m.Spot - strike*call, digital, true
		}
	}
	return 0, 0, false
}

func logUniform(r *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, r.Float64())
}

func hardHeston(r *rand.Rand) (m market.Heston, years, v float64) {
	pick := func(usual float64, limits ...float64) float64 {
		if r.IntN(4) == 0 {
			return limits[r.IntN(len(limits))]
		}
		return usual
	}
	m = market.Heston{Spot: 100, Vol: logUniform(r, 0.03, 1), Reversion: pick(logUniform(r, 0.05, 50), 0),
		VolOfVol: logUniform(r, 0.02, 5), Correlation: pick(2*r.Float64()-1, -1, 1, -0.99, 0.99)}
	return m, logUniform(r, 1e-3, 30), pick(logUniform(r, 1e-3, 1), 0, 1e-6)
}

func TestHestonPricesMatchBruteForce(t *testing.T) {
	cases := property.Pick(40, 400)
	r, compared := rand.New(rand.NewPCG(1, 1)), 0
	for range cases {
		m, years, v := hardHeston(r)
		strike := 100 * math.Exp(min(1, math.Sqrt((v+m.Vol*m.Vol/10)*years))*3*r.NormFloat64())
		call, digital, ok := lewisIntegrals(m, years, v, strike)
		if !ok {
			continue
		}
		compared++
		price, what := hestonPrices(t, m, years, v), fmt.Sprintf("%+v, %v years, v %v, strike %v: ", m, years, v, strike)
		wantWithin(t, what+"call", price(option.Call, strike), call, 1e-9*max(100, strike))
		wantWithin(t, what+"put", price(option.Put, strike), call-100+strike, 1e-9*max(100, strike))
		wantWithin(t, what+"digital call", price(option.DigitalCall, strike), digital, 1e-8)
		wantWithin(t, what+"digital put", price(option.DigitalPut, strike), 1-digital, 1e-8)
	}
	if compared < cases*2/3 {
		t.Errorf("only %d of %d cases could be compared", compared, cases)
	}
}

// Where brute force fails, prices must still be those of some distribution: the
// slope of the calls between two strikes lies between the digitals at them.
func TestHestonPricesAdmitNoArbitrage(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range property.Pick(30, 300) {
		m, years, v := hardHeston(r)
		price, scale := hestonPrices(t, m, years, v), min(0.3, math.Sqrt((v+m.Vol*m.Vol/100)*years))
		strikeAt := func(i int) float64 { return 100 * math.Exp(scale*math.Sinh(float64(i)/8)) }
		for i := -32; i < 32; i++ {
			low, high := strikeAt(i), strikeAt(i+1)
			spread, slack := price(option.Call, low)-price(option.Call, high), 1e-9*max(100, high)
			if !(spread <= (high-low)*price(option.DigitalCall, low)+slack && spread >= (high-low)*price(option.DigitalCall, high)-slack) {
				t.Fatalf("%+v, %v years, v %v: the call spread from %v to %v is worth %v", m, years, v, low, high, spread)
			}
		}
	}
}

// With correlation 1 and a reversion of half the vol-of-vol, the log return is a
// linear function of the last variance, which is a noncentral χ².
func TestHestonDigitalsMatchTheChiSquareLimit(t *testing.T) {
	m := market.Heston{Spot: 100, Vol: 0.2, Reversion: 0.5, VolOfVol: 1, Correlation: 1}
	for _, years := range []float64{0.004, 0.5, 10} {
		for _, v := range []float64{0, 0.04} {
			price, inflow := hestonPrices(t, m, years, v), m.Reversion*m.Vol*m.Vol
			scale := -math.Expm1(-m.Reversion*years) / (2 * m.Reversion)
			for _, last := range []float64{-0.01, 1e-6, 1e-3, 0.04, 0.5} {
				count, want := distuv.Poisson{Lambda: max(1e-300, v*math.Exp(-m.Reversion*years)/scale)}, 0.0
				for n := 0.0; n < 200; n++ {
					want += count.Prob(n) * mathext.GammaIncRegComp(2*inflow+n, max(last, 0)/scale)
				}
				got := price(option.DigitalCall, 100*math.Exp(last-v-inflow*years))
				wantWithin(t, fmt.Sprint(years, " years, v ", v, ", last variance ", last), got, want, 1e-8)
			}
		}
	}
}

func TestHestonPricesTendToBlackScholes(t *testing.T) {
	for _, volOfVol := range []float64{0, 1e-200, 1e-20, 1e-10} {
		m := market.Heston{Spot: 100, Vol: 0.2, StartVol: 0.4, Reversion: 3, VolOfVol: volOfVol, Correlation: -0.7}
		variance := 0.04*2 + (0.16-0.04)*(1-math.Exp(-6))/3
		for _, strike := range []float64{1e-30, 5, 60, 100, 250, 1e4, 1e15} {
			wantWithin(t, fmt.Sprint("vol-of-vol ", volOfVol, ", strike ", strike),
				hestonPrices(t, m, 2, 0.16)(option.Call, strike), blackScholesCall(100, strike, variance), 1e-7)
		}
	}
}

func BenchmarkMarks(b *testing.B) {
	const horizon = 10
	for name, m := range map[string]market.Market{"heston": usualHeston, "merton": usualMerton} {
		p, at, dst := open(b, m, daily(horizon)), draw(b, m, daily(horizon), blockSize), make([]float64, blockSize)
		for _, steps := range []int{1, 21, 252} {
			b.Run(fmt.Sprint(name, "/", steps), func(b *testing.B) {
				for b.Loop() {
					p.Prices(dst, option.Option{Strike: 100, Steps: steps}, at.price[horizon], at.sigma[horizon])
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*blockSize), "ns/mark")
			})
		}
	}
}
