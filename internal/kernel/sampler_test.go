package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func logisticQuantile(p float64) float64 { return math.Log1p((1 - 2*p) / p) }

func TestSamplerInvertsEveryOctave(t *testing.T) {
	// Rare words come both in runs and scattered among common ones.
	r := rand.New(rand.NewPCG(1, 2))
	words := []uint64{0, 1, 2, math.MaxUint64, 1 << 48, 1<<48 - 1}
	for shift := range 64 {
		for range 100 {
			words = append(words, r.Uint64()>>shift)
		}
	}
	for i := range 5000 {
		if words = append(words, r.Uint64()); i%67 == 0 {
			words = append(words, r.Uint64()>>17)
		}
	}
	for name, quantile := range map[string]func(float64) float64{
		"smooth": logisticQuantile,
		"kinked": func(p float64) float64 { return logisticQuantile(max(p, 0.1)) },
	} {
		s := NewSampler(quantile)
		eachImplementation(func() {
			lanes := make([]float64, len(words))
			for i, word := range words {
				lanes[i] = math.Float64frombits(word)
			}
			s.transform(lanes)
			for i, word := range words {
				want := quantile((float64(word>>1)+0.5)*0x1p-64) * (1 - 2*float64(word&1))
				if !same(lanes[i], s.At(word)) || !(math.Abs(lanes[i]-want) <= 2e-10*max(1, math.Abs(want))) {
					t.Fatalf("%s on %s: word %#x gives %v, and %v alone, want %v", name, Name(), word, lanes[i], s.At(word), want)
				}
			}
		})
	}
}

func TestUniformExcludesItsEnds(t *testing.T) {
	requireSame(t, "ends", []float64{uniform(0), uniform(math.MaxUint64)}, []float64{0x1p-53, 1 - 0x1p-53})
}
