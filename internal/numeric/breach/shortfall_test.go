package breach_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/internal/numeric/breach"
)

func breachesOn(windows int, days ...int) []bool {
	breached := make([]bool, windows)
	for _, day := range days {
		breached[day] = true
	}
	return breached
}

func TestConditionalCoverageIsChiSquaredWithTwoDegrees(t *testing.T) {
	r := breach.Test(breachesOn(500, 7, 8, 9, 200, 201, 420), 0.99)
	if want := (distuv.ChiSquared{K: 2}).Survival(r.KupiecRatio + r.ChristoffersenRatio); math.Abs(r.ConditionalCoverageP/want-1) > 1e-9 || !r.Clustered {
		t.Errorf("got %+v, want %v", r, want)
	}
}

func TestBreachesThatAvoidEachOtherAreNotClustered(t *testing.T) {
	if r := breach.Test(slices.Repeat([]bool{true, false, false}, 50), 0.7); r.ChristoffersenP > 0.05 || r.Clustered {
		t.Errorf("got %+v", r)
	}
}

func TestTheLastZoneCountsTheLast250Windows(t *testing.T) {
	for first, want := range map[int]string{749: "green", 750: "yellow"} {
		if r := breach.Test(breachesOn(1000, first, 800, 850, 900, 999), 0.99); r.LastZone != want || r.Zone != "green" {
			t.Errorf("from %d: got %+v", first, r)
		}
	}
}

func TestShortfallPIsStudentsOnNormalRatios(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, n := range []int{400, 3000} {
		for _, score := range []float64{-1, 0.5, 2} {
			// Ratios in mirrored pairs have no skew for a bootstrap to correct.
			var ratios []float64
			for range n / 2 {
				x := 0.3 * r.NormFloat64()
				ratios = append(ratios, x, -x)
			}
			mean := 1 + score*stat.StdDev(ratios, nil)/math.Sqrt(float64(n))
			for i := range ratios {
				ratios[i] += mean
			}
			want := distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Survival(score)
			if got := breach.ShortfallP(ratios); math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/9999) {
				t.Errorf("%d ratios with t = %v: got %v, want %v", n, score, got, want)
			}
		}
	}
}

func TestEqualRatiosHaveAPValue(t *testing.T) {
	for ratio, want := range map[float64]float64{0.7: 1, 1: 1, 1.3: 1e-4} {
		if got := breach.ShortfallP(slices.Repeat([]float64{ratio}, 7)); got != want {
			t.Errorf("ratio %v: got %v", ratio, got)
		}
	}
}
