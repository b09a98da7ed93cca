package valuation

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %.3g", what, got, want, tolerance)
	}
}

func nearGreeks(t *testing.T, got, want Greeks, relative float64) {
	t.Helper()
	for name, pair := range map[string][2]float64{
		"value": {got.Value, want.Value}, "delta": {got.Delta, want.Delta}, "gamma": {got.Gamma, want.Gamma},
		"vega": {got.Vega, want.Vega}, "theta": {got.Theta, want.Theta},
	} {
		near(t, name, pair[0], pair[1], relative*math.Abs(pair[1]))
	}
}

// differenced takes central differences with a relative step.
func differenced(o Option, spot, step float64, value func(Option, float64) float64) Greeks {
	sooner, later := o, o
	sooner.Years, later.Years = o.Years*(1-step), o.Years*(1+step)
	here, up, down, h := value(o, spot), value(o, spot*(1+step)), value(o, spot*(1-step)), spot*step
	return Greeks{
		Value: here, Delta: (up - down) / (2 * h), Gamma: (up - 2*here + down) / (h * h),
		Vega:  (value(o.WithVol(o.Vol*(1+step)), spot) - value(o.WithVol(o.Vol*(1-step)), spot)) / (2 * step * o.Vol),
		Theta: (value(sooner, spot) - value(later, spot)) / (2 * step * o.Years),
	}
}

func TestEuropeanValues(t *testing.T) {
	// Hull's example of a call and a put.
	call := Option{Strike: 40, Years: 0.5, Vol: 0.2, Rate: 0.1}
	put := call
	put.Put = true
	near(t, "call", call.Value(42), 4.76, 0.005)
	near(t, "put", put.Value(42), 0.81, 0.005)
	call.Yield, put.Yield = 0.03, 0.03
	near(t, "parity", call.Value(42)-put.Value(42), 42*math.Exp(-0.015)-40*math.Exp(-0.05), 1e-12)

	higher, digital := call, call
	higher.Strike, digital.Digital = call.Strike+1e-6, true
	near(t, "digital", digital.Value(42), (call.Value(42)-higher.Value(42))/1e-6, 1e-6)
}

func TestEuropeanGreeksMatchDifferences(t *testing.T) {
	for kind := range 4 {
		o := Option{Put: kind&1 != 0, Digital: kind&2 != 0, Strike: 110, Years: 0.4, Vol: 0.3, Rate: 0.04, Yield: 0.015}
		nearGreeks(t, o.Greeks(100), differenced(o, 100, 1e-4, Option.Value), 1e-5)
	}
}

func TestAnExpiredOptionIsWorthItsPayoff(t *testing.T) {
	put := Option{Put: true, American: true, Strike: 110, Vol: 0.3, Rate: 0.04}
	if got := put.Greeks(100); got != (Greeks{Value: 10, Delta: -1}) {
		t.Errorf("got %+v", got)
	}
	if got := (Option{Digital: true, Strike: 100, Vol: 0.3}).Greeks(100); got != (Greeks{}) {
		t.Errorf("a digital at its strike has %+v", got)
	}
}

func TestImpliedVolGivesThePriceBack(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for i := range property.Pick(60, 240) {
		o, spot := randomAmerican(r)
		o.American, o.Digital = i%3 == 0, i%3 == 1
		g := o.Greeks(spot)
		if g.Vega == 0 {
			continue
		}
		vol, ok := o.ImpliedVol(spot, g.Value)
		if !ok {
			t.Fatalf("%+v at %v: no volatility", o, spot)
		}
		near(t, "price", o.WithVol(vol).Value(spot), g.Value, 1e-8*g.Value)
		if !o.Digital {
			near(t, "volatility", vol, o.Vol, 1e-4*o.Vol)
		}
	}
}

func TestPricesThatNoVolatilityGives(t *testing.T) {
	put := Option{Put: true, Strike: 120, Years: 1, Rate: 0.05}
	american := put
	american.American = true
	for _, c := range []struct {
		o     Option
		price float64
		has   bool
	}{{put, 14, false}, {put, 19, true}, {put, 115, false}, {american, 19, false}, {american, 115, true}, {american, 121, false}} {
		if _, ok := c.o.ImpliedVol(100, c.price); ok != c.has {
			t.Errorf("%+v at the price %v: %v", c.o, c.price, ok)
		}
	}
	highest, _ := american.HighestVolAtPayoff(100)
	if at, above := fineTree(american.WithVol(0.97*highest), 100, 801), fineTree(american.WithVol(1.03*highest), 100, 801); at > 20+1e-9 || above <= 20+1e-9 {
		t.Errorf("around the volatility %v the tree gives %v and %v", highest, at, above)
	}
}
