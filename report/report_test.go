package report_test

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/montanaflynn/stats"
	"pgregory.net/rapid"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// naiveTail takes the level in millionths, so that its arithmetic is exact.
func naiveTail(sorted []float64, millionths int) (valueAtRisk, shortfall float64) {
	n := len(sorted)
	rank := (millionths*n + 999_999) / 1_000_000
	weight := float64((1_000_000-millionths)*n) / 1e6
	sum := (weight - float64(n-rank)) * sorted[rank-1]
	for _, loss := range sorted[rank:] {
		sum += loss
	}
	return sorted[rank-1], sum / weight
}

func TestStatisticsMatchTheirDefinitions(t *testing.T) {
	for _, c := range property.First(4, []struct {
		paths      int64
		millionths []int
		accuracy   float64
	}{
		{100, []int{950_000, 70_000, 999_000}, 0},
		{1013, []int{975_000, 500_000}, 0},
		{70_001, []int{950_000, 999_900}, 0},
		{1_000_001, []int{950_000, 999_990}, 1e-4},
		{1_000_001, []int{10_000, 400_000}, 1e-4},
	}) {
		var levels []float64
		for _, m := range c.millionths {
			levels = append(levels, float64(m)/1e6)
		}
		study := paperStudy(c.paths)
		study.Strategies = threeHedges[1:]
		r, losses := runKeeping(t, study, report.Options{Levels: levels})
		for i, s := range r.Strategies {
			mean, _ := stats.Mean(losses[i])
			variance, _ := stats.SampleVariance(losses[i])
			near(t, "paths", float64(r.Paths), float64(len(losses[i])), 0)
			near(t, "mean", s.Mean.Value, mean+r.Premium, 1e-10)
			near(t, "sample variance", s.SampleVariance, variance, 1e-10)
			near(t, "worst", s.Worst, losses[i][c.paths-1], 0)
			for l, m := range c.millionths {
				valueAtRisk, shortfall := naiveTail(losses[i], m)
				near(t, "VaR", s.Tail[l].ValueAtRisk.Value, valueAtRisk, c.accuracy*max(math.Abs(valueAtRisk), 1))
				near(t, "ES", s.Tail[l].ExpectedShortfall.Value, shortfall, 1e-10+c.accuracy/10*max(math.Abs(shortfall), 1))
			}
			threshold := losses[i][c.paths-s.TailIndex.Count-1]
			near(t, "tail index threshold", s.TailIndex.Threshold, threshold, c.accuracy*threshold)
		}
	}
}

func TestWorkersDoNotChangeAByte(t *testing.T) {
	for _, paths := range []int64{70_001, 1_100_001} {
		var first []byte
		for _, workers := range []int{1, 2, 7} {
			study := paperStudy(paths)
			study.Workers = workers
			encoded, err := json.Marshal(run(t, study, report.Options{Detail: paths < 1e6, Contributions: paths < 1e6}))
			if first == nil {
				first = encoded
			}
			if err != nil || !bytes.Equal(encoded, first) {
				t.Errorf("%d paths on %d workers differ (%v)", paths, workers, err)
			}
		}
	}
}

func TestTheIdentityHoldsForAUsersStrategy(t *testing.T) {
	stopLoss := strategy.Func(func(s strategy.State) float64 { return (s.Holding + math.Copysign(1, s.Spot-s.Strike)) / 2 })
	study := sim.Study{
		Market: market.StudentT{Spot: 100, Sigma: 2, Nu: 12}, Book: option.Book{{Option: option.Option{Payoff: option.Put, Strike: 101, Steps: 5}, Quantity: 3}},
		Strategies: []strategy.Named{{Name: "mine", Strategy: stopLoss}}, Paths: 200_000, Rate: 0.3,
	}
	identity := run(t, study, report.Options{}).Strategies[0]
	study.Cost = 1e-300
	plain := run(t, study, report.Options{}).Strategies[0]
	within(t, "variance", plain.Variance, identity.Variance.Value, *identity.Variance.High-*identity.Variance.Low)
	if !strings.Contains(identity.Variance.Method, "identity") || identity.ExactVariance != nil {
		t.Errorf("got method %q and exact variance %v", identity.Variance.Method, identity.ExactVariance)
	}
}

func TestTheVarianceFallsBackAndSaysWhy(t *testing.T) {
	for reason, change := range map[string]func(*sim.Study){
		"fees":              func(s *sim.Study) { s.Cost = 0.001 },
		"drift":             func(s *sim.Study) { s.Market = market.StudentT{Spot: 100, Sigma: 1, Nu: 3, ExcessDrift: 0.1} },
		"horizon":           func(s *sim.Study) { s.Horizon = 6 },
		"this market":       func(s *sim.Study) { s.Market = market.GARCH{Spot: 100, Omega: 1e-5, Beta: 0.9, Nu: 3} },
		"several positions": func(s *sim.Study) { s.Book = append(s.Book, s.Book...) },
	} {
		study := paperStudy(5000)
		change(&study)
		r := run(t, study, report.Options{})
		s := r.Strategies[0]
		if s.ExactVariance != nil || s.Variance.Value != s.SampleVariance || !strings.Contains(s.Variance.Method, reason) || !warns(r, "tail index of 4 or less") {
			t.Errorf("%s: got %+v with warnings %q", reason, s.Variance, r.Warnings)
		}
	}
}

func TestAThinTailHasNoIntervalAndAWarning(t *testing.T) {
	r := run(t, paperStudy(2000), report.Options{Levels: []float64{0.9995, 0.9999, 0.999999, 1e-6}})
	for _, tail := range r.Strategies[0].Tail {
		if tail.ValueAtRisk.High != nil || tail.ExpectedShortfall.High != nil && tail.Level > 0.5 || !warns(r, "no loss lies beyond") {
			t.Errorf("got %+v with warnings %q", tail, r.Warnings)
		}
	}
}

