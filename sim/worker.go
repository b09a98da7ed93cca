package sim

import (
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// Worker simulates blocks on one goroutine, reusing its memory.
type Worker struct {
	sim      *Simulation
	paths    *feed
	accounts []account
	block    Block

	view    strategy.View
	spare   []float64 // swapped with the holdings that a strategy replaces
	owed    []float64 // payoffs and marks, which all strategies share
	scratch []float64
	shares  shares

	running suspect
	// careful makes every step check its numbers, to find where one went wrong.
	careful bool
}

// NewWorker returns a worker for one goroutine.
func (s *Simulation) NewWorker() *Worker {
	w := &Worker{sim: s, paths: newFeed(s), spare: newLanes(), owed: newLanes(), scratch: newLanes()}
	w.block = Block{Premium: newLanes(), Outcomes: make([]Outcome, len(s.Study.Strategies))}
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
	defer blame(&err, &w.running)
	if err := w.simulate(ctx, index); err != nil {
		return nil, err
	}
	if !w.block.finite() {
		return nil, w.diagnose(ctx, index)
	}
	return &w.block, nil
}

func (w *Worker) simulate(ctx context.Context, index int64) error {
	s := w.sim
	if err := w.start(index, nil, w.accounts); err != nil {
		return err
	}
	w.chargePremium()
	counted := w.accounts[:len(s.Study.Strategies)]
	for step := range s.Clock.Steps {
		for i := range w.accounts {
			if err := w.rebalance(ctx, &w.accounts[i], step); err != nil {
				return err
			}
		}
		if err := w.advance(); err != nil {
			return err
		}
		for i := range counted {
			counted[i].trade(w.paths.previous, w.paths.price, w.paths.previousFeePrice)
			if s.HasOptimum() && i != s.optimum {
				kernel.AddSquaredGap(counted[i].excess, counted[i].net, w.accounts[s.optimum].net)
			}
		}
		for i := range s.positions {
			w.settle(w.owed, &s.positions[i], step+1)
		}
	}
	for i := range counted {
		a := &counted[i]
		a.closeExpired(s.Clock.Steps)
		a.trade(w.paths.price, w.paths.price, w.paths.feePrice)
		kernel.AddScaled(a.cost, a.cost, w.owed, 1)
		w.block.Outcomes[i] = a.outcome()
	}
	w.block.First, w.block.Absorbed = w.paths.block.First, w.absorbed()
	return nil
}

// start puts the market and the given accounts at date 0 of a block.
func (w *Worker) start(index int64, lanes []int, accounts []account) error {
	w.running = theMarket
	w.paths.start(index, lanes)
	n := len(w.paths.price)
	w.spare, w.scratch, w.owed = w.spare[:n], w.scratch[:n], zeroed(w.owed, n)
	for i := range accounts {
		accounts[i].reset(n)
	}
	return w.checkMarket()
}

func (w *Worker) advance() error {
	w.running = theMarket
	w.paths.advance()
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

func zeroed(lanes []float64, n int) []float64 {
	clear(lanes[:n])
	return lanes[:n]
}
