package optimal

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/engine/solver"
	"github.com/hedgelab/hedgelab/market"
)

// model describes the market to the solver. A market needs no entry here: one whose
// law is not known is fitted to a sample, which is only a little less exact.
func (t *task) model(ctx context.Context) (*solver.Model, error) {
	s := t.opened
	years := s.Clock.StepYears
	switch s.Process.Law {
	case market.Additive:
		return solver.IID(s.Spot, false, solver.Scaled(solver.Shocks(s.Process.Nu), s.Sigma)), nil
	case market.Lognormal:
		return solver.IID(s.Spot, true, solver.LognormalReturns(s.Sigma/s.Spot, solver.Jumps{})), nil
	}
	switch m := s.Study.Market.(type) {
	case market.Merton:
		jumps := solver.Jumps{PerStep: m.JumpRate * years, Mean: m.JumpMean, Vol: m.JumpVol}
		return solver.IID(s.Spot, true, solver.LognormalReturns(m.Vol*math.Sqrt(years), jumps)), nil
	case market.Heston:
		return t.movingVol(ctx, t.hestonStep(m))
	case market.GARCH:
		return t.movingVol(ctx, garchStep(m, solver.Shocks(s.Process.Nu)))
	case market.Bootstrap:
		if m.BlockLength <= 1 {
			return solver.IID(s.Spot, true, equallyLikely(m.Returns)), nil
		}
	}
	return t.sampled(ctx)
}

func equallyLikely(moves []float64) []solver.Atom {
	atoms := make([]solver.Atom, len(moves))
	for i, move := range moves {
		atoms[i] = solver.Atom{Weight: 1, Move: move}
	}
	return atoms
}

// stepFrom lists what may happen in a step that starts with σ over the price at vol.
type stepFrom func(vol float64) ([]solver.Atom, error)

func garchStep(m market.GARCH, shocks []solver.Atom) stepFrom {
	return func(vol float64) ([]solver.Atom, error) {
		atoms := solver.Scaled(shocks, vol)
		for i, a := range atoms {
			atoms[i].Move, atoms[i].Vol = max(a.Move, -1), math.Sqrt(m.Omega+m.Alpha*a.Move*a.Move+m.Beta*vol*vol)
		}
		return atoms, nil
	}
}

// hestonStep draws from the market's own scheme, with the same shocks at every volatility.
func (t *task) hestonStep(m market.Heston) stepFrom {
	const draws, lanes = 1 << 17, 512
	return func(vol float64) ([]solver.Atom, error) {
		m := m
		m.StartVol = vol / math.Sqrt(t.opened.Clock.StepYears)
		process, err := m.Open(t.opened.Clock)
		if err != nil {
			return nil, err
		}
		step, atoms := process.NewStepper(), make([]solver.Atom, 0, draws)
		b := market.Block{Seed: t.opened.Study.Seed, Previous: make([]float64, lanes), Price: make([]float64, lanes), Sigma: make([]float64, lanes)}
		for ; b.First < draws; b.First += lanes {
			b.Step = 0
			step(&b)
			b.Step, b.Previous, b.Price = 1, b.Price, b.Previous
			step(&b)
			for i, price := range b.Price {
				if price > 0 {
					atoms = append(atoms, solver.Atom{Weight: 1, Move: price/m.Spot - 1, Vol: b.Sigma[i] / price})
				}
			}
		}
		return atoms, nil
	}
}

// movingVol gives the model a law for each of the volatilities that a few paths reach.
func (t *task) movingVol(ctx context.Context, step stepFrom) (*solver.Model, error) {
	sample, err := t.sample(ctx, 2048)
	if err != nil {
		return nil, err
	}
	m := &solver.Model{Spot: t.opened.Spot, Relative: true, StartVol: t.opened.Sigma / t.opened.Spot}
	low, mean, high := sample.VolRange()
	m.MeanVol, m.Vols = mean, []float64{mean}
	if high > low*(1+1e-6) {
		m.Vols = solver.VolNodes(max(low, min(mean/20, m.StartVol)), mean, min(high+(high-mean)/4, max(30*mean, m.StartVol)))
	}
	m.Laws = make([]*solver.Law, len(m.Vols))
	return m, parallel.Do(ctx, t.problem.Workers, int64(len(m.Vols)), func() parallel.Task {
		return parallel.Task{Work: func(_ context.Context, i int64) error {
			atoms, err := step(m.Vols[i])
			m.Laws[i] = solver.NewLaw(atoms)
			return err
		}}
	})
}
