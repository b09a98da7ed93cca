package forecast

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

const (
	// A simulation is cut into batches of blocks. The first shows where the tail begins.
	batches      = 64
	fewestBlocks = 8
	// Larger simulations share out their blocks among workers; smaller ones take a worker each.
	smallPaths = 1 << 17
)

// model is a replay's study moved to the additive market of its model.
type model struct {
	replay *sim.Simulation
	levels []float64
	meter  *meter
	shocks sync.Map // from ν to *random.Shocks
}

func newModel(replay *sim.Simulation, levels []float64) *model {
	return &model{replay: replay, levels: levels, meter: &meter{report: func(float64) {}}}
}

// simulateAll returns, for each start, the figures of each hedge at each level.
func (m *model) simulateAll(ctx context.Context, hedges []hedge, starts []start, paths int64) ([][]figures, error) {
	outer, inner := m.replay.Study.Workers, 1
	if paths > smallPaths || 2*len(starts) <= outer {
		outer, inner = inner, outer
	}
	all := make([][]figures, len(starts))
	err := parallel.Do(ctx, outer, int64(len(starts)), func() parallel.Task {
		return parallel.Task{Work: func(ctx context.Context, i int64) (err error) {
			all[i], err = m.simulate(ctx, hedges, starts[i], paths, inner)
			return err
		}}
	})
	if err != nil && ctx.Err() == nil {
		err = notice.Errorf("in the model market of the VaR forecasts, which reaches prices that the history does not ({no-backtest} skips them): %w", err)
	}
	return all, err
}

func (m *model) simulate(ctx context.Context, hedges []hedge, from start, paths int64, workers int) (all []figures, err error) {
	s, w, err := m.open(hedges, from, paths)
	if err != nil {
		return nil, err
	}
	tails, size := slices.Repeat([]worstCosts{{floor: math.Inf(-1)}}, len(hedges)), max(s.Blocks()/batches, fewestBlocks)
	pilot := newBatch(s, w, tails)
	if err := pilot.fill(ctx, 0, size); err != nil {
		return nil, err
	}
	m.meter.simulated(float64(pilot.tails[0].paths))
	for i := range tails {
		tails[i] = pilot.tails[i].trimmed(slices.Min(m.levels), paths)
	}
	floors := slices.Clone(tails)
	err = parallel.Do(ctx, workers, (s.Blocks()-1)/size, func() parallel.Task {
		b := newBatch(s, w, floors)
		return parallel.Task{
			Work: func(ctx context.Context, unit int64) error { return b.fill(ctx, (unit+1)*size, size) },
			// Sums depend on the order of the draws.
			Deliver: func(int64) error {
				for i, part := range b.tails {
					tails[i].draws, tails[i].paths = append(tails[i].draws, part.draws...), tails[i].paths+part.paths
				}
				m.meter.simulated(float64(b.tails[0].paths))
				return nil
			},
		}
	})
	for i := 0; err == nil && i < len(tails); i++ {
		for _, level := range m.levels {
			all = append(all, tails[i].figures(level))
		}
	}
	return all, err
}

// batch is one worker's tails, a strategy each, of consecutive blocks.
type batch struct {
	worker *sim.Worker
	blocks int64 // in the simulation
	walk   *walk
	tails  []worstCosts
	sieve  sieve
}

func newBatch(s *sim.Simulation, w *walk, floors []worstCosts) *batch {
	b := &batch{worker: s.NewWorker(), blocks: s.Blocks(), walk: w}
	for _, t := range floors {
		b.tails = append(b.tails, worstCosts{floor: t.floor})
	}
	return b
}

func (b *batch) fill(ctx context.Context, first, count int64) error {
	for i := range b.tails {
		b.tails[i].draws, b.tails[i].paths = b.tails[i].draws[:0], 0
	}
	for index := first; index < min(first+count, b.blocks); index++ {
		block, err := b.worker.Simulate(ctx, index)
		if err != nil {
			return err
		}
		for i, o := range block.Outcomes {
			b.sieve.add(&b.tails[i], o.Cost, b.walk.weightsFrom(block.First), int(count))
		}
	}
	return nil
}

func (m *model) open(hedges []hedge, from start, paths int64) (*sim.Simulation, *walk, error) {
	study := m.replay.Study
	study.ModelNu = cmp.Or(study.ModelNu, from.nu, pricing.DefaultNu)
	shocks, known := m.shocks.Load(study.ModelNu)
	if !known {
		shocks, _ = m.shocks.LoadOrStore(study.ModelNu, random.NewShocks(study.ModelNu))
	}
	w := &walk{start: from, spot: m.replay.Spot, marked: isMarked(m.replay), shocks: shocks.(*random.Shocks)}
	if paths < Paths && from.sigma > 0 {
		w.boost = newBoost(study.ModelNu, 1-slices.Min(m.levels), m.replay.Clock.Steps, paths)
	}
	// With no premium, a loss is a cost.
	study.Market, study.Paths, study.Premium, study.ImpliedVol, study.Strategies = w, paths, new(0.0), from.implied, nil
	for _, h := range hedges {
		_, whole := strategy.AsBook(h.Strategy)
		_, withOptions := strategy.AsOptionStrategy(h.Strategy)
		if !whole && !withOptions && !strategy.IsBuiltIn(h.Strategy) && !m.replay.Process.Rebased {
			h.Strategy = abovePriceZero{h.Strategy}
		}
		study.Strategies = append(study.Strategies, h.Named)
	}
	s, err := sim.New(study)
	return s, w, err
}

// isMarked is true if costs depend on the marks: at a horizon, or where options are traded.
func isMarked(s *sim.Simulation) bool {
	return s.Clock.Steps < s.Study.Book.Steps() || len(s.Study.HedgeWith) > 0
}
