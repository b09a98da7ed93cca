package sim

import (
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// rebalance asks the strategy for the account's new net holding. A leg that has
// expired or is knocked out drops out of it, which closes its hedge.
func (w *Worker) rebalance(ctx context.Context, a *account) error {
	w.running = a.name
	if a.idle {
		return nil
	}
	a.net, a.netBefore = a.netBefore, a.net
	switch {
	case a.plain:
		a.held[0] = a.net
		return w.ask(ctx, a, &w.legs[0], a.net, a.netBefore)
	case a.whole != nil:
		return w.askBook(ctx, a, a.net, a.netBefore)
	}
	return w.askLegs(ctx, a, a.net)
}

// askLegs renews the account's holding of every open leg, and nets them into dst.
func (w *Worker) askLegs(ctx context.Context, a *account, dst []float64) error {
	kernel.Fill(dst, 0)
	for i := range w.legs {
		l := &w.legs[i]
		if l.Steps <= w.paths.step {
			continue
		}
		if err := w.ask(ctx, a, l, w.spare, a.held[i]); err != nil {
			return err
		}
		a.held[i], w.spare = w.spare, a.held[i]
		kernel.AddScaled(dst, dst, a.held[i], l.written)
	}
	return nil
}

// close keeps only the hedges of the legs that outlive the study.
func (w *Worker) close(a *account) {
	if a.idle {
		return
	}
	a.net, a.netBefore = a.netBefore, a.net
	if a.whole != nil {
		copy(a.net, a.netBefore)
		w.closeDeadBooks(a.net)
		return
	}
	kernel.Fill(a.net, 0)
	for i := range w.legs {
		if l := &w.legs[i]; l.Steps > w.paths.step {
			copy(w.spare, a.held[i])
			l.closeKnockedOut(w.spare)
			kernel.AddScaled(a.net, a.net, w.spare, l.written)
		}
	}
}

// closeDeadBooks clears the net holding on the paths where nothing is left to hedge.
func (w *Worker) closeDeadBooks(net []float64) {
	step := w.paths.step
	for i := range w.legs {
		if l := &w.legs[i]; l.Steps > step && l.Touched == nil {
			return
		}
	}
	for lane := range net {
		alive := false
		for i := 0; i < len(w.legs) && !alive; i++ {
			alive = w.legs[i].alive(step, lane)
		}
		if !alive {
			net[lane] = 0
		}
	}
}

// sittingEnd ends the stretch of paths that the account's strategy may see at once.
func (w *Worker) sittingEnd(a *account, from int) int {
	if a.guarded {
		return from + 1
	}
	return w.runEnd(from)
}

// ask shows one leg to the account's strategy and has it fill in dst.
func (w *Worker) ask(ctx context.Context, a *account, l *openLeg, dst, held []float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	view := &w.view
	w.showTerms(view, l)
	view.SameSigma = view.SameSigma || a.guarded
	asked := len(dst)
	if a.oneStart && w.atStart {
		asked = 1
	}
	for from, to := 0, 0; from < asked; from = to {
		to = min(w.sittingEnd(a, from), asked)
		w.showPaths(view, l, held, from, to)
		if a.hedge.Hedge(dst[from:to:to], view); view.Err != nil {
			return fmt.Errorf("%s: %w", a.name, view.Err)
		}
	}
	if asked < len(dst) {
		kernel.Fill(dst, dst[0])
	}
	l.closeKnockedOut(dst)
	return w.checkHoldings(dst)
}

// askBook shows the whole book to the account's strategy and has it fill in dst.
func (w *Worker) askBook(ctx context.Context, a *account, dst, held []float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	book, pnl := w.showBookTerms(), w.spare
	kernel.AddScaled(pnl, a.cost, w.owed, 1)
	kernel.Affine(pnl, pnl, -1, 0)
	for from, to := 0, 0; from < len(dst); from = to {
		to = w.sittingEnd(a, from)
		book.Holding, book.PnL = held[from:to:to], pnl[from:to:to]
		for i := range book.Rows {
			w.showPaths(&book.Rows[i].View, &w.legs[i], held, from, to)
		}
		a.whole.HedgeBook(dst[from:to:to], book)
		for i := 0; i < len(book.Rows) && book.Err == nil; i++ {
			book.Err = book.Rows[i].Err
		}
		if book.Err != nil {
			return fmt.Errorf("%s: %w", a.name, book.Err)
		}
	}
	w.closeDeadBooks(dst)
	return w.checkHoldings(dst)
}

func (w *Worker) showBookTerms() *strategy.BookView {
	book := &w.book
	book.Rows, book.Err = resized(book.Rows, len(w.legs)), nil
	for i := range book.Rows {
		w.showTerms(&book.Rows[i].View, &w.legs[i])
		book.Rows[i].Written = w.legs[i].written
	}
	return book
}
