package kernel

import (
	"fmt"
	"math"
	"testing"
)

const blockLanes = 512

func benchmarkLanes(b *testing.B, name string, lanes int, run func()) {
	b.Helper()
	eachImplementation(func() {
		b.Run(name+"/"+Name(), func(b *testing.B) {
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lanes), "ns/lane")
		})
	})
}

func benchmarkCalls(b *testing.B, lanes int) {
	b.Helper()
	for _, c := range allCalls() {
		// Fresh slices are aligned to the cache line, as the engine's are.
		o, _ := newOperands(lanes, 1, 0)
		o.dst = make([]float64, lanes)
		for i, in := range o.in {
			o.in[i] = make([]float64, lanes)
			for lane, v := range in {
				o.in[i][lane] = math.Abs(v)
			}
		}
		o.scalars = [4]float64{5, 1, 1, 0.5}
		benchmarkLanes(b, c.name, lanes, func() { c.run(o) })
	}
}

func BenchmarkBlock(b *testing.B)   { benchmarkCalls(b, blockLanes) }
func BenchmarkOneLane(b *testing.B) { benchmarkCalls(b, 1) }

// BenchmarkPathStep is one step of three strategies: two hedges and none.
func BenchmarkPathStep(b *testing.B) {
	block := func() []float64 { return make([]float64, blockLanes) }
	price, next, shocks, none := block(), block(), block(), block()
	cost, holding, gap := [3][]float64{block(), block(), block()}, [2][]float64{block(), block()}, [2][]float64{block(), block()}
	sampler, fat := NewSampler(logisticQuantile), NewCurve(slowStep, Odd, 1, 1e-8)
	o, _ := newOperands(0, 1, 0)
	benchmarkLanes(b, "three", blockLanes, func() {
		sampler.Draw(shocks, &o.state)
		AddScaled(next, price, shocks, 1)
		fat.Eval(holding[0], price, 1, 1, 1, 0.5)
		NormalCDF().Eval(holding[1], price, 1, 1, 1, 0.5)
		for i, held := range [3][]float64{holding[0], holding[1], none} {
			Trade(cost[i], held, none, price, next, nil, 0)
		}
		AddSquaredGap(gap[0], holding[1], holding[0])
		AddSquaredGap(gap[1], none, holding[0])
	})
}

// BenchmarkFarLanes spreads the lanes over one far band, over two, and puts them at infinity.
func BenchmarkFarLanes(b *testing.B) {
	curve := NewCurve(slowStep, Odd, 1, 5e-8)
	o, _ := newOperands(blockLanes, 1, 0)
	for _, distance := range []float64{1e100, 32767.5, math.Inf(1)} {
		benchmarkLanes(b, fmt.Sprint(distance), blockLanes, func() { curve.Eval(o.dst, o.in[0], distance, 1, 1, 0) })
	}
}

func BenchmarkNewCurve(b *testing.B) {
	for b.Loop() {
		NewCurve(func(x float64) float64 { return 1 / (1 + x*x) }, Even, 1, 5e-8)
	}
}

// BenchmarkFusedSteps is seven steps of the same three, with the shocks drawn apart.
func BenchmarkFusedSteps(b *testing.B) {
	const steps = 7
	fused := NewFusedSteps(fusedHedges(steps, 1, NewCurve(slowStep, Odd, 1, 5e-8).InSingle(), NewCurve(bell, Even, 1, 5e-8).InSingle()), true)
	prices, accounts := fusedInputs(blockLanes, steps, 1, 100)
	var scratch FusedScratch
	benchmarkLanes(b, "hedges", steps*blockLanes, func() { fused.Take(prices, accounts, &scratch) })
	sampler := NewSampler(logisticQuantile)
	o, _ := newOperands(0, 1, 0)
	benchmarkLanes(b, "shocks", blockLanes, func() { sampler.Move(prices[1], prices[0], 1, &o.state) })
}
