package main

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// experiment is the paper's: a million paths, at the money, optimally hedged.
type experiment struct {
	law
	result *report.Result
	costs  []float64
}

func simulate(ctx context.Context, l law) (*experiment, error) {
	const spot = 100
	study := sim.Study{
		Market:     market.StudentT{Spot: spot, Sigma: l.Sigma, Nu: l.Nu},
		Book:       option.Written(option.Option{Payoff: option.Call, Strike: spot, Steps: steps}),
		Strategies: []strategy.Named{{Name: "optimal", Strategy: strategy.StudentT{Nu: l.Nu}}},
		Paths:      1_000_000, Seed: 1,
	}
	if math.IsInf(l.Nu, 1) {
		study.Market, study.Strategies[0].Strategy = market.Gaussian{Spot: spot, Sigma: l.Sigma}, strategy.Gaussian{}
	}
	e := &experiment{law: l}
	var err error
	e.result, err = report.Run(ctx, study, report.Options{Visit: func(b *sim.Block) error {
		e.costs = append(e.costs, b.Outcomes[0].Cost...)
		return nil
	}})
	return e, err
}

func (e *experiment) density(from, to, width float64) chart.Series {
	s := chart.Series{Name: e.name, Style: e.style, Points: make([]chart.Point, int(math.Round((to-from)/width)))}
	for i := range s.Points {
		s.Points[i].X = from + (float64(i)+0.5)*width
	}
	for _, cost := range e.costs {
		if bin := int(math.Floor((cost - from) / width)); bin >= 0 && bin < len(s.Points) {
			s.Points[bin].Y += 1 / (width * float64(len(e.costs)))
		}
	}
	return s
}

func densities(fat, thin *experiment) []chart.Chart {
	cost := chart.Axis{Label: "cost C / σ"}
	return []chart.Chart{
		{
			Title: "Cost when optimally hedged, 7 steps", X: cost, Y: chart.Axis{Label: "density"},
			Series: []chart.Series{fat.density(-1, 4, 0.04), thin.density(-1, 4, 0.04)},
		},
		{
			Title: "The same, on a log scale", X: cost, Y: chart.Axis{Label: "density", Log: true},
			Series: []chart.Series{
				fat.density(-1, 14, 0.25), thin.density(-1, 14, 0.25),
				sample("1 / C⁴", 2, 1, 14, func(c float64) float64 { return math.Pow(c, -4) }),
			},
		},
	}
}
