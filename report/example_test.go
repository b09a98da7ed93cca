package report_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// Two hedges of a seven-day call, along twenty years of the S&P 500.
func ExampleRun() {
	ctx := context.Background()
	series, err := datasets.Read(ctx, datasets.Sample, datasets.Options{})
	if err != nil {
		log.Fatal(err)
	}
	history, err := market.NewReplay(ctx, market.History{Prices: series.Values, Date: series.Date})
	if err != nil {
		log.Fatal(err)
	}
	result, err := report.Run(ctx, sim.Study{
		Market: history,
		Book:   option.Written(option.Option{Payoff: option.Call, Strike: 100, Steps: 7}),
		Strategies: []strategy.Named{
			{Name: "student-t", Strategy: strategy.StudentT{Nu: 3}},
			{Name: "gaussian", Strategy: strategy.Gaussian{}},
		},
	}, report.Options{Levels: []float64{0.95}})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range result.Strategies {
		fmt.Printf("%s: variance %.4f, VaR %.4f, worst from %s\n",
			s.Name, s.Variance.Value, s.Tail[0].ValueAtRisk.Value, s.WorstWindows[0].Start)
	}
	// Output:
	// student-t: variance 0.5729, VaR 1.1058, worst from 2020-03-12
	// gaussian: variance 0.5910, VaR 1.1487, worst from 2020-03-12
}
