package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/numeric/random"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// Where no exact value is known, a run this long stands for the truth.
const (
	truthPaths = 1e9
	truthRows  = 1e7
)

var levels = []float64{0.95, 0.99}

func paperStudy(m market.Market) sim.Study {
	return sim.Study{
		Market: m,
		Book:   option.Written(option.Option{Strike: 100, Steps: 7}),
		Strategies: []strategy.Named{
			{Name: "student-t", Strategy: strategy.StudentT{}},
			{Name: "gaussian", Strategy: strategy.Gaussian{}},
			{Name: "unhedged", Strategy: strategy.Unhedged{}},
		},
	}
}

func simulation(paths int64) experiment {
	run := func(ctx context.Context, nu float64, seed uint64) ([]measure, error) {
		study := paperStudy(market.StudentT{Spot: 100, Sigma: 1, Nu: nu})
		if math.IsInf(nu, 1) {
			study = paperStudy(market.Gaussian{Spot: 100, Sigma: 1})
		}
		if study.Paths, study.Seed = paths, seed; seed == 0 {
			study.Paths = truthPaths
		}
		identity, err := report.Run(ctx, study, report.Options{Levels: levels})
		if err != nil {
			return nil, err
		}
		plain := identity
		if seed == 0 {
			useExactValues(identity, nu)
		} else {
			// A fee too small to change any cost still rules out the identity.
			study.Cost = 1e-300
			if plain, err = report.Run(ctx, study, report.Options{}); err != nil {
				return nil, err
			}
		}
		// The optimal hedge has no noise under the identity, so it is left out there.
		first := 1
		if math.IsInf(nu, 1) {
			first = 2
		}
		byIdentity := []measure{
			{name: "variance, by the identity", estimates: variances(identity)[first:]},
			{name: "its difference", estimates: differences(identity)[first-1:]},
		}
		return slices.Concat(byIdentity, sampleVariances(plain, first), meansAndTails(identity), tailIndex(identity)), nil
	}
	return experiment{title: fmt.Sprintf("%d paths", paths), run: run}
}

func useExactValues(r *report.Result, nu float64) {
	for i := range r.Strategies {
		s := &r.Strategies[i]
		s.Mean.Value, s.Variance.Value, s.TailIndex.Value = r.Premium, *s.ExactVariance, &nu
		if i > 0 {
			r.Comparisons[i-1].VarianceDifference.Value = s.Variance.Value - r.Strategies[0].Variance.Value
		}
	}
}

// replay runs on made-up histories of iid changes, so that a long one is the truth.
func replay(rows int) experiment {
	run := func(ctx context.Context, nu float64, seed uint64) ([]measure, error) {
		prices := make([]float64, rows)
		if seed == 0 {
			prices = make([]float64, truthRows)
		}
		var stream random.Stream
		stream.Reset(seed, 0)
		random.NewShocks(nu).Draw(prices, &stream)
		for i := 1; i < len(prices); i++ {
			prices[i] += prices[i-1]
		}
		history, err := market.NewReplay(ctx, market.History{Prices: prices, Changes: market.Absolute})
		if err != nil {
			return nil, err
		}
		r, err := report.Run(ctx, paperStudy(history), report.Options{Levels: levels})
		if err != nil {
			return nil, err
		}
		return append(sampleVariances(r, 1), meansAndTails(r)...), nil
	}
	return experiment{title: fmt.Sprintf("replay of %d rows", rows), run: run}
}

func each(r *report.Result, pick func(report.Strategy) report.Estimate) []report.Estimate {
	var estimates []report.Estimate
	for _, s := range r.Strategies {
		estimates = append(estimates, pick(s))
	}
	return estimates
}

func variances(r *report.Result) []report.Estimate {
	return each(r, func(s report.Strategy) report.Estimate { return s.Variance })
}

func differences(r *report.Result) []report.Estimate {
	var estimates []report.Estimate
	for _, c := range r.Comparisons {
		estimates = append(estimates, c.VarianceDifference)
	}
	return estimates
}

func warns(r *report.Result, words ...string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(warning, word) })
	})
}

func sampleVariances(r *report.Result, firstDifferent int) []measure {
	warned := warns(r, "variance")
	return []measure{
		{"sample variance", variances(r), warned},
		{"its difference", differences(r)[firstDifferent-1:], warned},
	}
}

func meansAndTails(r *report.Result) []measure {
	measures := []measure{{"mean", each(r, func(s report.Strategy) report.Estimate { return s.Mean }), warns(r, "mean")}}
	for l, level := range levels {
		measures = append(measures,
			measure{name: fmt.Sprint("VaR ", level), estimates: each(r, func(s report.Strategy) report.Estimate { return s.Tail[l].ValueAtRisk })},
			measure{fmt.Sprint("ES ", level), each(r, func(s report.Strategy) report.Estimate { return s.Tail[l].ExpectedShortfall }), warns(r, "ES", fmt.Sprint(level))})
	}
	return measures
}

func tailIndex(r *report.Result) []measure {
	return []measure{{"tail index, against ν", each(r, func(s report.Strategy) report.Estimate {
		return report.Estimate{Value: *s.TailIndex.Value, Low: s.TailIndex.Low, High: s.TailIndex.High}
	}), false}}
}
