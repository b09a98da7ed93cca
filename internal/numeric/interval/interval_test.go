package interval

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func powerSums(x []float64) (sums [3]float64) {
	for _, v := range x {
		sums[0], sums[1], sums[2] = sums[0]+v, sums[1]+v*v, sums[2]+v*v*v
	}
	return sums
}

// checkCoverage allows four standard errors about 95%.
func checkCoverage(t *testing.T, trials int, holds func(r *rand.Rand) bool) {
	t.Helper()
	r, held := rand.New(rand.NewPCG(1, 1)), 0.0
	for range trials {
		if holds(r) {
			held += 1 / float64(trials)
		}
	}
	if math.Abs(held-0.95) > 4*math.Sqrt(0.95*0.05/float64(trials)) {
		t.Errorf("coverage is %.3f", held)
	}
}

func TestASkewedMeanIsCovered(t *testing.T) {
	x := make([]float64, 60)
	checkCoverage(t, 4000, func(r *rand.Rand) bool {
		for i := range x {
			x[i] = r.ExpFloat64()
		}
		low, high := Independent(60, powerSums(x)).Around(stat.Mean(x, nil))
		return low <= 1 && 1 <= high
	})
}

func TestOverlappingSumsAreCovered(t *testing.T) {
	walk, windows := make([]float64, 2007), make([]float64, 2000)
	checkCoverage(t, 1000, func(r *rand.Rand) bool {
		for i := range walk[1:] {
			walk[i+1] = walk[i] + r.NormFloat64()
		}
		for i := range windows {
			windows[i] = walk[i+7] - walk[i]
		}
		low, high := Blocks(windows, BlockLength(2000, 7)).Around(stat.Mean(windows, nil))
		return low <= 0 && 0 <= high
	})
}

func TestRanksEncloseTheQuantile(t *testing.T) {
	for _, share := range []float64{0.5, 0.05, 0.004} {
		upper, lower := Ranks(10_000, share, Noise{})
		above := distuv.Binomial{N: 10_000, P: share}
		for _, missed := range []float64{above.CDF(float64(upper - 1)), above.Survival(float64(lower - 1))} {
			if math.Abs(missed-0.025) > 0.007 {
				t.Errorf("share %v: ranks %d to %d miss on one side with probability %v", share, upper, lower, missed)
			}
		}
	}
}

func TestTooLittleDataGivesNoInterval(t *testing.T) {
	if Independent(1, [3]float64{2, 4, 8}).Known() || Blocks(make([]float64, 49), 10).Known() {
		t.Error("an interval was given")
	}
}
