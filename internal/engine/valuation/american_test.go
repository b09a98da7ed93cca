package valuation

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

var wide = flag.Bool("wide", false, "try ten times as many random options")

func cases(usual int) int {
	if *wide {
		return 10 * usual
	}
	return property.Pick(usual/10, usual)
}

// tree is Leisen and Reimer's binomial tree, with an odd number of steps.
func tree(o Option, spot float64, steps int) float64 {
	n := float64(steps)
	chance := func(z float64) float64 {
		scaled := z / (n + 1.0/3 + 0.1/(n+1))
		return 0.5 + math.Copysign(math.Sqrt(-math.Expm1(-scaled*scaled*(n+1.0/6)))/2, z)
	}
	stdDev := o.Vol * math.Sqrt(o.Years)
	d2 := (math.Log(spot/o.Strike)+(o.Rate-o.Yield)*o.Years)/stdDev - stdDev/2
	p, growth, discount := chance(d2), math.Exp((o.Rate-o.Yield)*o.Years/n), math.Exp(-o.Rate*o.Years/n)
	up := growth * chance(d2+stdDev) / p
	down := (growth - p*up) / (1 - p)
	prices, values := make([]float64, steps+1), make([]float64, steps+1)
	for i := range prices {
		prices[i] = spot * math.Exp(float64(i)*math.Log(up)+float64(steps-i)*math.Log(down))
		values[i] = o.Payoff(prices[i])
	}
	sign, back := o.sign(), 1/down
	for left := steps; left > 0; left-- {
		for i := range left {
			prices[i] *= back
			values[i] = discount*(p*values[i+1]+(1-p)*values[i]) + 1e-200
			if payoff := sign * (prices[i] - o.Strike); payoff > values[i] {
				values[i] = payoff
			}
		}
	}
	return values[0]
}

// fineTree takes out the tree's error of order 1/steps.
func fineTree(o Option, spot float64, steps int) float64 {
	return 2*tree(o, spot, 2*steps+1) - tree(o, spot, steps)
}

func logUniform(r *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, r.Float64())
}

// randomAmerican returns an option with a premium, and a price within three deviations of its strike.
func randomAmerican(r *rand.Rand) (Option, float64) {
	for {
		o := Option{
			American: true, Put: r.IntN(2) == 0, Strike: 100, Years: logUniform(r, 1.0/365, 5), Vol: logUniform(r, 0.03, 1.5),
			Rate: -0.03 + 0.18*r.Float64(), Yield: float64(r.IntN(2)) * (-0.03 + 0.15*r.Float64()),
		}
		if r.IntN(8) == 0 {
			o.Rate, o.Yield = -0.03*r.Float64(), -0.03*r.Float64()
		}
		if o.exercisesEarly() {
			return o, 100 * math.Exp((6*r.Float64()-3)*o.Vol*math.Sqrt(o.Years))
		}
	}
}

func TestAmericanValuesMatchAFineTree(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(1, 1)), 0.0
	for range cases(150) {
		o, spot := randomAmerican(r)
		got, want := o.Value(spot), fineTree(o, spot, 801)
		// Below a millionth of the strike, the error is measured against that.
		miss := func() float64 { return math.Abs(got-want) / max(want, 1e-6*o.Strike) }
		if miss() > 0.0005 {
			want = fineTree(o, spot, 6001) // where drift outweighs volatility, the tree needs many steps
		}
		worst = max(worst, miss())
		if !(miss() <= 0.002) {
			t.Errorf("%+v at %v: got %v, the tree gives %v", o, spot, got, want)
		}
	}
	t.Logf("the largest error is %.4f%%", 100*worst)
}

// The reference is QuantLib's tree with 5,001 steps.
func TestAmericanReferenceValue(t *testing.T) {
	o := Option{American: true, Put: true, Strike: 213, Years: 270.0 / 365, Vol: 0.25, Rate: 0.06, Yield: 0.01}
	near(t, "value", o.Value(185.11), 30.811983, 0.003)
}

func TestExerciseBetweenTwoBoundaries(t *testing.T) {
	put := Option{American: true, Put: true, Strike: 100, Years: 3, Vol: 0.08, Rate: -0.01, Yield: -0.04}
	value := put.Pricer()
	for spot, exercised := range map[float64]bool{20: false, 26: false, 60: true, 95: false} {
		if got := value(spot) == put.Payoff(spot); got != exercised {
			t.Errorf("at %v exercise is %v", spot, got)
		}
		want := fineTree(put, spot, 801)
		near(t, "value", value(spot), want, 2e-4*want)
	}
}

func TestAmericanGreeksMatchDifferencesOfTheTree(t *testing.T) {
	for _, o := range []Option{
		{American: true, Put: true, Strike: 105, Years: 0.75, Vol: 0.25, Rate: 0.06, Yield: 0.01},
		{American: true, Strike: 95, Years: 1.5, Vol: 0.3, Rate: 0.01, Yield: 0.06},
		{American: true, Strike: 100, Years: 1, Vol: 0.1, Rate: -0.02},
	} {
		want := differenced(o, 100, 0.01, func(o Option, spot float64) float64 { return fineTree(o, spot, 1001) })
		nearGreeks(t, o.Greeks(100), want, 0.01)
	}
	deep := Option{American: true, Put: true, Strike: 200, Years: 1, Vol: 0.2, Rate: 0.05}
	if got := deep.Greeks(100); got != (Greeks{Value: 100, Delta: -1}) {
		t.Errorf("an exercised put has %+v", got)
	}
}

func TestAmericanValuesKeepTheirBoundsAtExtremes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range cases(200) {
		o := Option{
			American: true, Put: r.IntN(2) == 0, Strike: 1, Years: logUniform(r, 1e-6, 30), Vol: logUniform(r, 1e-6, MostVol),
			Rate: (2*r.Float64() - 1) * logUniform(r, 1e-9, 1), Yield: (2*r.Float64() - 1) * logUniform(r, 1e-9, 1),
		}
		value := o.Pricer()
		for _, spot := range []float64{0, 1e-9, 0.3, 0.999, 1, 1.001, 3, 1e9} {
			least := max(o.Payoff(spot), o.european(spot).Value)
			most := spot * max(1, math.Exp(-o.Yield*o.Years))
			if o.Put {
				most = max(1, math.Exp(-o.Rate*o.Years))
			}
			if got := value(spot); !(got >= least && got <= most*1.002) {
				t.Errorf("%+v at %v: %v is not between %v and %v", o, spot, got, least, most)
			}
		}
	}
}

func BenchmarkAmericanValue(b *testing.B) {
	o := Option{American: true, Put: true, Strike: 100, Years: 0.5, Vol: 0.25, Rate: 0.05}
	for b.Loop() {
		o.Value(95)
	}
}
