package market

import (
	"math"
	"sync"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
)

// normalShocks are made once, as a fit to quotes opens a market for every trial.
var normalShocks = sync.OnceValue(func() *random.Shocks { return random.NewShocks(math.Inf(1)) })

// shockSteppers serves the markets that keep no state beyond the price.
// advance fills in Price from unit-variance shocks.
func shockSteppers(nu, spot, sigma float64, advance func(*Block, *random.Shocks, *random.Stream)) func() Stepper {
	shocks := random.NewShocks(nu)
	return func() Stepper {
		var stream random.Stream
		return func(b *Block) {
			if b.Step == 0 {
				stream.Reset(b.Seed, b.First)
				b.start(spot, sigma)
				return
			}
			advance(b, shocks, &stream)
		}
	}
}

func (b *Block) start(spot, sigma float64) {
	kernel.Fill(b.Price, spot)
	kernel.Fill(b.Sigma, sigma)
}

// grow turns the log returns in Price into prices, with σ a fixed share of them.
func (b *Block) grow(stepVol float64) {
	kernel.Exp(b.Price, b.Price)
	kernel.Mul(b.Price, b.Price, b.Previous)
	kernel.Affine(b.Sigma, b.Price, stepVol, 0)
}

// unscored returns a market's driftless twin, or nil if it has no drift to lose.
func unscored(drifts bool, twin Market) Market {
	if !drifts {
		return nil
	}
	return twin
}

func (c Clock) discount(step int) float64 { return math.Exp(-c.Rate * c.StepYears * float64(step)) }
