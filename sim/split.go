package sim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Split shares out one strategy's loss among the book's positions, on chosen
// paths of a block. The result has a slice per position, a value per lane, and
// adds up to each path's loss. It is valid until the worker is next used.
//
// A netted fee is shared in proportion to each position's part in the net trade,
// so a position that offsets the others is credited. A premium set by the study
// is shared by model price, and what is left over by size.
func (w *Worker) Split(ctx context.Context, index int64, strategy int, lanes []int) (_ [][]float64, err error) {
	s := w.sim
	size := int(min(blockPaths, s.Study.Paths-index*blockPaths))
	if index < 0 || strategy < 0 || strategy >= len(s.Study.Strategies) ||
		len(lanes) == 0 || len(lanes) > size || slices.Min(lanes) < 0 || slices.Max(lanes) >= size {
		return nil, fmt.Errorf("block %d, strategy %d and the %d lanes given are not all in the study", index, strategy, len(lanes))
	}
	defer blame(&err, &w.running)
	if err := w.start(index, lanes, w.accounts[strategy:strategy+1]); err != nil {
		return nil, err
	}
	a := &w.accounts[strategy]
	w.shares.reset(len(s.positions), len(lanes))
	w.sharePremium()
	for step := range s.Clock.Steps {
		if err := w.rebalance(ctx, a, step); err != nil {
			return nil, err
		}
		w.shareFees(a, step)
		if err := w.advance(); err != nil {
			return nil, err
		}
		w.shareGains(a, step)
	}
	a.closeExpired(s.Clock.Steps)
	w.shareFees(a, s.Clock.Steps)
	return w.shares.loss, nil
}

// shares is the working memory of Split, a slice per position.
type shares struct {
	loss    [][]float64
	charged [][]float64 // the holding on which fees have been shared so far
}

func (s *shares) reset(positions, lanes int) {
	for len(s.loss) < positions {
		s.loss, s.charged = append(s.loss, nil), append(s.charged, nil)
	}
	for i := range s.loss {
		s.loss[i] = zeroed(slices.Grow(s.loss[i][:0], lanes), lanes)
		s.charged[i] = zeroed(slices.Grow(s.charged[i][:0], lanes), lanes)
	}
}

func (w *Worker) sharePremium() {
	s, alike, gross := w.sim, w.startsAlike(), 0.0
	leftOver := w.owed
	for i, loss := range w.shares.loss {
		w.addPremium(loss, &s.positions[i], alike)
		kernel.Affine(loss, loss, -1, 0)
		kernel.AddScaled(leftOver, leftOver, loss, 1)
		gross += math.Abs(s.positions[i].written)
	}
	if s.Study.Premium == nil {
		return
	}
	kernel.Affine(leftOver, leftOver, 1, *s.Study.Premium)
	for i, loss := range w.shares.loss {
		part := 1 / float64(len(s.positions))
		if gross > 0 {
			part = math.Abs(s.positions[i].written) / gross
		}
		kernel.AddScaled(loss, loss, leftOver, -part)
	}
}

func (w *Worker) shareFees(a *account, step int) {
	if w.sim.Study.Cost == 0 {
		return
	}
	perUnitBought := w.scratch
	for j, price := range w.paths.feePrice {
		perUnitBought[j] = 0
		if bought := a.net[j] - a.netBefore[j]; bought != 0 {
			perUnitBought[j] = math.Copysign(w.sim.Study.Cost*price, bought)
		}
	}
	for i, p := range w.sim.positions {
		if p.Steps < step {
			continue
		}
		if p.Steps == step {
			clear(a.held[i])
		}
		loss, charged := w.shares.loss[i], w.shares.charged[i]
		for j, held := range a.held[i] {
			loss[j] += p.written * (held - charged[j]) * perUnitBought[j]
			charged[j] = held
		}
	}
}

// shareGains books the move from step to step+1, and what falls due after it.
func (w *Worker) shareGains(a *account, step int) {
	for i, loss := range w.shares.loss {
		p := &w.sim.positions[i]
		if p.Steps <= step {
			continue
		}
		for j, held := range a.held[i] {
			loss[j] -= p.written * held * (w.paths.price[j] - w.paths.previous[j])
		}
		w.settle(loss, p, step+1)
	}
}
