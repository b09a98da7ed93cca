package sim

import (
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/option"
)

// Entry is one date of one path. Amounts are discounted to date 0.
type Entry struct {
	Step int
	// Row is the row of a replay's history, and otherwise 0.
	Row int
	// Price is not discounted. Under relative changes it is in percent of the first.
	Price float64
	// Holding is the net units held after this date's Trade, which paid Fee.
	Holding, Trade, Fee float64
	// Mark is the value of what was written, with what it has paid so far. It starts
	// at the premium, and ends at the payoff.
	Mark float64
	// PnL is the gain since the date before: the five parts below, less Fee.
	PnL float64

	// DeltaPnL is the delta of book and hedge together, times the move with its dividend.
	DeltaPnL float64
	// GammaPnL is half the book's gamma times the square of that move.
	GammaPnL float64
	// ThetaPnL is what the passing of the step would have brought without a move.
	ThetaPnL float64
	// VegaPnL is what the change of volatility did to this date's mark.
	VegaPnL float64
	// OtherPnL is the rest. At step 1 that includes what a set premium differs from the model's.
	OtherPnL float64
}

// Locate returns the block and the lane of a path.
func (s *Simulation) Locate(path int64) (block int64, lane int) {
	return path / blockPaths, int(path % blockPaths)
}

// Trace follows one strategy on chosen paths of a block, and returns the entries
// of each at dates 0 to the last. A path's PnL adds up to its premium less its cost.
func (w *Worker) Trace(ctx context.Context, index int64, strategy int, lanes []int) (_ [][]Entry, err error) {
	if err := w.sim.CheckMarks(); err != nil {
		return nil, err
	}
	defer blame(&err, &w.running)
	one, err := w.startOn(index, strategy, lanes)
	if err != nil {
		return nil, err
	}
	if err := w.chargePremium(); err != nil {
		return nil, err
	}
	t := tracer{Worker: w, account: &one[0], entries: make([][]Entry, len(lanes)), gained: make([]float64, len(lanes))}
	if err := w.walk(ctx, one, t.note); err != nil {
		return nil, err
	}
	return t.entries, nil
}

// tracer reads the entries off an account as the worker counts its cash.
type tracer struct {
	*Worker
	account *account
	entries [][]Entry
	gained  []float64 // per path, up to the date before
	before  marks
}

func (t *tracer) note(step int) error {
	a, paths := t.account, t.paths
	t.running = theMarket
	fee, now := make([]float64, len(a.net)), t.mark()
	a.charge(fee, t.sim.tariffAt(step), paths.price, paths.price, paths.feePrice)
	growth := math.Exp(t.sim.stepRate() * float64(step))
	for j, premium := range t.block.Premium {
		e := Entry{
			Step: step, Price: growth * paths.realPrice()[j],
			Holding: a.net[j], Trade: a.net[j] - a.netBefore[j], Fee: fee[j], Mark: premium,
		}
		if paths.row != nil {
			e.Row = paths.row[j]
		}
		if step > 0 {
			move := paths.worth[j] - paths.previous[j]
			e.Mark = t.owed[j] + now.value[j]
			e.DeltaPnL = (a.netBefore[j] - t.before.delta[j]) * move
			e.GammaPnL = 0 - t.before.gamma[j]*move*move/2
			e.ThetaPnL, e.VegaPnL = 0-t.before.decay[j], 0-now.byVol[j]
		}
		gained := premium - e.Mark - a.cost[j] - e.Fee
		e.PnL, t.gained[j] = gained-t.gained[j], gained
		e.OtherPnL = e.PnL + e.Fee - e.DeltaPnL - e.GammaPnL - e.ThetaPnL - e.VegaPnL
		if !limit.Finite(e.OtherPnL) {
			return fmt.Errorf("the P&L of %s is not a finite number at step %d of path %d", a.name, step, paths.path(j))
		}
		t.entries[j] = append(t.entries[j], e)
	}
	t.before = now
	return nil
}

// marks describe the open legs as written, per path.
type marks struct {
	value, delta, gamma, decay []float64
	byVol                      []float64 // the value less that at the volatility of the date before
	price, sigma               []float64 // the real price, and the σ of the marks
}

func newMarks(n int) marks {
	lanes := func() []float64 { return make([]float64, n) }
	return marks{value: lanes(), delta: lanes(), gamma: lanes(), decay: lanes(), byVol: lanes(), price: lanes()}
}

func (t *tracer) mark() marks {
	n, step := len(t.owed), t.paths.step
	book, unit := newMarks(n), newMarks(n)
	book.sigma = t.markSigmas()
	copy(book.price, t.paths.realPrice())
	for i := range t.legs {
		l := &t.legs[i]
		if l.Steps <= step {
			continue
		}
		for from, to := range t.runs {
			t.markLeg(unit, book, l, from, to)
		}
		for j := range n {
			// At a horizon the cash count has taken the marks already.
			if step < t.sim.Clock.Steps {
				book.value[j] += l.written * unit.value[j]
			}
			book.delta[j] += l.written * unit.delta[j]
			book.gamma[j] += l.written * unit.gamma[j]
			book.decay[j] += l.written * unit.decay[j]
			book.byVol[j] += l.written * unit.byVol[j]
		}
	}
	return book
}

// markLeg fills in unit for one unit of a leg on a run of paths.
func (t *tracer) markLeg(unit, book marks, l *openLeg, from, to int) {
	if l.Payoff == option.Stock {
		for j := from; j < to; j++ {
			unit.value[j], unit.delta[j], unit.gamma[j], unit.decay[j], unit.byVol[j] = 0, 1, 0, 0, 0
		}
		return
	}
	marker, now := t.marker(l, from), t.presentAt(book.sigma, l, from, to)
	value, gamma, byVol := unit.value[from:to], unit.gamma[from:to], unit.byVol[from:to]
	marker.Values(value, now)
	marker.Greeks(unit.delta[from:to], gamma, now)
	marker.Decay(unit.decay[from:to], *now, value, gamma)
	if t.paths.step == 0 {
		return
	}
	now.Sigma = make([]float64, to-from)
	paidOut, changed := math.Exp(-t.sim.stepDividend()), false
	for j := from; j < to; j++ {
		sigma := marker.SigmaAt(book.price[j], paidOut*t.before.price[j], paidOut*t.before.sigma[j])
		if math.Abs(sigma-book.sigma[j]) <= 1e-12*sigma {
			sigma = book.sigma[j]
		}
		now.Sigma[j-from], changed = sigma, changed || sigma != book.sigma[j]
	}
	if copy(byVol, value); changed {
		marker.Values(byVol, now)
	}
	for j := range byVol {
		byVol[j] = value[j] - byVol[j]
	}
}
