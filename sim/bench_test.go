package sim_test

import (
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func BenchmarkBlock(b *testing.B) {
	replay, err := market.NewReplay(b.Context(), market.History{Prices: wavy(2000)})
	if err != nil {
		b.Fatal(err)
	}
	call := position(option.Call, 100, 21, -1)
	for _, c := range []struct {
		name  string
		study sim.Study
	}{
		{"paper", paperStudy(512)},
		{"call", gbmStudy(512, call)},
		{"knock-out", gbmStudy(512, withBarrier(call, option.KnockOut, 95))},
		{"asian", gbmStudy(512, position(option.AsianCall, 100, 21, -1))},
		{"lookback", gbmStudy(512, position(option.LookbackCall, 100, 21, -1))},
		{"replay", sim.Study{Market: replay, Book: option.Book{call}, Strategies: named(strategy.BlackScholes{})}},
	} {
		b.Run(c.name, func(b *testing.B) {
			s, err := sim.New(c.study)
			if err != nil {
				b.Fatal(err)
			}
			worker := s.NewWorker()
			for b.Loop() {
				if _, err := worker.Simulate(b.Context(), 0); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*512*s.Clock.Steps), "ns/path-step")
		})
	}
}
