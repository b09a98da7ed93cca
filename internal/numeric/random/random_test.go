package random

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// A distribution has a tail probability that does not come from package tdist.
type distribution struct {
	nu       float64
	survival func(x float64) float64
}

func byIncompleteBeta(nu float64) distribution {
	return distribution{nu, func(x float64) float64 {
		w := x * x / (nu - 2)
		if w*nu < 1 {
			return 0.5 - mathext.RegIncBeta(0.5, nu/2, w/(1+w))/2
		}
		return mathext.RegIncBeta(nu/2, 0.5, 1/(1+w)) / 2
	}}
}

var distributions = []distribution{
	{3, func(x float64) float64 {
		angle := 2 * math.Atan(1/x)
		if angle < 0.01 { // angle − sin(angle) would cancel
			return angle * angle * angle * (1 - angle*angle/20*(1-angle*angle/42)) / (12 * math.Pi)
		}
		return (angle - math.Sin(angle)) / (2 * math.Pi)
	}},
	{4, func(x float64) float64 {
		r := math.Sqrt(x*x + 2)
		gap := 2 / (r * (r + x))
		return gap * gap * (3 - gap) / 4
	}},
	{math.Inf(1), func(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }},
	byIncompleteBeta(2.0001),
	byIncompleteBeta(2.05),
	byIncompleteBeta(4.6),
	byIncompleteBeta(1e6),
}

func TestTransformAgainstTheExactCDF(t *testing.T) {
	for _, d := range distributions {
		r, sampler, worst := rand.New(rand.NewPCG(1, 2)), NewShocks(d.nu).sampler, 0.0
		for i := range 64 * 100 {
			word := r.Uint64() >> (i % 64) &^ 1
			x, p := sampler.At(word), (float64(word>>1)+0.5)*0x1p-64
			if sampler.At(word|1) != -x {
				t.Fatalf("ν = %v: word %#x and its mirror give %v and %v", d.nu, word, x, sampler.At(word|1))
			}
			// In the Gaussian tail, an error of 1e-10 in x is x² times as large in p.
			off := math.Abs(d.survival(x)/p - 1)
			if p > 0x1p-17 { // the body is in single precision
				margin := 1e-6 * max(x, 1)
				if !(d.survival(x+margin) < p && p < d.survival(max(x-margin, 0))+1e-7*(1-min(x, 1))) {
					t.Fatalf("ν = %v: %v is not within %.1e of the quantile of %v", d.nu, x, margin, p)
				}
			} else if worst = max(worst, off); !(worst < 1e-8) {
				t.Fatalf("ν = %v: %v is exceeded with probability %v, want %v", d.nu, x, d.survival(x), p)
			}
		}
		t.Logf("ν = %v: worst relative error in a far tail's probability %.1e", d.nu, worst)
	}
}

// requireCount allows 4.5 standard errors, since the tests make a few hundred comparisons.
func requireCount(t *testing.T, what string, count, trials int, p float64) {
	t.Helper()
	mean := float64(trials) * p
	if z := (float64(count) - mean) / math.Sqrt(mean*(1-p)); !(math.Abs(z) < 4.5) {
		t.Errorf("%s: counted %d, expected %.1f (%.1f standard errors)", what, count, mean, z)
	}
}

func TestTailCounts(t *testing.T) {
	const blocks, lanes = 8192, 512
	// The last threshold of each lies beyond the pieces that the assembly serves.
	for i, thresholds := range [][]float64{{0, 0.5, 2, 10, 31}, {0, 1, 3, 8, 18}, {0, 1, 2, 3.5, 4.35}} {
		d := distributions[i]
		shocks, block := NewShocks(d.nu), make([]float64, lanes)
		above, below := make([]int, len(thresholds)), make([]int, len(thresholds))
		var s Stream
		for key := range int64(blocks) {
			s.Reset(uint64(i), key)
			shocks.Draw(block, &s)
			for _, x := range block {
				counts := above
				if x < 0 {
					counts = below
				}
				for j := 0; j < len(thresholds) && math.Abs(x) > thresholds[j]; j++ {
					counts[j]++
				}
			}
		}
		for j, x := range thresholds {
			requireCount(t, fmt.Sprintf("ν = %v above %v", d.nu, x), above[j], blocks*lanes, d.survival(x))
			requireCount(t, fmt.Sprintf("ν = %v below −%v", d.nu, x), below[j], blocks*lanes, d.survival(x))
		}
	}
}

