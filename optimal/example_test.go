package optimal_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/optimal"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// With fees of 25 basis points, the solved hedge against the usual rule.
func ExampleSolve() {
	ctx := context.Background()
	study := sim.Study{
		Market: market.GBM{Spot: 100, Vol: 0.2},
		Book:   option.Written(option.Option{Payoff: option.Call, Strike: 100, Steps: 21}),
		Cost:   0.0025,
		Paths:  200_000,
	}
	objective := report.Objective{Kind: report.MeanVariance, Aversion: 1}
	solution, err := optimal.Solve(ctx, study, objective, optimal.Options{})
	if err != nil {
		log.Fatal(err)
	}
	study.Strategies = []strategy.Named{
		{Name: "whalley-wilmott", Strategy: strategy.WhalleyWilmott{Aversion: 1}},
		{Name: "optimal", Strategy: solution.Strategy},
	}
	result, err := report.Run(ctx, study, report.Options{Objective: objective})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range result.Strategies {
		fmt.Printf("%s: %.2f\n", s.Name, s.Objective.Value)
	}
	fmt.Println("best:", result.Best)
	// Output:
	// whalley-wilmott: 0.66
	// optimal: 0.58
	// best: optimal
}
