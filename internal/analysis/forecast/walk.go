package forecast

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
	"github.com/hedgelab/hedgelab/internal/numeric/tdist"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

// walk is the model market. It tells strategies what the replay told them: its ν is
// the fitted one, if any, whatever the shocks have.
type walk struct {
	start
	spot   float64
	marked bool // the study ends with options open
	shocks *random.Shocks
	boost  *boost // nil if all paths count alike
}

func (w *walk) Open(clock market.Clock) (*market.Process, error) {
	p := &market.Process{NewStepper: func() market.Stepper { return w.newStepper(clock) }, Nu: w.nu, Rebased: w.offset != 0}
	// Marks follow the replay's rule only under an unknown law. Without them a known one is
	// faster, as all paths share their σ, and a drift spares the distance from the optimum.
	if !w.marked {
		p.Law, p.Drifts = market.Additive, true
	}
	return p, nil
}

func (w *walk) newStepper(clock market.Clock) market.Stepper {
	var (
		stream   random.Stream
		boosted  = booster{boost: w.boost}
		feePrice []float64
	)
	return func(b *market.Block) {
		offset := w.offset
		switch {
		case b.Step == 0:
			stream.Reset(b.Seed, b.First)
			kernel.Fill(b.Price, w.spot)
			kernel.Fill(b.Sigma, w.sigma)
		case w.sigma == 0:
			// It is the real price that stands still, as it did in the history.
			discount := math.Exp(-clock.Rate * clock.StepYears * float64(b.Step))
			kernel.Fill(b.Price, discount*w.spot)
			offset *= discount
		default:
			w.shocks.Draw(b.Price, &stream)
			if w.boost != nil {
				boosted.apply(b)
			}
			kernel.AddScaled(b.Price, b.Previous, b.Price, w.sigma)
		}
		if offset != 0 {
			feePrice = reuse.Sized(feePrice, len(b.Price))
			kernel.Affine(feePrice, b.Price, 1, offset)
			b.FeePrice = feePrice
		}
	}
}

// weightsFrom returns the weights of the paths from one on, once they are walked, or nil if all are 1.
func (w *walk) weightsFrom(first int64) []float64 {
	if w.boost == nil {
		return nil
	}
	return w.boost.weights[first:]
}

// abovePriceZero is a user's strategy, which relative changes never show a price of 0 or less.
// The model does, on a rare path. Where the strategy has no answer to that, it does not trade.
type abovePriceZero struct{ strategy.Strategy }

func (a abovePriceZero) Hedge(dst []float64, now *strategy.View) {
	a.Strategy.Hedge(dst, now)
	if sum, _, _, _ := kernel.PowerSums(dst, 0); limit.Finite(sum) {
		return
	}
	for i, units := range dst {
		if limit.Finite(units) {
			continue
		}
		if now.Spot[i] > 0 {
			return
		}
		dst[i] = now.Holding[i]
	}
	now.Err = nil
}

// boostedShare of the paths get one large shock.
const boostedShare = 0.25

// boost is importance sampling, without which the ES of a fat tail needs a hundred times the
// paths. A boosted path has, at a random step, a shock beyond least whose odds are
// multiplied by its size. Each path's weight is its true odds over those it was drawn with.
type boost struct {
	nu, least float64
	mean      float64 // of the size of a true shock, counting those below least as 0
	steps     int
	weights   []float64 // per path
}

// newBoost aims at a tail with the given share of the paths.
func newBoost(nu, share float64, steps int, paths int64) *boost {
	b := &boost{nu: nu, steps: steps, weights: make([]float64, paths)}
	b.least = tdist.TailQuantile(nu, min(share, 0.4)/float64(steps))
	if square := b.least * b.least; b.isGaussian() {
		b.mean = math.Sqrt(2/math.Pi) * math.Exp(-square/2)
	} else {
		above, _ := math.Lgamma((nu + 1) / 2)
		below, _ := math.Lgamma(nu / 2)
		b.mean = 2 * math.Sqrt((nu-2)/math.Pi) / (nu - 1) * math.Exp(above-below-(nu-1)/2*math.Log1p(square/(nu-2)))
	}
	return b
}

func (b *boost) isGaussian() bool { return b.nu > 1e7 }

// draw turns uniform draws into boosted shocks.
func (b *boost) draw(shocks, uniform []float64) {
	for i, u := range uniform {
		shocks[i] = max(math.Abs(2*u-1), 0x1p-53)
	}
	kernel.Log(shocks, shocks)
	if square := b.least * b.least; b.isGaussian() {
		kernel.Affine(shocks, shocks, -2, square)
	} else {
		kernel.Affine(shocks, shocks, -2/(b.nu-1), 0)
		kernel.Exp(shocks, shocks)
		kernel.Affine(shocks, shocks, b.nu-2+square, 2-b.nu)
	}
	kernel.Sqrt(shocks, shocks)
	for i, u := range uniform {
		shocks[i] = math.Copysign(shocks[i], u-0.5)
	}
}

// booster is one worker's part in a boost.
type booster struct {
	*boost
	stream random.Stream
	// uniform has a draw per boosted path, and one that turns the steps at which they strike.
	uniform, large []float64
}

// apply finds a step's shocks in Price. It leaves the block's weights after the last step.
func (b *booster) apply(block *market.Block) {
	shocks := block.Price
	sizes, boosted := b.weights[block.First:][:len(shocks)], int(boostedShare*float64(len(shocks)))
	if b.large == nil {
		b.uniform, b.large = make([]float64, boosted+1), make([]float64, boosted)
	}
	if block.Step == 1 {
		b.stream.Reset(block.Seed, ^block.First)
		b.stream.Uniform(b.uniform)
		b.draw(b.large, b.uniform[:boosted])
		clear(sizes)
	}
	for lane := (block.Step + int(b.uniform[boosted]*float64(b.steps))) % b.steps; lane < boosted; lane += b.steps {
		shocks[lane] = b.large[lane]
	}
	for _, sign := range [...]float64{-1, 1} {
		kernel.Ramp(sizes, shocks, sign*b.least, sign, 1)
		kernel.Jump(sizes, shocks, sign*b.least, sign, b.least)
	}
	if block.Step == b.steps {
		kernel.Affine(sizes, sizes, boostedShare/(b.mean*float64(b.steps)), 1-boostedShare)
		for i, odds := range sizes {
			sizes[i] = 1 / odds
		}
	}
}
