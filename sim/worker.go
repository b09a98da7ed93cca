package sim

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// Worker simulates blocks on one goroutine, reusing its memory.
type Worker struct {
	sim      *Simulation
	paths    *feed
	legs     []openLeg
	options  []hedgeOption
	lines    []*line
	accounts []account
	block    Block

	owed []float64 // payoffs and marks, which all strategies share
	// atStart is true until the paths move from where the market started them.
	atStart bool
	// pricesOptions is false while nobody looks at the hedge options.
	pricesOptions bool
	// premium serves every block if samePremium.
	premium     float64
	samePremium bool
	// longGamma is per path, and mixedGamma says whether it varies.
	longGamma  []bool
	mixedGamma bool

	view      strategy.View
	book      strategy.BookView
	shownLegs []*openLeg  // those of book
	chosen    [][]float64 // where a strategy writes its holdings of hedge options
	now       pricing.Present
	spare     []float64 // swapped with the holdings that a strategy replaces
	scratch   pricing.Scratch
	shares    shares
	fused     *fusedSteps

	prepared bool
	running  component
	// magnitude sums the block's premiums and squared costs. A NaN or an infinity,
	// once in a holding, reaches it.
	magnitude float64
	// careful makes every step check its numbers, to find where one went wrong.
	careful bool
}

// NewWorker returns a worker for one goroutine.
func (s *Simulation) NewWorker() *Worker {
	w := &Worker{sim: s, paths: newFeed(s), legs: s.openLegs(s.legs)}
	for _, l := range s.openLegs(s.options) {
		w.options = append(w.options, hedgeOption{openLeg: l})
	}
	w.openLines()
	w.block = Block{Outcomes: make([]Outcome, len(s.Study.Strategies))}
	for _, hedge := range s.hedges {
		w.accounts = append(w.accounts, newAccount(s, hedge))
	}
	return w
}

// Simulate runs every strategy over one block, numbered from 0. The result is
// valid until the worker is next used.
func (w *Worker) Simulate(ctx context.Context, index int64) (_ *Block, err error) {
	if index < 0 || index >= w.sim.Blocks() {
		return nil, fmt.Errorf("block %d is not among the study's %d", index, w.sim.Blocks())
	}
	defer recoverFrom(&err, &w.running)
	if err := w.simulate(ctx, index); err != nil {
		return nil, err
	}
	if !limit.Finite(w.magnitude) {
		return nil, w.diagnose(ctx, index)
	}
	return &w.block, nil
}

func (w *Worker) simulate(ctx context.Context, index int64) (err error) {
	stepped := w.accounts
	if w.sim.fuses && !w.careful {
		stepped = nil
	}
	if err := w.start(index, nil, stepped); err != nil {
		return err
	}
	if err := w.chargePremium(); err != nil {
		return err
	}
	// The first block builds the tables of every date, which takes seconds if there are thousands.
	var preparing *stage.Stage
	if !w.prepared {
		preparing, w.prepared = stage.Begin(ctx, "preparing"), true
		defer preparing.End()
	}
	if stepped == nil {
		err = w.walkFused(ctx, preparing)
	} else {
		err = w.walk(ctx, stepped, func(int) error { preparing.Advance(1 / float64(w.sim.Clock.Steps+1)); return nil })
	}
	if err != nil {
		return err
	}
	counted := w.accounts[:len(w.sim.Study.Strategies)]
	for i := range counted {
		outcome, squares := counted[i].outcome(w.owed)
		w.block.Outcomes[i], w.magnitude = outcome, w.magnitude+squares
	}
	w.block.First, w.block.Absorbed = w.paths.block.First, w.absorbed()
	return nil
}

// start puts the market and the given accounts at date 0 of a block.
func (w *Worker) start(index int64, lanes []int, accounts []account) error {
	w.running = theMarket
	w.paths.start(index, lanes)
	w.atStart = true
	if err := w.checkMarket(); err != nil {
		return err
	}
	n := len(w.paths.price)
	w.spare, w.owed, w.mixedGamma = reuse.Sized(w.spare, n), zeroed(w.owed, n), false
	w.pricesOptions = false
	for i := range accounts {
		accounts[i].reset(n)
		w.pricesOptions = w.pricesOptions || len(accounts[i].options()) > 0
	}
	w.observe()
	w.findLongGamma()
	return nil
}

// startOn starts one strategy on chosen paths of a block.
func (w *Worker) startOn(index int64, strategy int, lanes []int) ([]account, error) {
	s := w.sim
	size := int(min(blockPaths, s.Study.Paths-index*blockPaths))
	if index < 0 || index >= s.Blocks() || strategy < 0 || strategy >= len(s.Study.Strategies) ||
		len(lanes) == 0 || len(lanes) > size || slices.Min(lanes) < 0 || slices.Max(lanes) >= size {
		return nil, fmt.Errorf("block %d, strategy %d and the %d lanes given are not all in the study", index, strategy, len(lanes))
	}
	one := w.accounts[strategy : strategy+1]
	return one, w.start(index, lanes, one)
}

// walk is the cash count: it takes started accounts to the study's last date. It
// calls watch on every date, when the holdings are chosen and their fees not yet paid.
func (w *Worker) walk(ctx context.Context, accounts []account, watch func(step int) error) error {
	s := w.sim
	counted := accounts[:min(len(accounts), len(s.Study.Strategies))]
	compared := s.HasOptimum() && len(accounts) == len(w.accounts)
	for step := range s.Clock.Steps {
		for i := range accounts {
			if err := w.rebalance(ctx, &accounts[i]); err != nil {
				return err
			}
		}
		if err := watch(step); err != nil {
			return err
		}
		if err := w.advance(); err != nil {
			return err
		}
		fees := s.tariffAt(step)
		for i := range counted {
			counted[i].trade(&fees, w.lines)
			if compared && i != s.optimum {
				kernel.AddSquaredGap(counted[i].excess, counted[i].lines[0].net, accounts[s.optimum].lines[0].net)
			}
		}
		for i := range w.legs {
			w.settle(w.owed, &w.legs[i])
		}
	}
	for i := range counted {
		w.close(&counted[i])
	}
	if err := watch(s.Clock.Steps); err != nil {
		return err
	}
	fees := s.tariffAt(s.Clock.Steps)
	for i := range counted {
		counted[i].tradeLast(&fees, w.lines)
	}
	return nil
}

func unwatched(int) error { return nil }

func (w *Worker) advance() error {
	w.running, w.atStart = theMarket, false
	w.paths.advance()
	w.observe()
	return w.checkMarket()
}

func (w *Worker) absorbed() int {
	count := 0
	if w.sim.Process.Absorbs {
		for _, price := range w.paths.price {
			if price == 0 {
				count++
			}
		}
	}
	return count
}
