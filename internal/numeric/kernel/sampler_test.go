package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

func logisticQuantile(p float64) float64 { return math.Log1p((1 - 2*p) / p) }

// The first outputs of the authors' xoshiro256plusplus.c from the state 1, 2, 3, 4.
var referenceWords = []uint64{
	41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205,
	9973669472204895162, 14011001112246962877, 12406186145184390807, 15849039046786891736, 10450023813501588000,
}

func TestEachGeneratorGivesTheReferenceOutputs(t *testing.T) {
	eachSubtest(t, func(t *testing.T) {
		for lane := range laneGroup {
			var g Xoshiro
			g[0][lane], g[1][lane], g[2][lane], g[3][lane] = 1, 2, 3, 4
			twin := g
			words, uniforms := make([]float64, 80), make([]float64, 80)
			twin.words(words)
			g.Uniform(uniforms)
			for round, want := range referenceWords {
				i := laneGroup*round + lane
				if got := math.Float64bits(words[i]); got != want || uniforms[i] != (float64(want>>12)+0.5)*0x1p-52 {
					t.Fatalf("generator %d, output %d: got %d and %v, want %d", lane, round, got, uniforms[i], want)
				}
			}
		}
	})
}

func TestUniformExcludesItsEnds(t *testing.T) {
	requireSame(t, "ends", []float64{uniform(0), uniform(math.MaxUint64)}, []float64{0x1p-53, 1 - 0x1p-53})
}

// planted returns generators whose output number at is word.
func planted(r *rand.Rand, at int, word uint64) Xoshiro {
	var g Xoshiro
	for lane := range laneGroup {
		a, b, c, d := r.Uint64(), r.Uint64(), r.Uint64(), r.Uint64()
		if lane == at%laneGroup {
			d = bits.RotateLeft64(word-a, -23) - a
			for range at / laneGroup { // run backwards
				mixed := bits.RotateLeft64(d, -45)
				a ^= mixed
				both := b ^ c
				earlier := both ^ both<<17 ^ both<<34 ^ both<<51
				b, c, d = earlier, b^a^earlier, mixed^earlier
			}
		}
		g[0][lane], g[1][lane], g[2][lane], g[3][lane] = a, b, c, d
	}
	return g
}

func TestDrawInvertsEveryOctaveInEveryLane(t *testing.T) {
	const n = 203
	r := rand.New(rand.NewPCG(1, 2))
	words := []uint64{0, 1, 2, math.MaxUint64, 1 << 48, 1<<48 - 1}
	for i := range 10 * n {
		words = append(words, r.Uint64()>>(i%64))
	}
	for name, quantile := range map[string]func(float64) float64{
		"smooth": logisticQuantile,
		"kinked": func(p float64) float64 { return logisticQuantile(max(p, 0.1)) },
	} {
		s := NewSampler(quantile)
		for i, word := range words {
			exact := quantile((float64(word>>1)+0.5)*0x1p-64) * (1 - 2*float64(word&1))
			tolerance := 2e-10
			if word >= 1<<48-1<<25 && s.body != nil { // ranks are rounded
				tolerance = 1e-6
			}
			if !(math.Abs(s.At(word)-exact) <= tolerance*max(1, math.Abs(exact))) {
				t.Fatalf("%s: word %#x gives %v, want %v", name, word, s.At(word), exact)
			}
			start := planted(r, i%n, word)
			end, want := start, make([]float64, n)
			end.words(want)
			for lane := range want {
				want[lane] = s.At(math.Float64bits(want[lane]))
			}
			want[i%n] = s.At(word)
			eachImplementation(func() {
				g, got := start, make([]float64, n)
				s.Draw(got, &g)
				requireSame(t, name, got, want)
				again, moved, sum := start, make([]float64, n), make([]float64, n)
				s.Move(moved, want, 0.3, &again)
				for i, draw := range want {
					sum[i] = math.FMA(draw, 0.3, draw)
				}
				requireSame(t, name+" moves", moved, sum)
				if g != end || again != end {
					t.Fatalf("%s: word %#x leaves the generators in another state", Name(), word)
				}
			})
		}
	}
}

func TestALongMoveMendsARareWordInAnyRun(t *testing.T) {
	const n, rare = 2*drawnTogether + 77, 12345
	r, s, from := rand.New(rand.NewPCG(3, 4)), NewSampler(logisticQuantile), make([]float64, n)
	for i := range from {
		from[i] = float64(i)
	}
	for _, at := range []int{0, drawnTogether - 1, drawnTogether, 2*drawnTogether + 5, n - 1} {
		start, want := planted(r, at, rare), make([]float64, n)
		twin := start
		twin.words(want)
		for i, word := range want {
			want[i] = math.FMA(s.At(math.Float64bits(word)), 0.3, from[i])
		}
		eachImplementation(func() {
			g, got := start, make([]float64, n)
			s.Move(got, from, 0.3, &g)
			requireSame(t, "moves", got, want)
		})
	}
}
