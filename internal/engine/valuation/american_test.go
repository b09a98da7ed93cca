package valuation

import (
	"math"
	"math/rand/v2"
	"testing"
)

// tree is Leisen and Reimer's binomial tree, with an odd number of steps.
func tree(o Option, spot float64, steps int) float64 {
	n := float64(steps)
	chance := func(z float64) float64 {
		scaled := z / (n + 1.0/3 + 0.1/(n+1))
		return 0.5 + math.Copysign(math.Sqrt(-math.Expm1(-scaled*scaled*(n+1.0/6)))/2, z)
	}
	spread := o.Vol * math.Sqrt(o.Years)
	d2 := (math.Log(spot/o.Strike)+(o.Rate-o.Yield)*o.Years)/spread - spread/2
	p, growth, discount := chance(d2), math.Exp((o.Rate-o.Yield)*o.Years/n), math.Exp(-o.Rate*o.Years/n)
	up := growth * chance(d2+spread) / p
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
	r, cases, worst := rand.New(rand.NewPCG(1, 1)), 1500, 0.0
	if testing.Short() {
		cases = 20
	}
	for range cases {
		o, spot := randomAmerican(r)
		got, want := o.Value(spot), fineTree(o, spot, 801)
		// Below a millionth of the strike, the error is measured against that.
		miss := func() float64 { return math.Abs(got-want) / max(want, 1e-6*o.Strike) }
		if miss() > 0.0005 {
			want = fineTree(o, spot, 6001) // where drift outweighs volatility, the tree needs many steps
		}
		if worst = max(worst, miss()); !(miss() <= 0.002) {
			t.Errorf("%+v at %v: got %v, the tree gives %v", o, spot, got, want)
		}
	}
	t.Logf("the largest error is %.4f%%", 100*worst)
}

func BenchmarkAmericanValue(b *testing.B) {
	o := Option{American: true, Put: true, Strike: 100, Years: 0.5, Vol: 0.25, Rate: 0.05}
	for b.Loop() {
		o.Value(95)
	}
}
