package exotic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

var benchmarked = []struct {
	name  string
	claim Claim
	level float64
}{
	{"down-out-call", Claim{Kind: KnockOut}, 90},
	{"down-out-put", Claim{Kind: KnockOut, Put: true}, 90},
	{"down-in-put", Claim{Kind: KnockIn, Put: true}, 90},
	{"asian", Claim{Kind: Asian}, 100},
	{"lookback", Claim{Kind: Lookback}, 110},
}

// block returns paths between 90 and 110, whose volatilities differ by up to scatter.
func block(size int, level, scatter float64) Paths {
	random := rand.New(rand.NewPCG(1, 2))
	var p Paths
	for range size {
		p.Spot = append(p.Spot, 90+20*random.Float64())
		p.Vol = append(p.Vol, 0.0126*math.Exp(scatter*random.Float64()))
		p.Strike = append(p.Strike, 100)
		p.Barrier = append(p.Barrier, level)
	}
	p.Mean, p.Extreme = p.Barrier, p.Barrier
	return p
}

func benchmark(b *testing.B, steps []int, scatter float64, run func(Claim, []float64, Paths)) {
	for _, k := range benchmarked {
		for _, n := range steps {
			b.Run(fmt.Sprint(k.name, "/", n), func(b *testing.B) {
				c, p, dst := k.claim, block(512, k.level, scatter), make([]float64, 512)
				c.Steps, c.Left, c.Carry = n, n, 1e-4
				run(c, dst, p)
				for b.Loop() {
					run(c, dst, p)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(dst)), "ns/path")
			})
		}
	}
}

func BenchmarkDelta(b *testing.B) {
	benchmark(b, []int{21}, 1, func(c Claim, dst []float64, p Paths) { c.Greeks(dst, nil, p) })
}

func BenchmarkValuesAtOneVolatility(b *testing.B) { benchmark(b, []int{21, 252}, 0, Claim.Values) }

// The block has more volatilities than the caches hold.
func BenchmarkValuesAtManyVolatilities(b *testing.B) {
	benchmark(b, []int{21, 50, 252, 10_000}, 1, Claim.Values)
}
