package sim_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// A market of one's own: the price moves up or down by 1 on the toss of a coin.
// Over one such step, holding half a unit hedges a call perfectly.
func ExampleRun() {
	coin := market.Func{Spot: 100, Sigma: 1, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
		return price + float64(2*r.IntN(2)-1), sigma
	}}
	study := sim.Study{
		Market:     coin,
		Book:       option.Written(option.Option{Payoff: option.Call, Strike: 100, Steps: 1}),
		Strategies: []strategy.Named{{Name: "gaussian", Strategy: strategy.Gaussian{}}},
		Paths:      4,
	}
	err := sim.Run(context.Background(), study, func(b *sim.Block) error {
		fmt.Println("costs:", b.Outcomes[0].Cost)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// costs: [0.5 0.5 0.5 0.5]
}