func TestOnlyAFarStrikeWarnsOfRareEvents(t *testing.T) {
	for _, c := range []struct {
		strike float64
		steps  int
		want   bool
	}{{100, 7, false}, {101, 1, false}, {110, 7, true}} {
		study := paperStudy(20_000)
		study.Market, study.Book = market.Gaussian{Spot: 100, Sigma: 1}, written(option.Call, c.strike, c.steps)
		if r := run(t, study, report.Options{}); warns(r, "near the strike") != c.want {
			t.Errorf("strike %v: got warnings %q", c.strike, r.Warnings)
		}
	}
}

func TestAnIntervalWithoutWidthWarns(t *testing.T) {
	study := paperStudy(2000)
	study.Market, study.Book, study.Strategies = market.GBM{Spot: 100, Vol: 0.2}, written(option.Call, 120, 7), threeHedges[2:]
	if r := run(t, study, report.Options{}); !warns(r, "unhedged cost the same on every path") {
		t.Errorf("got warnings %q", r.Warnings)
	}
}

func TestContributionsScaleAndAddUp(t *testing.T) {
	for _, paths := range []int64{3001, 1_000_001} {
		study := paperStudy(paths)
		study.Cost, study.Strategies = 0.002, threeHedges[1:]
		study.Book = option.Book{
			{Option: option.Option{Payoff: option.DigitalCall, Strike: 101, Steps: 2}, Quantity: -3},
			{Option: option.Option{Payoff: option.Put, Strike: 99, Steps: 3}, Quantity: 1},
		}
		opt := report.Options{Levels: []float64{0.975}, Contributions: true}
		once := run(t, study, opt)
		study.Book[0].Quantity, study.Book[1].Quantity = -6, 2
		for i, s := range run(t, study, opt).Strategies {
			tail, half := s.Tail[0], once.Strategies[i].Tail[0]
			near(t, "doubled VaR", tail.ValueAtRisk.Value, 2*half.ValueAtRisk.Value, 0)
			near(t, "sum", tail.Contributions[0]+tail.Contributions[1], tail.ExpectedShortfall.Value, 1e-12)
		}
	}
}

func TestAContributionIsAMeanLossOverTheTail(t *testing.T) {
	// Unhedged, these calls lose on the same paths, so each contributes its own ES.
	for _, paths := range []int64{3001, 1_000_001} {
		study := paperStudy(paths)
		study.Strategies = threeHedges[2:]
		study.Book = append(written(option.Call, 100, 2), written(option.Call, 103, 2)...)
		contributions := run(t, study, report.Options{Contributions: true}).Strategies[0].Tail[0].Contributions
		for i, position := range study.Book {
			alone := study
			alone.Book = option.Book{position}
			want := run(t, alone, report.Options{}).Strategies[0].Tail[0].ExpectedShortfall.Value
			near(t, "contribution", contributions[i], want, 1e-5*want)
		}
	}
}

// falling is a market whose first paths lose far more than the rest.
type falling struct{}

func (falling) Open(market.Clock) (*market.Process, error) {
	return &market.Process{NewStepper: func() market.Stepper {
		return func(b *market.Block) {
			for i := range b.Price {
				b.Price[i], b.Sigma[i] = 100+float64(b.Step)*1e5/float64(b.First+int64(i)+1), 1
			}
		}
	}}, nil
}

func TestAMisleadingPilotDoesNotSpoilTheTail(t *testing.T) {
	study := sim.Study{Market: falling{}, Book: written(option.Call, 100, 1), Strategies: threeHedges[2:], Paths: 100_000, Premium: new(0.0)}
	near(t, "VaR", run(t, study, report.Options{}).Strategies[0].Tail[0].ValueAtRisk.Value, 1e5/5001, 1e-12)
}

func TestRiskMeasuresAreOrdered(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		study := sim.Study{
			Market: market.StudentT{Spot: 100, Sigma: rapid.Float64Range(1e-6, 50).Draw(rt, "sigma"), Nu: rapid.SampledFrom([]float64{2.05, 3, 30}).Draw(rt, "nu")},
			Book:   written(option.Payoff(rapid.IntRange(0, 3).Draw(rt, "payoff")), rapid.Float64Range(80, 120).Draw(rt, "strike"), rapid.IntRange(1, 3).Draw(rt, "steps")),
			Paths:  rapid.Int64Range(1, 3000).Draw(rt, "paths"), Seed: rapid.Uint64().Draw(rt, "seed"),
			Cost: rapid.SampledFrom([]float64{0, 0.01}).Draw(rt, "cost"), Strategies: threeHedges,
		}
		level := rapid.Float64Range(1e-6, 1-1e-6)
		a, b := level.Draw(rt, "a"), level.Draw(rt, "b")
		for _, s := range run(t, study, report.Options{Levels: []float64{min(a, b), max(a, b)}}).Strategies {
			low, high := s.Tail[0], s.Tail[1]
			if low.ValueAtRisk.Value > high.ValueAtRisk.Value || high.ExpectedShortfall.Value > s.Worst ||
				low.ExpectedShortfall.Value < low.ValueAtRisk.Value || high.ExpectedShortfall.Value < high.ValueAtRisk.Value {
				rt.Fatalf("%s: out of order: %+v", s.Name, s.Tail)
			}
			for _, e := range []report.Estimate{s.Mean, s.Variance, low.ValueAtRisk, low.ExpectedShortfall} {
				if e.Low != nil && (*e.Low > e.Value || *e.High < e.Value) {
					rt.Fatalf("%s: %v is outside [%v, %v]: %s", s.Name, e.Value, *e.Low, *e.High, e.Method)
				}
			}
		}
	})
}
