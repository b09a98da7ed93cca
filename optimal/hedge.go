package optimal

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/engine/solver"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

var errOtherBook = errors.New("it was solved for another book")

// bandSource knows the range of holdings that is best left alone.
type bandSource interface {
	band(low, high []float64, now *solver.Present, terms *strategy.Terms) error
}

type onePolicy struct{ *solver.Policy }

func (p onePolicy) band(low, high []float64, now *solver.Present, _ *strategy.Terms) error {
	p.Band(low, high, now)
	return nil
}

// hedge is the strategy that trades to the nearest edge of a band.
type hedge struct {
	book  option.Book
	whole bandSource
	lead  int // the row whose view has all that the band depends on
	// lag is the share of each trade that is left undone: see [task.allowForSerial].
	lag float64
	// own has each row's least-variance hedge. Those are solved when first asked
	// for, since only a loss's contributions need them.
	own map[option.Option]func() (bandSource, error)
	// strikes lists the strikes of the rows that are otherwise alike.
	strikes map[option.Option][]option.Option
}

func newHedge(p solver.Problem, whole bandSource, solveRow func(solver.Problem) (bandSource, error)) *hedge {
	h := &hedge{book: p.Book, whole: whole, own: map[option.Option]func() (bandSource, error){}, strikes: map[option.Option][]option.Option{}}
	h.lead = max(0, slices.IndexFunc(p.Book, func(row option.Position) bool { return row.PathDependent() }))
	for _, row := range p.Book {
		alone := p
		alone.Book, alone.Goal, alone.Workers, alone.Progress, alone.Coarse = option.Written(row.Option), solver.Goal{}, 1, nil, true
		alone.Options = nil
		h.own[row.Option] = sync.OnceValues(func() (bandSource, error) { return solveRow(alone) })
		kind := kindOf(row.Payoff, row.Steps, row.Barrier)
		h.strikes[kind] = append(h.strikes[kind], row.Option)
	}
	return h
}

func kindOf(payoff option.Payoff, steps int, barrier option.Barrier) option.Option {
	return option.Option{Payoff: payoff, Steps: steps, Barrier: option.Barrier{Kind: barrier.Kind}}
}

// sameStrike is the relative gap that discounting may leave between two strikes.
const sameStrike = 1e-12

// isShown reports whether a view is of this option.
func isShown(o option.Option, t *strategy.Terms) bool {
	return kindOf(o.Payoff, o.Steps, o.Barrier) == kindOf(t.Payoff, t.Step+t.StepsLeft, t.Barrier) &&
		math.Abs(o.Strike*t.Discount-t.Strike) <= sameStrike*math.Abs(t.Strike) && (t.Shift != 0 || o.Barrier == t.Barrier)
}

// workspace is the memory for one call of a hedge.
type workspace struct {
	high    []float64
	present solver.Present
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func presentOf(view *strategy.View, holding, pnl []float64) solver.Present {
	return solver.Present{Step: view.Step, Spot: view.Spot, Sigma: view.Sigma, Holding: holding, PnL: pnl,
		Mean: view.Mean, Extreme: view.Extreme, Touched: view.Touched}
}

func follow(b bandSource, dst []float64, view *strategy.View, holding, pnl []float64) error {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	w.high = reuse.Sized(w.high, len(dst))
	w.present = presentOf(view, holding, pnl)
	if err := b.band(dst, w.high, &w.present, &view.Terms); err != nil {
		return err
	}
	halfWidth := w.high
	kernel.AddScaled(halfWidth, w.high, dst, -1)
	kernel.Affine(halfWidth, halfWidth, 0.5, 0)
	kernel.AddScaled(dst, dst, halfWidth, 1)
	kernel.Clamp(dst, holding, dst, halfWidth)
	return nil
}

// isOwn reports whether a view is of the book that was solved for.
func (h *hedge) isOwn(now *strategy.BookView) bool {
	if len(now.Rows) != len(h.book) {
		return false
	}
	for i, own := range h.book {
		if row := &now.Rows[i]; row.Written != -own.Quantity || !isShown(own.Option, &row.Terms) {
			return false
		}
	}
	return true
}

// startsAfresh reports whether the book has just been opened, or has lost a row.
func startsAfresh(now *strategy.BookView) bool {
	return slices.ContainsFunc(now.Rows, func(row strategy.BookRow) bool { return row.Step == 0 || row.StepsLeft == 0 })
}

// HedgeBook implements [strategy.BookStrategy].
func (h *hedge) HedgeBook(dst []float64, now *strategy.BookView) {
	if !h.isOwn(now) {
		now.Err = errOtherBook
		return
	}
	now.Err = follow(h.whole, dst, &now.Rows[h.lead].View, now.Holding, now.PnL)
	if h.lag != 0 && !startsAfresh(now) {
		kernel.Affine(dst, dst, 1-h.lag, 0)
		kernel.AddScaled(dst, dst, now.Holding, h.lag)
	}
}

// Hedge gives a row's own least-variance hedge, per unit written.
func (h *hedge) Hedge(dst []float64, now *strategy.View) {
	rows := h.strikes[kindOf(now.Payoff, now.Step+now.StepsLeft, now.Barrier)]
	i := slices.IndexFunc(rows, func(o option.Option) bool { return isShown(o, &now.Terms) })
	if i < 0 {
		now.Err = errOtherBook
		return
	}
	own, err := h.own[rows[i]]()
	now.Err = err
	if err == nil {
		now.Err = follow(own, dst, now, now.Holding, nil)
	}
}
