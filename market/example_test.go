package market_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/market"
)

// A market in which the price goes up or down by one σ on the toss of a coin.
// A study normally opens and steps a market; here it is done by hand.
func ExampleFunc() {
	coin := market.Func{Spot: 100, Sigma: 2, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
		return price + math.Copysign(sigma, r.Float64()-0.5), sigma
	}}
	process, err := coin.Open(market.Clock{Steps: 2, StepYears: 1.0 / 252})
	if err != nil {
		log.Fatal(err)
	}
	step := process.NewStepper()
	b := &market.Block{Seed: 1, Previous: make([]float64, 4), Price: make([]float64, 4), Sigma: make([]float64, 4)}
	for b.Step = 0; b.Step <= 2; b.Step++ {
		copy(b.Previous, b.Price)
		step(b)
		fmt.Println(b.Price)
	}
	// Output:
	// [100 100 100 100]
	// [98 102 98 98]
	// [96 100 100 96]
}

func ExampleFit() {
	ctx := context.Background()
	series, err := datasets.Read(ctx, "sp500", datasets.Options{})
	if err != nil {
		log.Fatal(err)
	}
	returns, err := series.Returns()
	if err != nil {
		log.Fatal(err)
	}
	fitted, err := market.Fit(ctx, market.StudentTModel, returns)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("nu = %.3f from %d returns\n", fitted.Value("nu"), fitted.Observations)
	// Output: nu = 2.419 from 5104 returns
}

func ExampleNewReplay() {
	history := market.History{Prices: []float64{50, 51, 49, 50, 52, 55}, Lookback: 2}
	replay, err := market.NewReplay(context.Background(), history)
	if err != nil {
		log.Fatal(err)
	}
	process, err := replay.Open(market.Clock{Steps: 2, StepYears: 1.0 / 252})
	if err != nil {
		log.Fatal(err)
	}
	for window := range process.Windows {
		row, _ := replay.Start(window)
		fmt.Println(history.Prices[row : row+3])
	}
	// Output:
	// [49 50 52]
	// [50 52 55]
}
