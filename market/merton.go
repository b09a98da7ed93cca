package market

import (
	"cmp"
	"fmt"
	"math"
	"sort"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/option"
)

const (
	// maxJumps, the number expected on a path, bounds the terms of a price.
	maxJumps = 100_000
	// A jump of e⁵ is 148-fold: anything larger was meant as a percentage.
	maxJumpMean, maxJumpVol = 5, 2
)

// Merton is geometric Brownian motion with jumps, which arrive at random and
// multiply the price by a lognormal factor. The drift makes up for their mean.
// σ is price·√((Vol² + JumpRate·(JumpMean² + JumpVol²))·StepYears).
// Without jumps the market is [GBM].
type Merton struct {
	Spot        float64
	Vol         float64 // annual, between the jumps
	JumpRate    float64 // jumps a year
	JumpMean    float64 // mean of a jump's logarithm
	JumpVol     float64 // standard deviation of a jump's logarithm
	ExcessDrift float64 // annual drift less the rate
}

// Open implements [Market].
func (m Merton) Open(clock Clock) (*Process, error) {
	if err := cmp.Or(clock.check(), m.check(clock), clock.checkCompounding(excessDriftName, m.ExcessDrift)); err != nil {
		return nil, err
	}
	jumpVariance := m.JumpRate * (m.JumpMean*m.JumpMean + m.JumpVol*m.JumpVol)
	if jumpVariance == 0 {
		return GBM{Spot: m.Spot, Vol: m.Vol, ExcessDrift: m.ExcessDrift}.Open(clock)
	}
	vol := math.Sqrt(m.Vol*m.Vol + jumpVariance)
	// Large upward jumps spread the price far more than they do its logarithm.
	meanSquare := math.Expm1(2*m.JumpMean+2*m.JumpVol*m.JumpVol) - 2*m.meanJump()
	warnings, err := clock.checkTotalVol("with the jumps, vol", max(vol, math.Sqrt(m.Vol*m.Vol+m.JumpRate*max(meanSquare, 0))))
	if err != nil {
		return nil, err
	}
	stepVol := vol * math.Sqrt(clock.StepYears)
	twin := m
	twin.ExcessDrift = 0
	return warned(Process{
		NewStepper: m.steppers(clock, stepVol),
		Nu:         math.Inf(1),
		Drifts:     m.ExcessDrift != 0,
		Unscored:   unscored(m.ExcessDrift != 0, twin),
		Step:       m.stepLaw(clock.StepYears),
		Prices: func(dst []float64, o option.Option, spot, _ []float64) {
			m.prices(dst, o, spot, float64(o.Steps)*clock.StepYears)
		},
		Notices: append(roundingWarnings(m.Spot, m.Spot*stepVol), warnings...),
	}), nil
}

func (m Merton) check(clock Clock) error {
	err := cmp.Or(checkPositive("{spot}", m.Spot), checkBetween("{vol}", m.Vol, 0, limit.Magnitude),
		checkBetween("{jump-rate}", m.JumpRate, 0, limit.Magnitude))
	if err != nil {
		return err
	}
	if err := cmp.Or(checkBetween("{jump-mean}", m.JumpMean, -maxJumpMean, maxJumpMean), checkBetween("{jump-vol}", m.JumpVol, 0, maxJumpVol)); err != nil {
		return fmt.Errorf("%w: it describes the jump's logarithm, and 10%% is about 0.1", err)
	}
	if m.JumpRate*clock.years() > maxJumps {
		return notice.Errorf("{jump-rate} %v over %.4g years is past the limit of %d jumps on a path", m.JumpRate, clock.years(), maxJumps)
	}
	return nil
}

func (m Merton) stepLaw(years float64) *StepLaw {
	return &StepLaw{Relative: true, Outcomes: func(float64, uint64) ([]Outcome, error) {
		return lognormalReturns(m.Vol*math.Sqrt(years), stepJumps{m.JumpRate * years, m.JumpMean, m.JumpVol}), nil
	}}
}

// meanJump returns the mean simple return of a jump.
func (m Merton) meanJump() float64 { return math.Expm1(m.JumpMean + m.JumpVol*m.JumpVol/2) }

// steppers draw each step from its exact law: a number of jumps, and then a
// normal log return given that number.
func (m Merton) steppers(clock Clock, stepVol float64) func() Stepper {
	law := m.logReturn(clock.StepYears, false)
	law.mean += m.ExcessDrift * clock.StepYears
	calmMean, calmDeviation := law.given(law.jumps.least)
	// more[i] is the probability of more than least + i jumps.
	more := make([]float64, len(law.jumps.weights))
	for i := len(more) - 1; i > 0; i-- {
		more[i-1] = more[i] + law.jumps.weights[i]
	}
	return func() Stepper {
		var (
			shocks          = normalShocks()
			stream          random.Stream
			normal, uniform []float64
			jumped          []int
		)
		return func(b *Block) {
			if n := len(b.Price); b.Step == 0 {
				stream.Reset(b.Seed, b.First)
				normal, uniform, jumped = reuse.Sized(normal, n), reuse.Sized(uniform, n), reuse.Sized(jumped, n)
				b.start(m.Spot, m.Spot*stepVol)
				return
			}
			shocks.Draw(normal, &stream)
			stream.Uniform(uniform)
			kernel.Affine(b.Price, normal, calmDeviation, calmMean)
			for _, i := range jumped[:kernel.Below(jumped, uniform, more[0])] {
				extra := sort.Search(len(more), func(n int) bool { return more[n] <= uniform[i] })
				mean, deviation := law.given(law.jumps.least + extra)
				b.Price[i] = mean + deviation*normal[i]
			}
			b.grow(stepVol)
		}
	}
}
