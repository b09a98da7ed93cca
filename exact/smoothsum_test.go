package exact

import (
	"math"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/numeric/tsum"
)

func TestSumSmoothEqualsThePlainSum(t *testing.T) {
	lengths := []int{1000, 4321, 10_000}
	for n := 1; n < 400; n++ {
		lengths = append(lengths, n)
	}
	for _, n := range lengths {
		calls := 0
		term := func(k int) tsum.Pair {
			calls++
			r := float64(k) / float64(n)
			return tsum.Pair{math.Asin(r), math.Exp(20-40/(1+r)) / math.Sqrt(float64(n-k))}
		}
		got, err := sumSmooth(t.Context(), term, n, 1e-13)
		if err != nil || calls > min(n, 400) {
			t.Errorf("n=%d: %d terms computed, error %v", n, calls, err)
		}
		for k := range n {
			value := term(k)
			got = got.Plus(tsum.Pair{-value[0], -value[1]})
		}
		if off := math.Abs(got[0]) + math.Abs(got[1]); !(off <= 1e-13*float64(n)) {
			t.Errorf("n=%d: off by %g", n, off)
		}
	}
}

func TestInterpolatingOverDatesChangesNothing(t *testing.T) {
	const steps, tolerance = 160, 1e-13
	for _, nu := range property.First(1, []float64{7.5, 2.05}) {
		for _, order := range []tsum.Order{tsum.Density, tsum.Tail} {
			dates := hedgeDates{step: tsum.NewStep(nu), steps: steps, distance: 9, order: order, tolerance: tolerance}
			var want tsum.Pair
			for k := range steps {
				want = want.Plus(dates.moments(k))
			}
			got, err := sumSmooth(t.Context(), dates.moments, steps, tolerance)
			if off := math.Abs(got[0]-want[0]) + math.Abs(got[1]-want[1]); err != nil || !(off <= steps*tolerance) {
				t.Errorf("ν=%v order %d: %v, want %v (error %v)", nu, order, got, want, err)
			}
		}
	}
}
