package market

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
)

// switchRatio is the ratio of the next variance's variance to its squared mean
// above which the exponential draw takes over from the quadratic one.
const switchRatio = 1.5

// hestonScheme is Andersen's quadratic-exponential scheme with its martingale
// correction.
//
// A substep draws the next variance with the right mean and variance. The part of
// the log return that is correlated with it follows from its surprise, and the
// rest is normal given the integrated variance, so one draw serves a whole step.
type hestonScheme struct {
	quadratic kernel.Quadratic
	low       float64 // variances below it take the exponential draw
	substeps  int
	// The variance of the uncorrelated part is perEnd times the sum of the variances
	// at both ends of each substep, plus floor.
	perEnd, floor float64
	drift         float64

	spot, startVariance, stepYears float64
	shocks                         *random.Shocks
}

func (m Heston) newScheme(clock Clock, substeps int) *hestonScheme {
	dt, kappa, theta, xi, rho := clock.StepYears/float64(substeps), m.Reversion, m.Vol*m.Vol, m.VolOfVol, m.Correlation
	decay, memory := math.Exp(-kappa*dt), decayed(kappa, dt)
	// With this weight on each end, the integrated variance has its exact mean.
	weight := memory / (1 + decay)
	uncorrelated := 1 - rho*rho*min(1, 2*weight/dt)
	s := &hestonScheme{
		quadratic: kernel.Quadratic{
			Decay: decay, Inflow: kappa * theta * memory,
			VarianceSlope: decay * memory / 2, VarianceFloor: kappa * theta * memory * memory / 4,
			Noise: xi, Leverage: rho*(1+kappa*weight) - rho*rho*xi*weight/2,
		},
		substeps: substeps,
		perEnd:   uncorrelated * weight,
		floor:    uncorrelated * theta * max(0, dt-2*weight) * float64(substeps),
		drift:    m.ExcessDrift * clock.StepYears,
		spot:     m.Spot, startVariance: m.StartVol * m.StartVol, stepYears: clock.StepYears,
		shocks: normalShocks(),
	}
	// At a mean m the next variance has the variance n·(m − Inflow/2).
	n, inflow := xi*xi*memory, s.quadratic.Inflow
	if room := n * (n - 2*switchRatio*inflow); room > 0 {
		s.low = ((n+math.Sqrt(room))/(2*switchRatio) - inflow) / decay
	}
	return s
}

// hestonStepper is one worker's state.
type hestonStepper struct {
	*hestonScheme
	stream random.Stream
	// Per path.
	variance, next, ends, growth, gain, draws []float64
	// Per path that is below low.
	lanes       []int
	means, logs []float64
}

func (s *hestonScheme) newStepper() Stepper { return (&hestonStepper{hestonScheme: s}).step }

func (s *hestonStepper) step(b *Block) {
	if b.Step == 0 {
		s.start(b)
		return
	}
	clear(s.ends)
	kernel.Fill(s.growth, s.drift)
	for range s.substeps {
		s.shocks.Draw(s.draws, &s.stream)
		s.quadratic.Step(s.next, s.gain, s.variance, s.draws)
		// Drawn for every path, so that the points of a sweep share their numbers.
		s.stream.Uniform(s.draws)
		s.redrawLow()
		kernel.AddScaled(s.growth, s.growth, s.gain, 1)
		kernel.AddScaled(s.ends, s.ends, s.variance, 1)
		kernel.AddScaled(s.ends, s.ends, s.next, 1)
		s.variance, s.next = s.next, s.variance
	}
	uncorrelated := s.ends
	kernel.Affine(uncorrelated, s.ends, s.perEnd, s.floor)
	kernel.AddScaled(s.growth, s.growth, uncorrelated, -0.5)
	kernel.Sqrt(uncorrelated, uncorrelated)
	s.shocks.Draw(s.draws, &s.stream)
	kernel.Mul(uncorrelated, uncorrelated, s.draws)
	kernel.AddScaled(s.growth, s.growth, uncorrelated, 1)
	kernel.Exp(s.growth, s.growth)
	kernel.Mul(b.Price, b.Previous, s.growth)

	kernel.Affine(b.Sigma, s.variance, s.stepYears, 0)
	kernel.Sqrt(b.Sigma, b.Sigma)
	kernel.Mul(b.Sigma, b.Sigma, b.Price)
}

func (s *hestonStepper) start(b *Block) {
	n := len(b.Price)
	for _, lanes := range [...]*[]float64{&s.variance, &s.next, &s.ends, &s.growth, &s.gain, &s.draws, &s.means} {
		*lanes = reuse.Sized(*lanes, n)
	}
	s.lanes, s.logs = reuse.Sized(s.lanes, n), reuse.Sized(s.logs, 2*n+logPadding)
	s.stream.Reset(b.Seed, b.First)
	kernel.Fill(s.variance, s.startVariance)
	b.start(s.spot, s.spot*math.Sqrt(s.startVariance*s.stepYears))
}

// logPadding rounds a batch of logarithms up to whole vectors.
const logPadding = 8

// redrawLow replaces next and gain on the paths whose variance is low: the next
// one is then either zero or exponential. It reads uniform numbers from draws.
func (s *hestonStepper) redrawLow() {
	if s.low <= 0 {
		return
	}
	q := &s.quadratic
	lanes := s.lanes[:kernel.Below(s.lanes, s.variance, s.low)]
	slope, twiceNoise := q.Leverage/q.Noise, 2*q.Noise*q.Noise
	for j, i := range lanes {
		v := s.variance[i]
		mean := q.Decay*v + q.Inflow
		if mean == 0 {
			s.means[j], s.logs[2*j], s.logs[2*j+1] = 0, 1, 1
			continue
		}
		// The mean of the exponential, which is drawn with probability mean/s.means[j].
		s.means[j] = (mean + twiceNoise*(q.VarianceSlope*v+q.VarianceFloor)/mean) / 2
		s.logs[2*j] = max(1, mean/(s.means[j]*s.draws[i]))
		s.logs[2*j+1] = 1 + slope*mean/(1-slope*s.means[j]) // E exp(slope·next)
	}
	logs := s.logs[:(2*len(lanes)+logPadding-1)/logPadding*logPadding]
	kernel.Log(logs, logs)
	for j, i := range lanes {
		s.next[i] = s.means[j] * logs[2*j]
		s.gain[i] = slope*s.next[i] - logs[2*j+1]
	}
}

// stepLaw draws from the scheme itself, with the same shocks at every volatility.
func (m Heston) stepLaw(clock Clock) *StepLaw {
	const draws, lanes = 1 << 17, 512
	return &StepLaw{Relative: true, MovingVol: true, Outcomes: func(vol float64, seed uint64) ([]Outcome, error) {
		from := m
		from.StartVol = vol / math.Sqrt(clock.StepYears)
		process, err := from.Open(clock)
		if err != nil {
			return nil, err
		}
		step, outcomes := process.NewStepper(), make([]Outcome, 0, draws)
		b := Block{Seed: seed, Previous: make([]float64, lanes), Price: make([]float64, lanes), Sigma: make([]float64, lanes)}
		for ; b.First < draws; b.First += lanes {
			b.Step = 0
			step(&b)
			b.Step, b.Previous, b.Price = 1, b.Price, b.Previous
			step(&b)
			for i, price := range b.Price {
				if price > 0 {
					outcomes = append(outcomes, Outcome{Weight: 1, Move: price/m.Spot - 1, Vol: b.Sigma[i] / price})
				}
			}
		}
		return outcomes, nil
	}}
}