func uniforms(seed uint64, key int64, n int) []float64 {
	var s Stream
	s.Reset(seed, key)
	u := make([]float64, n)
	s.Uniform(u)
	return u
}

func TestUniformFillsItsBinsEvenly(t *testing.T) {
	const n = 1 << 19
	var bins [32]int
	for _, u := range uniforms(1, 0, n) {
		bins[int(u*32)]++
	}
	for bin, count := range bins {
		requireCount(t, fmt.Sprint("bin ", bin), count, n, 1.0/32)
	}
}

func TestNoCorrelationBetweenLanesKeysOrSeeds(t *testing.T) {
	const n = 1 << 15
	requireUncorrelated := func(what string, a, b []float64) {
		if z := stat.Correlation(a, b, nil) * math.Sqrt(n); !(math.Abs(z) < 4.5) {
			t.Errorf("%s: correlation of %.1f standard errors", what, z)
		}
	}
	long := uniforms(1, 0, n+512)
	for _, lag := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 512} {
		requireUncorrelated(fmt.Sprint("lag ", lag), long[:n], long[lag:lag+n])
	}
	requireUncorrelated("seed and key swapped", uniforms(1, 2, n), uniforms(2, 1, n))

	// Poor seeding shows in the first outputs of neighbouring streams.
	for name, first := range map[string]func(i int) []float64{
		"keys":  func(i int) []float64 { return uniforms(0, int64(i)-n/2, 8) },
		"seeds": func(i int) []float64 { return uniforms(uint64(i), 0, 8) },
	} {
		var byLane [8][]float64
		for i := range n + 1 {
			for lane, u := range first(i) {
				byLane[lane] = append(byLane[lane], u)
			}
		}
		for a := range byLane {
			for b := range byLane {
				requireUncorrelated(fmt.Sprint("next of ", name, ", lanes ", a, b), byLane[a][:n], byLane[b][1:])
				if a < b {
					requireUncorrelated(fmt.Sprint("across ", name, ", lanes ", a, b), byLane[a][:n], byLane[b][:n])
				}
			}
		}
	}
}

func TestResetForgetsThePast(t *testing.T) {
	var s Stream
	got := make([]float64, 20)
	for _, key := range []int64{9, 4} {
		s.Reset(7, key)
		s.Uniform(got)
	}
	if want := uniforms(7, 4, 20); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEveryNuDrawsTheSameQuantiles(t *testing.T) {
	var draws [2][512]float64
	for i := range draws {
		var s Stream
		s.Reset(1, 1)
		NewShocks(distributions[i].nu).Draw(draws[i][:], &s)
	}
	for lane, x := range draws[0] {
		y := draws[1][lane]
		if x*y <= 0 || !(math.Abs(distributions[0].survival(math.Abs(x))-distributions[1].survival(math.Abs(y))) < 2e-7) {
			t.Fatalf("lane %d: %v and %v are different quantiles", lane, x, y)
		}
	}
}

func TestSplitMixGivesTheReferenceOutputs(t *testing.T) {
	s := splitMix(1477776061723855037)
	for i, want := range []uint64{1985237415132408290, 2979275885539914483, 13511426838097143398} {
		if got := s.next(); got != want {
			t.Errorf("output %d is %d, want %d", i, got, want)
		}
	}
}

func BenchmarkReset(b *testing.B) {
	var s Stream
	for b.Loop() {
		s.Reset(1, 2)
	}
}

func BenchmarkNewShocks(b *testing.B) {
	for _, d := range distributions {
		b.Run(fmt.Sprint(d.nu), func(b *testing.B) {
			for b.Loop() {
				NewShocks(d.nu)
			}
		})
	}
}

func BenchmarkDraw(b *testing.B) {
	shocks, block := NewShocks(3), make([]float64, 512)
	var s Stream
	s.Reset(1, 2)
	for b.Loop() {
		shocks.Draw(block, &s)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(block)), "ns/lane")
}
