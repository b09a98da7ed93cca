package valuation

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheLargestAreFoundEvenIfTheSampleMisleads(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, at := range map[string]func(i int) float64{
		"random":              func(int) float64 { return r.NormFloat64() },
		"tied":                func(int) float64 { return float64(r.IntN(3)) },
		"large where sampled": func(i int) float64 { return r.Float64() - float64(i%8) },
		"small where sampled": func(i int) float64 { return r.Float64() + float64(i%8) },
	} {
		values := make([]float64, 5000)
		for i := range values {
			values[i] = at(i)
		}
		sorted := slices.Sorted(slices.Values(values))
		for _, count := range []int{1, 51, 600, 5000} {
			if !slices.Equal(largest(values, count), sorted[len(sorted)-count:]) {
				t.Errorf("%s: the %d largest are wrong", name, count)
			}
		}
	}
}
