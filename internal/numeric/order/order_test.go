package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortAgreesWithComparing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	edges := []float64{0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), 5e-324, -5e-324, math.MaxFloat64, -1}
	for name, draw := range map[string]func() float64{
		"of both signs":          r.NormFloat64,
		"of all sizes":           func() float64 { return math.Ldexp(r.NormFloat64(), r.IntN(2000)-1000) },
		"alike to the last bits": func() float64 { return -1 - 1e-13*r.Float64() },
		"tied, at the edges":     func() float64 { return edges[r.IntN(len(edges))] },
	} {
		for _, count := range []int{0, fewest - 1, fewest, 5000} {
			x := make([]float64, count)
			for i := range x {
				x[i] = draw()
			}
			if !slices.Equal(Sorted(x), slices.Sorted(slices.Values(x))) {
				t.Errorf("%d numbers %s are out of order", count, name)
			}
		}
	}
}

func BenchmarkSort(b *testing.B) {
	x := make([]float64, 5000)
	for name, sort := range map[string]func([]float64){"digits": Sort, "comparing": slices.Sort[[]float64]} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range x {
					x[i] = rand.NormFloat64()
				}
				sort(x)
			}
		})
	}
}
