package exotic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

// The barriers are from Broadie, Glasserman and Kou (1997) and the lookback from
// their 1999 paper, by parity. The Asian is Černý and Kyriakou's (2011), times 13/12.
func TestPublishedPrices(t *testing.T) {
	upAndOut := fresh(Claim{Kind: KnockOut}, 50, 0.2, 0.3, 0.1, 100, 135)
	upAndOut.spot = 110
	for _, test := range []struct {
		contract
		price float64
	}{
		{fresh(Claim{Kind: KnockOut}, 50, 0.2, 0.3, 0.1, 100, 95), 4.90679},
		{fresh(Claim{Kind: KnockIn}, 50, 0.2, 0.3, 0.1, 100, 95), 1.4373235},
		{upAndOut, 8.95879},
		{fresh(Claim{Kind: Asian}, 12, 1, 0.17801, 0.0367, 100, 0), 5.2887917},
		{fresh(Claim{Kind: Lookback}, 20, 0.5, 0.3, 0.1, 100, 0), 17.321688},
	} {
		if got := test.value() / test.growth(); !within(got, test.price, 2e-6, 0) {
			t.Errorf("%v: got %v, want %v", test.contract, got, test.price)
		}
	}
}

// eachMarket covers few and many steps, and low and high volatility and carry.
func eachMarket(f func(steps int, years, vol, carry float64)) {
	for _, steps := range []int{1, 2, 7, 60, 400} {
		for _, m := range [][3]float64{{0.25, 0.2, 0.03}, {1, 0.01, 0.08}, {1, 0.02, -0.1}, {4, 1.2, 0}} {
			f(steps, m[0], m[1], m[2])
		}
	}
}

func TestInPlusOutIsPlain(t *testing.T) {
	eachMarket(func(steps int, years, vol, carry float64) {
		for _, claim := range allClaims() {
			if claim.Kind != KnockOut {
				continue
			}
			for _, strike := range []float64{90, 100, 108} {
				out := fresh(claim, steps, years, vol, carry, strike, 100-claim.away()*4)
				in := out
				in.Kind = KnockIn
				if got, want := in.value()+out.value(), out.blackScholes(); !within(got, want, 1e-9, 1e-8) {
					t.Errorf("%v: in and out make %v, want %v", out, got, want)
				}
				in.touched, out.touched = true, true
				if !within(in.value(), in.blackScholes(), 1e-9, 1e-12) || out.value() != 0 {
					t.Errorf("%v: in is %v and out %v", out, in.value(), out.value())
				}
			}
		}
	})
}

func TestOneStepIsEuropean(t *testing.T) {
	for _, put := range []bool{false, true} {
		for _, vol := range []float64{0.01, 0.3, 3} {
			for _, kind := range []Kind{Asian, Lookback} {
				c := fresh(Claim{Kind: kind, Put: put}, 1, 1, vol, 0.02, 100, 0)
				c.strike += c.direction()
				if !within(c.value(), c.blackScholes(), 1e-9, 0) {
					t.Errorf("%v: got %v, want %v", c, c.value(), c.blackScholes())
				}
			}
		}
	}
}

func TestAsianCallLessPutIsTheForward(t *testing.T) {
	eachMarket(func(steps int, years, vol, carry float64) {
		for _, mean := range []float64{95, 500} {
			call := fresh(Claim{Kind: Asian}, steps, years, vol, carry, 102, 0)
			call.Steps, call.level = steps+3, mean
			put := call
			put.Put = true
			sum := 3 * mean
			for date := 1; date <= steps; date++ {
				sum += 100 * math.Exp(call.Carry*float64(date))
			}
			if got, want := call.value()-put.value(), sum/float64(call.Steps)-102; !within(got, want, 0, 1e-9) {
				t.Errorf("%v: got %v, want %v", call, got, want)
			}
		}
	})
}

// Without drift, a walk from the barrier stays above it with probability C(2n, n)/4ⁿ
// (Sparre Andersen).
func TestSurvivalFromTheBarrier(t *testing.T) {
	probability := 1.0
	for n := 1; n <= 10_000; n++ {
		if probability *= 1 - 0.5/float64(n); n > 60 && n%1000 != 0 {
			continue
		}
		c := contract{Claim: Claim{Digital: true, Steps: n, Left: n, Carry: 0.01 * 0.01 / 2}, spot: 100 + 1e-10, vol: 0.01, strike: 1, level: 100}
		if !within(c.value(), probability, 2e-6, 0) {
			t.Errorf("%d steps: got %v, want %v", n, c.value(), probability)
		}
	}
}

