package market

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
	"github.com/hedgelab/hedgelab/notice"
)

const (
	// maxReturnVariance is a standard deviation of 1000% a step.
	maxReturnVariance = 100
	// wildReturnVol, per step, suggests numbers given in percent.
	wildReturnVol = 0.2
	omegaUnits    = "omega is in squared fractions, not percent"
)

// GARCH is the GARCH(1,1) market. A step's simple return, as a fraction, is the
// drift plus r = √h·ε, and the next step's h is Omega + Alpha·r² + Beta·h.
// σ is price·√h. A return of −100% or worse leaves the price at zero for good.
type GARCH struct {
	Spot               float64
	Omega, Alpha, Beta float64
	// Nu is the degrees of freedom of Student-t shocks; 0 or +Inf makes them Gaussian.
	Nu float64
	// StartVariance is h of the first step; 0 means the long-run value, which
	// exists only if Alpha + Beta < 1.
	StartVariance float64
	ExcessDrift   float64 // annual drift less the rate
}

// Open implements [Market].
func (m GARCH) Open(clock Clock) (*Process, error) {
	if m.Nu == 0 {
		m.Nu = math.Inf(1)
	}
	if err := cmp.Or(clock.check(), m.check(), clock.checkCompounding(excessDriftName, m.ExcessDrift)); err != nil {
		return nil, err
	}
	if persistence := m.Alpha + m.Beta; m.StartVariance == 0 {
		if persistence >= 1 {
			return nil, notice.Errorf("{alpha} %v + beta %v is not below 1, so there is no long-run variance to start from: give start-vol", m.Alpha, m.Beta)
		}
		m.StartVariance = m.Omega / (1 - persistence)
		if m.StartVariance > maxReturnVariance {
			return nil, notice.Errorf("{omega} %v, alpha %v and beta %v give a long-run variance of %.4g a step, past the limit of %d: %s",
				m.Omega, m.Alpha, m.Beta, m.StartVariance, maxReturnVariance, omegaUnits)
		}
	}
	shocks := random.NewShocks(m.Nu)
	growth := math.Exp(m.ExcessDrift * clock.StepYears)
	twin := m
	twin.ExcessDrift = 0
	return warned(Process{
		NewStepper: func() Stepper { return m.newStepper(shocks, growth) },
		Nu:         m.Nu,
		Drifts:     m.ExcessDrift != 0,
		Unscored:   unscored(m.ExcessDrift != 0, twin),
		Absorbs:    true,
		Notices:    m.warnings(clock.Steps),
		Step:       m.stepLaw(),
		MeanSigma:  m.meanSigma,
		// A large shock ε scales its own return and, through h, every later one, so
		// the last price grows like ε to the power of the steps.
		InfiniteVariance: m.Alpha > 0 && m.Nu <= 2*float64(clock.Steps),
	}), nil
}

func (m GARCH) check() error {
	err := cmp.Or(checkPositive("{spot}", m.Spot),
		checkPositive("{omega}", m.Omega), checkBetween("{omega}", m.Omega, 0, maxReturnVariance),
		checkBetween("{alpha}", m.Alpha, 0, 1), checkBetween("{beta}", m.Beta, 0, 1),
		checkBetween("one step's variance from start-vol", m.StartVariance, 0, maxReturnVariance))
	if err != nil || math.IsInf(m.Nu, 1) {
		return err
	}
	return checkNu(m.Nu)
}

func (m GARCH) warnings(steps int) notice.List {
	warnings := roundingWarnings(m.Spot, m.Spot*math.Sqrt(m.StartVariance))
	persistence := m.Alpha + m.Beta
	if persistence >= 1 {
		warnings.Add("alpha + beta = %.6g is not below 1: the variance has no long-run level and grows with the horizon", persistence)
	}
	// Omega builds up until it decays or the path ends.
	reached := m.Omega / max(1-persistence, 1/float64(steps))
	if vol := math.Sqrt(max(m.StartVariance, reached)); vol > wildReturnVol {
		warnings.Add("returns reach a standard deviation of about %.3g%% a step, so prices can fall to zero: %s", 100*vol, omegaUnits)
	}
	return warnings
}

func (m GARCH) newStepper(shocks *random.Shocks, growth float64) Stepper {
	var (
		stream        random.Stream
		variance, vol []float64
	)
	return func(b *Block) {
		if b.Step == 0 {
			stream.Reset(b.Seed, b.First)
			variance, vol = reuse.Sized(variance, len(b.Price)), reuse.Sized(vol, len(b.Price))
			kernel.Fill(b.Price, m.Spot)
			kernel.Fill(variance, m.StartVariance)
		} else {
			shocks.Draw(b.Price, &stream)
			m.advance(b.Price, b.Previous, variance, vol, growth)
		}
		kernel.Sqrt(vol, variance)
		kernel.Mul(b.Sigma, b.Price, vol)
	}
}

func (m GARCH) nextVariance(r, variance float64) float64 {
	return m.Omega + m.Alpha*r*r + m.Beta*variance
}

// advance turns the shocks in price into prices, and updates variance.
func (m GARCH) advance(price, previous, variance, vol []float64, growth float64) {
	previous, variance, vol = previous[:len(price)], variance[:len(price)], vol[:len(price)]
	for i, shock := range price {
		r := vol[i] * shock
		next, h := previous[i]*(growth+r), m.nextVariance(r, variance[i])
		if next <= 0 {
			// Left to run, the variance of a dead path could overflow, and 0·Inf is NaN.
			next, h = 0, 0
		}
		price[i], variance[i] = next, h
	}
}

func (m GARCH) stepLaw() *StepLaw {
	shocks := sync.OnceValue(func() []Outcome { return unitShocks(m.Nu) })
	return &StepLaw{Relative: true, MovingVol: true, Outcomes: func(vol float64, _ uint64) ([]Outcome, error) {
		outcomes := slices.Clone(shocks())
		for i, shock := range outcomes {
			r := shock.Move * vol
			outcomes[i].Move, outcomes[i].Vol = max(r, -1), math.Sqrt(m.nextVariance(r, vol*vol))
		}
		return outcomes, nil
	}}
}

// meanSigma averages E h over the next steps. Each step takes E h to
// Omega + (Alpha+Beta)·E h, so the average is linear in the present h. It is summed
// term by term, since the closed form divides by 1 − Alpha − Beta.
func (m GARCH) meanSigma(dst, price, sigma []float64, steps int) {
	const ceiling = 1e200 // keeps an exploding variance finite
	steps = max(steps, 1)
	var slope, level float64
	kept, added := 1.0, 0.0
	for range steps {
		slope, level = slope+kept, level+added
		if kept < ceiling {
			kept, added = (m.Alpha+m.Beta)*kept, m.Omega+(m.Alpha+m.Beta)*added
		}
	}
	slope, level = slope/float64(steps), level/float64(steps)
	for i := range dst {
		square, now := price[i]*price[i], sigma[i]*sigma[i]
		dst[i] = math.Sqrt(min(slope*now+level*square, max(now, maxReturnVariance*square)))
	}
}
