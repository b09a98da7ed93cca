package report_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func feeStudy(paths int64) sim.Study {
	return sim.Study{
		Market: market.Gaussian{Spot: 100, Sigma: 1}, Book: written(option.Call, 100, 3), Paths: paths, Seed: 2, Cost: 0.002,
		Strategies: []strategy.Named{threeHedges[1], {Name: "band", Strategy: strategy.Band{Width: 0.15, Strategy: strategy.Gaussian{}}}},
	}
}

var objectives = []report.Objective{
	{Kind: report.Variance}, {Kind: report.MeanVariance, Aversion: 3}, {Kind: report.Entropic, Aversion: 1.5}, {Kind: report.ES, Level: 0.9},
}

func naiveObjective(o report.Objective, losses []float64) float64 {
	mean, variance := stat.MeanVariance(losses, nil)
	switch o.Kind {
	case report.MeanVariance:
		return mean + o.Aversion/2*variance
	case report.Entropic:
		scaled := floats.ScaleTo(make([]float64, len(losses)), o.Aversion, losses)
		return (floats.LogSumExp(scaled) - math.Log(float64(len(losses)))) / o.Aversion
	case report.ES:
		_, shortfall := naiveTail(slices.Sorted(slices.Values(losses)), int(math.Round(1e6*o.Level)))
		return shortfall
	}
	return variance
}

func TestObjectivesMatchTheirDefinitions(t *testing.T) {
	replay := replayStudy(t, sp500(t))
	studies := map[string]sim.Study{"exact": feeStudy(5001), "binned": feeStudy(1_000_001), "replay": replay}
	for name, study := range property.Named(studies, "exact", "replay") {
		_, losses := runKeeping(t, study, report.Options{})
		for _, o := range objectives {
			r, accuracy, what := run(t, study, report.Options{Objective: o}), 1e-9, fmt.Sprint(name, " ", o.Kind)
			if name == "binned" && o.Kind == report.ES {
				accuracy = 1e-5
			}
			var want []float64
			for i, s := range r.Strategies {
				want = append(want, naiveObjective(o, losses[i]))
				near(t, what, s.Objective.Value, want[i], accuracy)
				near(t, what+" P&L", s.PnL.Value, -stat.Mean(losses[i], nil), 1e-9)
			}
			near(t, what+" difference", r.Comparisons[0].ObjectiveDifference.Value, want[1]-want[0], accuracy)
			if r.Best != r.Strategies[floats.MinIdx(want)].Name {
				t.Errorf("%s: the best of %v is not %s", what, want, r.Best)
			}
		}
	}
}

func TestObjectiveIntervalsMatchTheSpreadOfBatches(t *testing.T) {
	const batches, size = 200, 1000
	study := feeStudy(batches * size)
	_, losses := runInOrder(t, study, report.Options{})
	for _, o := range objectives {
		var own, gaps []float64
		for from := 0; from < batches*size; from += size {
			own = append(own, naiveObjective(o, losses[1][from:from+size]))
			gaps = append(gaps, own[len(own)-1]-naiveObjective(o, losses[0][from:from+size]))
		}
		r := run(t, study, report.Options{Objective: o})
		for e, values := range map[*report.Estimate][]float64{&r.Strategies[1].Objective: own, &r.Comparisons[0].ObjectiveDifference: gaps} {
			want := stat.StdDev(values, nil) / math.Sqrt(batches)
			// The deviation of 200 values has a standard error of 5%.
			near(t, fmt.Sprint(o.Kind, ": ", e.Method), (*e.High-*e.Low)/3.92, want, 4*0.05*want)
		}
	}
}

func TestMeanVarianceBuildsOnTheVarianceIdentity(t *testing.T) {
	r := run(t, paperStudy(50_000), report.Options{Objective: report.Objective{Kind: report.MeanVariance, Aversion: 4}})
	within(t, "objective", r.Strategies[0].Objective, 2*0.5300753413, 0)
	within(t, "difference", r.Comparisons[0].ObjectiveDifference, 2*(0.5466148712-0.5300753413), 0)
}

func TestTheEntropicObjectiveOfStockHasItsClosedForm(t *testing.T) {
	study := feeStudy(100_000)
	study.Book, study.Strategies = written(option.Stock, 0, 3), threeHedges[2:]
	r := run(t, study, report.Options{Objective: report.Objective{Kind: report.Entropic, Aversion: 0.5}})
	within(t, "objective", r.Strategies[0].Objective, 0.5*3/2, 0)
	if len(r.Warnings) > 0 {
		t.Errorf("got warnings %q", r.Warnings)
	}
}

func TestTheEntropicObjectiveGoesFromTheMeanToTheWorstLoss(t *testing.T) {
	few, replay := feeStudy(100), replayStudy(t, sp500(t))
	few.Premium = new(-1e4)
	for _, study := range property.First(3, []sim.Study{few, replay, feeStudy(70_001), feeStudy(1_000_001)}) {
		entropic := func(aversion float64) report.Objective {
			return report.Objective{Kind: report.Entropic, Aversion: aversion}
		}
		r, losses := runKeeping(t, study, report.Options{Objective: entropic(1e-15)})
		s := r.Strategies[1]
		near(t, "at a tiny aversion", s.Objective.Value, -s.PnL.Value, 1e-9)
		near(t, "its interval", *s.Objective.High-*s.Objective.Low, *s.PnL.High-*s.PnL.Low, 1e-6)
		for _, aversion := range []float64{100, 1e4, 1e15} {
			r := run(t, study, report.Options{Objective: entropic(aversion)})
			near(t, fmt.Sprint("at aversion ", aversion), r.Strategies[1].Objective.Value, naiveObjective(entropic(aversion), losses[1]), 1e-4)
			if !warns(r, "a few paths decide the entropic objective") {
				t.Errorf("aversion %v: got warnings %q", aversion, r.Warnings)
			}
		}
	}
}

func TestEqualHedgesTieUnderEveryObjective(t *testing.T) {
	study := feeStudy(5000)
	study.Strategies[1].Strategy = strategy.Band{Width: 1e-13, Strategy: strategy.Gaussian{}}
	for _, o := range objectives {
		r := run(t, study, report.Options{Objective: o})
		if d := r.Comparisons[0].ObjectiveDifference; *d.Low > 0 || *d.High < 0 || *d.High > 1e-6 || r.Best != "gaussian" {
			t.Errorf("%s: %v to %v, and the best is %s", o.Kind, *d.Low, *d.High, r.Best)
		}
	}
}

func TestBadObjectivesAreRefused(t *testing.T) {
	for words, opt := range map[string]report.Options{
		`unknown objective "sharpe"`: {Objective: report.Objective{Kind: "sharpe"}},
		"aversion 0 must be":         {Objective: report.Objective{Kind: report.MeanVariance}},
		"no use for aversion 2":      {Objective: report.Objective{Aversion: 2}},
		"0.9 is not among":           {Objective: objectives[3], Levels: []float64{0.99}},
		"infinite under Student-t":   {Objective: objectives[2]},
	} {
		_, err := report.Run(t.Context(), paperStudy(100), opt)
		wantError(t, err, words)
	}
}