// Spitzer's identity gives the expected extreme from European prices alone.
func TestLookbackAtTheMoneyMeetsSpitzer(t *testing.T) {
	check := func(steps int, years, vol, carry float64) {
		for _, put := range []bool{false, true} {
			c := fresh(Claim{Kind: Lookback, Put: put}, steps, years, vol, carry, 100, 0)
			european, terms, extreme := c, []float64{0}, []float64{1}
			for n := 1; n <= steps; n++ {
				european.Left = n
				terms = append(terms, 1+c.direction()*european.blackScholes()/100)
				sum := 0.0
				for k := 1; k <= n; k++ {
					sum += terms[k] * extreme[n-k]
				}
				extreme = append(extreme, sum/float64(n))
			}
			if want := 100 * math.Abs(extreme[steps]-1); !within(c.value(), want, 2e-5, 1e-8) {
				t.Errorf("%v: got %v, want %v", c, c.value(), want)
			}
		}
	}
	eachMarket(check)
	check(10_000, 2, 0.25, 0.04)
	check(30, 30, 3, 0.01)
}

func TestImagesMeetTheRecursion(t *testing.T) {
	for _, steps := range []int{52, 100, 400} {
		stdDev := math.Sqrt(float64(steps))
		for _, drift := range []float64{0.419 - 3/stdDev, 3/stdDev - 0.419} {
			for i, strike := range []float64{-3, 0.05, 0.5, 2, stdDev, stdDev, 3 * stdDev, 3 * stdDev} {
				for _, slope := range []float64{0.2 / stdDev, math.Inf(1)} {
					w := walk{steps: steps, drift: drift, payoff: payoff{float64(1 - i%2*2), strike, slope}}
					if !w.suitsImages() {
						t.Fatalf("%+v is not solved by images", w)
					}
					quick, slow := newImages(w), stepBack(w)
					for _, start := range []float64{0, 0.3, 1, 3, stdDev, 3 * stdDev, math.Abs(drift) * float64(steps)} {
						want := slow.at(start)
						lesser := min(w.ending(start, steps, 0, math.Inf(1))-want, w.ending(start, steps, math.Inf(-1), 0)+want)
						if got := quick.at(start); !within(got, want, 0, 1e-4*lesser+1e-9) {
							t.Errorf("%+v from %v: got %v, want %v", w, start, got, want)
						}
					}
				}
			}
		}
	}
}

func TestThinnedAsianMeetsEveryDate(t *testing.T) {
	for _, steps := range []int{2, 9, 46, 61, 500} {
		n := float64(steps)
		for _, m := range [][2]float64{{0.02, 0}, {0.3, 0.1}, {0.3, -1}, {1, 0}, {1.4, 0.5}, {3, 0}, {1, 3}} {
			a := average{steps, m[0] / math.Sqrt(n), m[1] / n}
			quick, slow := a.solve(), a.solveOn(thinned(steps, steps)).f
			for z := -5.0; z <= 5; z += 0.5 {
				logStrike := z * m[0] / math.Sqrt(3)
				if got, want := quick(logStrike), slow(logStrike); !within(got, want, 1e-4, 1e-8) {
					t.Errorf("%+v at %v: got %v, want %v", a, logStrike, got, want)
				}
			}
		}
	}
}

func TestValuesMeetMonteCarlo(t *testing.T) {
	paths := property.Pick(2000, 20_000)
	random, payoffs := rand.New(rand.NewPCG(1, 1)), make([]float64, paths)
	for _, claim := range allClaims() {
		for _, m := range []struct {
			steps      int
			vol, carry float64
		}{{3, 0.6, 0.1}, {15, 0.05, -0.03}, {70, 0.25, 0.04}} {
			c := fresh(claim, m.steps, 1, m.vol, m.carry, 99, 100*math.Exp(-claim.away()*m.vol/2))
			c.Steps += 4
			if c.Kind == Asian || c.Kind == Lookback {
				c.level = 100 + 2*c.direction()
			}
			for i := range payoffs {
				path := c
				for path.Left > 0 {
					path.step(random.NormFloat64())
				}
				if payoffs[i] = path.payoff(); !within(path.value(), payoffs[i], 0, 1e-12) {
					t.Fatalf("%v: worth %v at expiry, pays %v", path, path.value(), payoffs[i])
				}
			}
			mean, deviation := stat.MeanStdDev(payoffs, nil)
			if !within(c.value(), mean, 0, 4*deviation/math.Sqrt(float64(paths))) {
				t.Errorf("%v: got %v, simulated %v", c, c.value(), mean)
			}
		}
	}
}

// A value is the expectation of the next date's, here by the midpoint rule with a
// cell edge on the barrier.
func TestValuesAreMartingales(t *testing.T) {
	const cell = 1.0 / 64
	eachMarket(func(steps int, years, vol, carry float64) {
		for _, claim := range allClaims() {
			c := fresh(claim, steps+1, years, vol, carry, 101, 100-claim.away()*2)
			edge := (math.Log(c.level/c.spot)-c.Carry)/c.vol + c.vol/2
			mean := 0.0
			for z := math.Mod(edge, cell) - 7 + cell/2; z < 7+c.vol; z += cell {
				next := c
				next.step(z)
				mean += cell * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * next.value()
			}
			if steps > 1 && !within(c.value(), mean, 2e-4, 1e-7) {
				t.Errorf("%v: got %v, a date later %v", c, c.value(), mean)
			}
		}
	})
}
