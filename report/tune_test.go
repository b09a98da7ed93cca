package report_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func tunedCall(m market.Market, steps int, cost float64) sim.Study {
	return sim.Study{Market: m, Seed: 1, Cost: cost, Book: option.Book{{Option: option.Option{Payoff: option.Call, Strike: 100, Steps: steps}, Quantity: -1}}}
}

func mustTune(t testing.TB, p report.Tuning) *report.Tuned {
	t.Helper()
	r, err := report.Tune(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var (
	fat      = market.StudentT{Nu: 4, Spot: 100, Sigma: 1}
	gbm      = market.GBM{Spot: 100, Vol: 0.2}
	band     = report.Range{Name: "band", High: 1, Log: true, NothingBelow: true}
	every    = report.Range{Name: "every", Low: 1, High: 21, Whole: true, NothingBelow: true, NothingAbove: true}
	cautious = report.Objective{Kind: report.MeanVariance, Aversion: 1}
)

func banded(v []float64) strategy.Strategy {
	return strategy.Band{Width: v[0], Strategy: strategy.BlackScholes{}}
}

func TestTuningFindsTheHedgeThatTheoryCallsBest(t *testing.T) {
	nu := report.Range{Name: "nu", Low: 2.5, High: 30, Log: true}
	p := report.Tuning{Study: tunedCall(fat, 2, 0), Ranges: []report.Range{nu}, Build: func(v []float64) strategy.Strategy { return strategy.StudentT{Nu: v[0]} }}
	if r := mustTune(t, p); r.Values[0] != 4 || len(r.Notices) > 0 {
		t.Errorf("got %+v", r)
	}
	p.Ranges[0].Low = 5
	if r := mustTune(t, p); r.Values[0] != 5 || len(r.Notices) != 1 || !strings.Contains(r.Notices[0].Error(), "nu, 5, is at the edge of the range tried (5 to 30)") {
		t.Errorf("got %+v", r)
	}
}

// The twin tries a plain grid on other paths.
func TestTuningTunedBandHoldsUpOnScoredPaths(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates many paths")
	}
	for _, objective := range property.First(1, []report.Objective{cautious, {Kind: report.Entropic, Aversion: 1}, {Kind: report.ES, Level: 0.9}}) {
		study := tunedCall(gbm, 7, 0.005)
		tuned := mustTune(t, report.Tuning{Study: study, Objective: objective, Ranges: []report.Range{band}, Build: banded})
		study.Paths, study.Strategies = 100_000, []strategy.Named{{Name: "tuned", Strategy: banded(tuned.Values)}}
		for i := range 10 {
			study.Strategies = append(study.Strategies, strategy.Named{Name: fmt.Sprint(i), Strategy: banded([]float64{float64(i) / 30})})
		}
		result, err := report.Run(t.Context(), study, report.Options{Objective: objective})
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range result.Comparisons {
			d := c.ObjectiveDifference
			if standardError := (*d.High - *d.Low) / 3.92; d.Value < -4*standardError {
				t.Errorf("%s: band %s/30 beats %v by %v ± %v", objective.Kind, c.Name, tuned.Values, -d.Value, standardError)
			}
		}
	}
}

func TestTuningWorkersProgressAndCancel(t *testing.T) {
	var shares []float64
	p := report.Tuning{Study: tunedCall(gbm, 2, 0.005), Objective: cautious, Ranges: []report.Range{band}, Build: banded}
	p.Study.Workers = 1
	alone := mustTune(t, p)
	p.Study.Workers, p.Progress = 3, func(share float64) { shares = append(shares, share) }
	if together := mustTune(t, p); !reflect.DeepEqual(alone, together) {
		t.Errorf("%+v on one worker, %+v on three", alone, together)
	}
	if !slices.IsSorted(shares) || shares[0] > 0.1 || shares[len(shares)-1] != 1 {
		t.Errorf("progress %v", shares)
	}
	ctx, cancel := context.WithCancel(t.Context())
	p.Progress = func(float64) { cancel() }
	if _, err := report.Tune(ctx, p); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTuningScoredPathsAreNeverSeen(t *testing.T) {
	p := report.Tuning{Study: tunedCall(gbm, 3, 0), Ranges: []report.Range{{Name: "x", Low: 1, High: 1}}}
	p.Study.Workers = 1
	seen := map[[2]float64]int{}
	watch := func(mark int) strategy.Strategy {
		return strategy.Func(func(s strategy.State) float64 {
			// One price has too few digits to tell paths apart, so the holding remembers another.
			if path := [2]float64{s.Holding, s.Spot}; s.Step == 2 && (mark == 1 || seen[path] != 0) {
				seen[path] |= mark
			}
			return s.Spot
		})
	}
	scored := p.Study
	scored.Paths, scored.Strategies = 1000, []strategy.Named{{Name: "a", Strategy: watch(1)}}
	if err := sim.Run(t.Context(), scored, func(*sim.Block) error { return nil }); err != nil || len(seen) < 1000 {
		t.Fatal(len(seen), err)
	}
	p.Build = func([]float64) strategy.Strategy { return watch(2) }
	mustTune(t, p)
	for path, marks := range seen {
		if marks != 1 {
			t.Fatalf("the prices %v were tuned on", path)
		}
	}
}

func TestTuningAnOptionWithoutEffect(t *testing.T) {
	r := mustTune(t, report.Tuning{Study: tunedCall(gbm, 1, 0), Ranges: []report.Range{{Name: "aversion", Low: 0.1, High: 10, Log: true}},
		Build: func(v []float64) strategy.Strategy { return strategy.WhalleyWilmott{Aversion: v[0]} }})
	if len(r.Notices) != 1 || !strings.Contains(r.Notices[0].Error(), "aversion changes nothing") {
		t.Errorf("got %+v", r)
	}
}

func BenchmarkTune(b *testing.B) {
	asian := tunedCall(gbm, 21, 0.002)
	asian.Book[0].Payoff = option.AsianCall
	both := func(v []float64) strategy.Strategy { return strategy.Every{Steps: int(v[1]), Strategy: banded(v)} }
	for name, p := range map[string]report.Tuning{
		"band, 7 steps":   {Study: tunedCall(fat, 7, 0.002), Ranges: []report.Range{band}, Build: banded},
		"band, 63 steps":  {Study: tunedCall(gbm, 63, 0.002), Ranges: []report.Range{band}, Build: banded},
		"band, 252 steps": {Study: tunedCall(gbm, 252, 0.002), Ranges: []report.Range{band}, Build: banded},
		"band, Asian":     {Study: asian, Ranges: []report.Range{band}, Build: banded},
		"band and every":  {Study: tunedCall(gbm, 21, 0.002), Ranges: []report.Range{band, every}, Build: both},
	} {
		b.Run(name, func(b *testing.B) {
			p.Objective, p.Study.Workers = cautious, 1
			for b.Loop() {
				b.ReportMetric(float64(mustTune(b, p).Paths), "paths")
			}
		})
	}
}

func TestTuningTakesRoundingForATie(t *testing.T) {
	// A share of stock, hedged to within rounding, has no risk whatever the value.
	study := tunedCall(gbm, 2, 0)
	study.Book = option.Book{{Option: option.Option{Payoff: option.Stock, Steps: 2}, Quantity: -1}}
	r := mustTune(t, report.Tuning{Study: study, Ranges: []report.Range{{Name: "x", Low: 1, High: 3, Whole: true}}, Build: func(v []float64) strategy.Strategy {
		return strategy.Func(func(strategy.State) float64 { return 1 + 1e-13/v[0] })
	}})
	if r.Values[0] != 1 || len(r.Notices) != 1 || !strings.Contains(r.Notices[0].Error(), "changes nothing") {
		t.Errorf("got %+v", r)
	}
}
