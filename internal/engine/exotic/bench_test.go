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

func benchmarkValues(b *testing.B, steps []int, scatter float64) {
	for _, k := range benchmarked {
		for _, n := range steps {
			b.Run(fmt.Sprint(k.name, "/", n), func(b *testing.B) {
				c, p, dst := k.claim, block(512, k.level, scatter), make([]float64, 512)
				c.Steps, c.Left, c.Carry = n, n, 1e-4
				c.Values(dst, p)
				for b.Loop() {
					c.Values(dst, p)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(dst)), "ns/path")
			})
		}
	}
}

// BenchmarkDelta takes a block through all the dates of its life.
func BenchmarkDelta(b *testing.B) {
	const steps, size = 21, 512
	for _, k := range benchmarked {
		b.Run(k.name, func(b *testing.B) {
			random, paths := rand.New(rand.NewPCG(1, 2)), make([]contract, size)
			for i := range paths {
				paths[i] = fresh(k.claim, steps, steps/252.0, 0.15+0.1*random.Float64(), 0.02, 100, k.level)
			}
			var dates []Paths
			c, delta := paths[0].Claim, make([]float64, size)
			for range steps {
				dates = append(dates, gather(paths))
				for i := range paths {
					paths[i].step(random.NormFloat64())
				}
			}
			for b.Loop() {
				for date, p := range dates {
					c.Left = steps - date
					c.Greeks(delta, nil, p)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*steps*size), "ns/path-step")
		})
	}
}

func BenchmarkValuesAtOneVolatility(b *testing.B) { benchmarkValues(b, []int{21, 252}, 0) }

// The block has more volatilities than the caches hold.
func BenchmarkValuesAtManyVolatilities(b *testing.B) {
	benchmarkValues(b, []int{21, 50, 252, 10_000}, 1)
}
