package tally

import (
	"context"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/kernel"
	"github.com/hedgelab/hedgelab/internal/parallel"
	"github.com/hedgelab/hedgelab/sim"
)

// stepsPerBatch is about how many block-steps a worker does between reports:
// enough to make the lock cheap, few enough to keep progress lively.
const stepsPerBatch = 512

// collector turns one worker's blocks into sums.
type collector func(ctx context.Context, w *sim.Worker, index int64, b *sim.Block, into *tree) (*Sums, error)

// Summarize is the first round, over blocks from to to-1.
func (p *Plan) Summarize(ctx context.Context, from, to int64) (*Summary, error) {
	var history [][]float64 // each strategy's losses, then the premiums
	if p.IsReplay() {
		for range len(p.Centres) + 1 {
			history = append(history, make([]float64, p.Sim.Study.Paths))
		}
	}
	var counters []*counter
	summary, err := p.round(ctx, from, to, p.Visit, func() collector {
		c := p.newCounter(history)
		counters = append(counters, c)
		return c.collect
	})
	if err != nil {
		return nil, err
	}
	for _, c := range counters {
		if err := summary.Merge(&Summary{Kept: c.kept}); err != nil {
			return nil, err
		}
	}
	if history != nil {
		for i := range summary.Kept {
			summary.Kept[i].Losses = history[i]
		}
		summary.Premiums = history[len(summary.Kept)]
	}
	return summary, nil
}

// round simulates blocks on all workers and adds up what the collectors make of them.
func (p *Plan) round(ctx context.Context, from, to int64, visit func(*sim.Block) error, newCollector func() collector) (*Summary, error) {
	study := &p.Sim.Study
	batch := min(stepsPerBatch/int64(p.Sim.Clock.Steps*len(study.Book)), (to-from)/int64(8*study.Workers))
	if batch < 1 || visit != nil {
		batch = 1
	}
	summary := new(Summary)
	var merging sync.Mutex
	err := parallel.Do(ctx, study.Workers, (to-from+batch-1)/batch, func() parallel.Task {
		worker, collect := p.Sim.NewWorker(), newCollector()
		var own tree
		var block *sim.Block
		task := parallel.Task{Work: func(ctx context.Context, unit int64) (err error) {
			paths := int64(0)
			for index := from + unit*batch; index < min(to, from+(unit+1)*batch); index++ {
				if block, err = worker.Simulate(ctx, index); err != nil {
					return err
				}
				count := int64(len(block.Premium))
				sums, err := collect(ctx, worker, index, block, &own)
				if err != nil {
					return err
				}
				sums.Paths, paths = count, paths+count
				if err := own.insert(node{First: index, Size: 1, Sums: sums}); err != nil {
					return err
				}
			}
			merging.Lock()
			defer merging.Unlock()
			if p.Progress != nil {
				p.Progress(paths)
			}
			return summary.Tree.absorb(&own)
		}}
		if visit != nil {
			task.Deliver = func(int64) error { return visit(block) }
		}
		return task
	})
	return summary, err
}

// counter is one worker's part in the first round.
type counter struct {
	plan    *Plan
	kept    []kept
	history [][]float64 // shared: workers write to different windows

	loss, spread, firstSpread, scratch []float64
}

func (p *Plan) newCounter(history [][]float64) *counter {
	c := &counter{plan: p, history: history, kept: make([]kept, len(p.Centres))}
	for i := range c.kept {
		if !p.IsExact() {
			c.kept[i].Binned = newHistogram(p.unit)
		}
		if p.Shape {
			c.kept[i].Shape = newHistogram(p.unit)
		}
	}
	return c
}

func (c *counter) collect(_ context.Context, _ *sim.Worker, _ int64, b *sim.Block, into *tree) (*Sums, error) {
	n := len(b.Premium)
	c.loss, c.spread, c.firstSpread, c.scratch = sized(c.loss, n), sized(c.spread, n), sized(c.firstSpread, n), sized(c.scratch, n)
	sums := into.blank(len(b.Outcomes), 0)
	sums.Absorbed = int64(b.Absorbed)
	sums.Premium, _, _, _ = kernel.PowerSums(b.Premium, c.plan.Premium)
	for i, o := range b.Outcomes {
		s, centre := &sums.Strategies[i], c.plan.Centres[i]
		s.Fees, s.Turnover = o.Fees, o.Turnover
		kernel.AddScaled(c.loss, o.Cost, b.Premium, -1)
		s.Cost, _ = powersOf(o.Cost, centre.Cost)
		s.Loss, s.Worst = powersOf(c.loss, centre.Loss)

		spread := o.Excess
		if spread == nil {
			spread = c.spread
			kernel.Affine(spread, c.loss, 1, -centre.Loss)
			kernel.Mul(spread, spread, spread)
		}
		s.Spread, _ = powersOf(spread, 0)
		if i == 0 {
			copy(c.firstSpread, spread)
		} else {
			kernel.AddScaled(c.scratch, spread, c.firstSpread, -1)
			s.Gap, _ = powersOf(c.scratch, 0)
		}
		c.keep(i, b.First)
	}
	if c.history != nil {
		copy(c.history[len(b.Outcomes)][b.First:], b.Premium)
	}
	return sums, nil
}

func (c *counter) keep(strategy int, first int64) {
	k := &c.kept[strategy]
	if k.Shape != nil {
		k.Shape.add(c.loss)
	}
	if c.history != nil {
		copy(c.history[strategy][first:], c.loss)
		return
	}
	large := c.scratch[:kernel.AtLeast(c.scratch, c.loss, c.plan.floors[strategy])]
	if k.Binned != nil {
		k.Binned.add(large)
		return
	}
	k.Losses = append(k.Losses, large...)
}

func powersOf(x []float64, centre float64) (p Powers, largest float64) {
	p[0], p[1], p[2], largest = kernel.PowerSums(x, centre)
	return p, largest
}

func sized(x []float64, n int) []float64 { return slices.Grow(x[:0], n)[:n] }
