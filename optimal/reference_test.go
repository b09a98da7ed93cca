package optimal_test

import (
	"math"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// optimum is a least objective, premium included, from a dynamic program written apart from ours.
type optimum struct {
	name        string
	study       sim.Study
	objective   report.Objective
	value, slop float64 // slop is the reference's own standard error
}

// The optima after these are slower twins of them.
const quickOptima = 12

func optima(t testing.TB) []optimum {
	_, returns := sp500(t)
	call, put := written(option.Call, 100, 21), written(option.Put, 100, 21)
	t3, t5 := market.StudentT{Spot: 100, Sigma: 1, Nu: 3}, market.StudentT{Spot: 100, Sigma: 1, Nu: 5}
	return []optimum{
		{"gbm", sim.Study{Market: gbm, Book: put}, variance, 0.183102, 0},
		{"merton", sim.Study{Market: merton, Book: put}, variance, 2.094125, 0},
		{"knock-out", sim.Study{Market: market.GBM{Spot: 100, Vol: 0.3}, Book: withBarrier(written(option.Put, 100, 21), option.KnockOut, 90)}, variance, 1.520927, 0},
		{"asian", sim.Study{Market: gbm, Book: written(option.AsianCall, 100, 21)}, variance, 0.094166, 0},
		{"lookback", sim.Study{Market: gbm, Book: written(option.LookbackCall, 100, 21)}, variance, 0.535848, 0},
		{"heston", sim.Study{Market: heston, Book: call}, variance, 0.337634, 0.000617},
		{"heston sampled", sim.Study{Market: hidden{heston}, Book: call}, variance, 0.337634, 0.000617},
		{"bootstrap", sim.Study{Market: market.Bootstrap{Spot: 100, Returns: returns}, Book: put}, variance, 0.86749254, 0},
		{"mean-variance", sim.Study{Market: t5, Book: call, Cost: 0.002}, meanVariance(1), 2.330081, 0.001119},
		{"entropic", sim.Study{Market: gbm, Book: call, Cost: 0.001}, entropic(1), 2.611940, 0},
		{"free close", sim.Study{Market: market.GBM{Spot: 1, Vol: 0.2}, Book: written(option.Call, 1, 20), Maturity: 0.08, Cost: 0.001, FreeClose: true}, entropic(1), 0.023056, 5e-7},
		{"shortfall", sim.Study{Market: t3, Book: written(option.Call, 100, 7)}, shortfall(0.95), 2.916557, 0.003214},
		{"merton far out", sim.Study{Market: merton, Book: written(option.Put, 90, 63)}, variance, 3.476021, 0},
		{"entropic, high fees", sim.Study{Market: gbm, Book: call, Cost: 0.01}, entropic(1), 4.066551, 0},
		{"entropic long", sim.Study{Market: gbm, Book: written(option.Call, 100, 63), Cost: 0.0025}, entropic(2), 4.877960, 0},
	}
}

func TestReachesIndependentOptima(t *testing.T) {
	for _, c := range property.First(quickOptima, optima(t)) {
		t.Run(c.name, func(t *testing.T) {
			c.study.Paths, c.study.Seed = property.Pick[int64](20_000, 200_000), 1
			got := score(t, c.study, c.objective, solve(t, c.study, c.objective).Strategy).Strategies[0].Objective
			noise := math.Hypot(standardError(got), c.slop)
			t.Logf("%.6f ± %.6f, reference %v", got.Value, noise, c.value)
			if !(math.Abs(got.Value-c.value) <= 4*noise) {
				t.Errorf("got %v ± %v, want %v", got.Value, noise, c.value)
			}
		})
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, c := range append(optima(b), optionOptima()...) {
		b.Run(c.name, func(b *testing.B) {
			c.study.Workers = 1
			for b.Loop() {
				solve(b, c.study, c.objective)
			}
		})
	}
}

// BenchmarkRun times a path-step under each solved hedge, and under Black–Scholes.
func BenchmarkRun(b *testing.B) {
	for _, c := range optima(b) {
		c.study.Workers, c.study.Paths = 1, 1<<15
		for _, s := range []strategy.Named{
			{Name: "optimal", Strategy: solve(b, c.study, c.objective).Strategy}, {Name: "black-scholes", Strategy: strategy.BlackScholes{}},
		} {
			b.Run(c.name+"/"+s.Name, func(b *testing.B) {
				for b.Loop() {
					costs(b, c.study, s.Strategy)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(c.study.Paths)/float64(c.study.Book.Steps()), "ns/path-step")
			})
		}
	}
}
