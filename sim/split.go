package sim

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Split shares out one strategy's loss among the book's positions, on chosen
// paths of a block. The result has a slice per position, a value per lane, and
// adds up to each path's loss. It is valid until the worker is next used.
//
// A netted fee is shared in proportion to each position's part in the net trade,
// so a position that offsets the others is credited. A premium set by the study
// is shared by model price, and what is left over by the size of the quantities. So
// are tickets, hedge options, and what a whole-book hedge holds beyond the positions' own hedges.
func (w *Worker) Split(ctx context.Context, index int64, strategy int, lanes []int) (_ [][]float64, err error) {
	defer recoverFrom(&err, &w.running)
	one, err := w.startOn(index, strategy, lanes)
	if err != nil {
		return nil, err
	}
	w.shares.reset(len(w.sim.Study.Book), len(w.legs), len(lanes))
	if err := w.sharePremium(); err != nil {
		return nil, err
	}
	err = w.walk(ctx, one, func(step int) error {
		if step > 0 {
			w.shareGains()
		}
		w.shareOptions(&one[0])
		return w.shareTrade(ctx, &one[0])
	})
	if err != nil {
		return nil, err
	}
	return w.shares.loss, nil
}

// shares is the working memory of Split.
type shares struct {
	loss [][]float64 // per position
	held [][]float64 // per leg: its part of the net holding
}

func (s *shares) reset(positions, legs, lanes int) {
	s.loss, s.held = reuse.Sized(s.loss, positions), reuse.Sized(s.held, legs)
	for _, table := range [][][]float64{s.loss, s.held} {
		for i := range table {
			table[i] = zeroed(table[i], lanes)
		}
	}
}

func (w *Worker) sharePremium() error {
	s, losses := w.sim, w.shares.loss
	// A lone position takes all of a set premium, whatever its own price.
	if s.Study.Premium == nil || len(losses) > 1 {
		if err := w.addPremiums(func(l *openLeg) []float64 { return losses[l.row] }); err != nil {
			return err
		}
	}
	leftOver := w.spare
	clear(leftOver)
	for _, loss := range losses {
		kernel.Affine(loss, loss, -1, 0)
		kernel.AddScaled(leftOver, leftOver, loss, 1)
	}
	if s.Study.Premium == nil {
		return nil
	}
	kernel.Affine(leftOver, leftOver, 1, *s.Study.Premium)
	for i := range w.legs {
		l := &w.legs[i]
		kernel.AddScaled(losses[l.row], losses[l.row], leftOver, -l.size)
	}
	return nil
}

// shareGains books the move up to the feed's date, and what then falls due.
func (w *Worker) shareGains() {
	for i := range w.legs {
		l := &w.legs[i]
		loss := w.shares.loss[l.row]
		for j, held := range w.shares.held[i] {
			loss[j] -= held * (w.paths.worth[j] - w.paths.previous[j])
		}
		w.settle(loss, l)
	}
}

// shareOptions books what the hedge options gained up to the feed's date, and their fees on it.
func (w *Worker) shareOptions(a *account) {
	if len(a.options()) == 0 {
		return
	}
	cost, fees := zeroed(w.spare, len(w.spare)), w.sim.tariffAt(w.paths.step)
	for i := w.sim.underlyings(); i < len(a.lines); i++ {
		l, held := w.lines[i], a.lines[i].before
		if w.paths.step > 0 {
			kernel.Trade(cost, held, held, l.previous, l.worth, nil, 0)
		}
		a.charge(cost, i, &fees, l.price, l.price, l.feePrice)
	}
	for i := range w.legs {
		l := &w.legs[i]
		kernel.AddScaled(w.shares.loss[l.row], w.shares.loss[l.row], cost, l.size)
	}
}

// shareTrade gives each leg its part of the account's new holding, and of the fees.
func (w *Worker) shareTrade(ctx context.Context, a *account) error {
	step, fees, h := w.paths.step, w.sim.tariffAt(w.paths.step), &a.lines[0]
	beyond := zeroed(w.scratch.Borrow(len(h.net)), len(h.net))
	defer w.scratch.Return(beyond)
	if a.whole != nil {
		if err := w.holdingBeyondLegs(ctx, a, beyond); err != nil {
			return err
		}
	}
	// Per lane, the fee on each unit that a leg adds to the net trade, and the ticket.
	perUnit, ticket := w.scratch.Borrow(len(h.net)), w.scratch.Borrow(len(h.net))
	defer w.scratch.Return(perUnit, ticket)
	for j, price := range w.paths.feePrice {
		perUnit[j], ticket[j] = 0, 0
		if bought := h.net[j] - h.before[j]; bought != 0 {
			perUnit[j], ticket[j] = math.Copysign(fees.cost*price, bought), fees.ticketFor(bought)
		}
	}
	for i := range w.legs {
		l := &w.legs[i]
		loss, before, own := w.shares.loss[l.row], w.shares.held[i], a.held[i]
		if a.whole == nil && fees == (tariff{}) && l.Steps > step && l.Touched == nil {
			kernel.Affine(before, own, a.hedged(l), 0)
			continue
		}
		for j := range before {
			held := l.size * beyond[j]
			if l.alive(step, j) {
				held += a.hedged(l) * own[j]
			}
			loss[j] += (held-before[j])*perUnit[j] + l.size*ticket[j]
			before[j] = held
		}
	}
	return nil
}

// holdingBeyondLegs sets dst to a whole-book holding less the legs' own hedges.
func (w *Worker) holdingBeyondLegs(ctx context.Context, a *account, dst []float64) error {
	step := w.paths.step
	if step < w.sim.Clock.Steps {
		w.running = a.name
		if err := w.askLegs(ctx, a, 0, dst); err != nil {
			return err
		}
	}
	for j, net := range a.lines[0].net {
		dst[j] = net
		for i := range w.legs {
			if l := &w.legs[i]; l.alive(step, j) {
				dst[j] -= l.written * a.held[i][j]
			}
		}
	}
	return nil
}
