package pareto

import (
	"math"
	"testing"
)

func TestFitRecoversTheLawOfItsQuantiles(t *testing.T) {
	for _, shape := range []float64{-0.2, 0.1, 1.0 / 3, 0.8} {
		excesses := make([]float64, 20_000)
		for i := range excesses {
			excesses[i] = 7 * (math.Pow((float64(i)+0.5)/20_000, -shape) - 1) / shape
		}
		got := Fit(excesses, nil)
		if math.Abs(got.Shape-max(shape, 0)) > 1e-3 || shape > 0 && math.Abs(got.Scale-7) > 1e-2 {
			t.Errorf("shape %v, scale 7: got %+v", shape, got)
		}
	}
}
