package exotic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

// greekErrors returns the worst errors of delta and gamma over the spots that
// matter, each as a share of its peak, or of the plain option's if that is higher.
func greekErrors(c contract) (delta, gamma float64) {
	stdDev := c.vol * math.Sqrt(float64(c.Left))
	peakDelta := 0.5
	if c.Digital {
		peakDelta = 0.4 / (100 * stdDev)
	}
	peakGamma := 0.6 * peakDelta / (100 * stdDev)
	moves := []float64{0.01 * c.vol, 0.3 * c.vol, c.vol, 2 * c.vol}
	for z := 0.25; z < 4; z += 0.5 {
		moves = append(moves, z*stdDev, z*stdDev+math.Abs(c.Carry)*float64(c.Left))
	}
	for _, move := range moves {
		if c.spot = 100 * math.Exp(c.away()*move); c.Kind == Asian {
			c.spot *= math.Exp(-1.5 * stdDev)
		}
		d, g := c.greeks()
		wantD, wantG := c.bumped()
		delta, gamma = max(delta, math.Abs(d-wantD)), max(gamma, math.Abs(g-wantG))
		peakDelta, peakGamma = max(peakDelta, math.Abs(wantD)), max(peakGamma, math.Abs(wantG))
	}
	return delta / peakDelta, gamma / peakGamma
}

func TestGreeksMeetBumpedValues(t *testing.T) {
	for _, limit := range property.First(6, []struct {
		left         int
		delta, gamma float64
	}{{1, 1e-5, 1e-5}, {2, 0.03, 0.1}, {3, 0.04, 0.1}, {4, 0.06, 0.15}, {10, 0.025, 0.12}, {21, 0.012, 0.07}, {252, 0.003, 0.015}}) {
		for _, claim := range allClaims() {
			for _, m := range [][2]float64{{0.0126, 0}, {0.04, 0.0005}, {0.003, 0.0004}, {0.003, -0.002}} {
				if claim.Kind == Lookback && m[1] < 0 && limit.left > 1 {
					continue // see TestLookbackDeltaUnderAStrongDrift
				}
				for _, z := range []float64{-1, -0.1, 0, 0.1, 1} {
					c := contract{Claim: claim, vol: m[0], level: 100}
					c.Steps, c.Left, c.Carry = limit.left+2, limit.left, m[1]
					c.strike = 100 * math.Exp(z*c.vol*math.Sqrt(float64(c.Left)))
					if delta, gamma := greekErrors(c); !(delta <= limit.delta && gamma <= limit.gamma) {
						t.Errorf("%v: delta is off by %.4f and gamma by %.4f", c, delta, gamma)
					}
				}
			}
		}
	}
}

func TestLookbackDeltaUnderAStrongDrift(t *testing.T) {
	for _, put := range []bool{false, true} {
		for _, left := range []int{2, 21, 252} {
			c := contract{Claim: Claim{Kind: Lookback, Put: put, Steps: left, Left: left, Carry: -0.002}, vol: 0.003, strike: 100, level: 100}
			if delta, _ := greekErrors(c); !(delta <= 0.02) {
				t.Errorf("%v: delta is off by %.4f", c, delta)
			}
		}
	}
}

// The least variances come from dynamic programming.
func TestDeltaHedgeNearsTheLeastVariance(t *testing.T) {
	property.SkipUnlessLong(t, "simulates 300,000 paths")
	for _, test := range []struct {
		contract
		least float64
	}{
		{fresh(Claim{Kind: KnockOut, Put: true}, 21, 1.0/12, 0.3, 0, 100, 90), 1.520927},
		{fresh(Claim{Kind: Asian}, 21, 1.0/12, 0.2, 0, 100, 0), 0.094166},
		{fresh(Claim{Kind: Lookback}, 21, 1.0/12, 0.2, 0, 100, 0), 0.535848},
	} {
		costs := hedgeCosts(test.contract, 100_000)
		mean := stat.Mean(costs, nil)
		for i, cost := range costs {
			costs[i] = (cost - mean) * (cost - mean)
		}
		variance, deviation := stat.MeanStdDev(costs, nil)
		noise := 4 * deviation / math.Sqrt(float64(len(costs)))
		t.Logf("%v ± %v against %v", variance, noise/4, test.least)
		if !within(variance, test.least, 0.01, noise) {
			t.Errorf("%v: variance %v ± %v, least %v", test.contract, variance, noise, test.least)
		}
	}
}

func hedgeCosts(c contract, count int) []float64 {
	random := rand.New(rand.NewPCG(2, 2))
	paths, costs, delta := make([]contract, count), make([]float64, count), make([]float64, count)
	for i := range paths {
		paths[i] = c
	}
	for paths[0].Left > 0 {
		paths[0].Greeks(delta, nil, gather(paths))
		for i := range paths {
			before := paths[i].spot
			paths[i].step(random.NormFloat64())
			costs[i] -= delta[i] * (paths[i].spot - before)
		}
	}
	for i, path := range paths {
		costs[i] += path.payoff()
	}
	return costs
}
