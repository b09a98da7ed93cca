package sim

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// rebalance asks the strategy for the account's new holdings. A leg that has
// expired or is knocked out drops out of them, which closes its hedge.
func (w *Worker) rebalance(ctx context.Context, a *account) error {
	w.running = a.name
	if a.idle {
		return nil
	}
	for i := range a.lines {
		a.lines[i].turn()
	}
	if a.plain {
		h := &a.lines[0]
		a.held[0] = h.net
		return w.ask(ctx, a, &w.legs[0], h.net, h.before)
	}
	var err error
	for line := 0; line < w.sim.underlyings() && err == nil; line++ {
		if h := &a.lines[line]; a.whole != nil {
			err = w.askBook(ctx, a, line, h.net, h.before)
		} else {
			err = w.askLegs(ctx, a, line, h.net)
		}
	}
	return err
}

// askLegs renews the account's holding of every open leg of a line, and nets them into dst.
func (w *Worker) askLegs(ctx context.Context, a *account, line int, dst []float64) error {
	kernel.Fill(dst, 0)
	for i := range w.legs {
		l := &w.legs[i]
		if l.line != line || l.Steps <= w.paths.step {
			continue
		}
		if err := w.ask(ctx, a, l, w.spare, a.held[i]); err != nil {
			return err
		}
		a.held[i], w.spare = w.spare, a.held[i]
		kernel.AddScaled(dst, dst, a.held[i], a.hedged(l))
	}
	return nil
}

// close keeps only the hedges of the legs that outlive the study.
func (w *Worker) close(a *account) {
	if a.idle {
		return
	}
	for i := range a.lines {
		h := &a.lines[i]
		h.turn()
		if a.whole != nil {
			copy(h.net, h.before)
			w.closeDeadBooks(h.net)
		} else {
			kernel.Fill(h.net, 0)
		}
	}
	for i := 0; a.whole == nil && i < len(w.legs); i++ {
		if l := &w.legs[i]; l.Steps > w.paths.step {
			net := a.lines[l.line].net
			copy(w.spare, a.held[i])
			l.closeKnockedOut(w.spare)
			kernel.AddScaled(net, net, w.spare, a.hedged(l))
		}
	}
}

// closeDeadBooks clears a net holding on the paths where nothing is left to hedge.
func (w *Worker) closeDeadBooks(net []float64) {
	step, open := w.paths.step, false
	for i := range w.legs {
		if l := &w.legs[i]; l.Steps > step {
			if l.Touched == nil {
				return
			}
			open = true
		}
	}
	if !open {
		clear(net)
		return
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

// batchEnd ends the stretch of paths that the account's strategy may see at once.
func (w *Worker) batchEnd(a *account, from int) int {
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
		to = min(w.batchEnd(a, from), asked)
		w.showPaths(view, l, held, from, to)
		a.hedge.Hedge(dst[from:to:to], view)
		if view.Err != nil {
			return fmt.Errorf("%s: %w", a.name, view.Err)
		}
	}
	if asked < len(dst) {
		kernel.Fill(dst, dst[0])
	}
	l.closeKnockedOut(dst)
	return w.checkHoldings(dst)
}

// askBook shows the legs of a line to the account's strategy as one book. It has it fill
// in dst, and the account's holdings of hedge options.
func (w *Worker) askBook(ctx context.Context, a *account, line int, dst, held []float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	options, pnl := a.options(), w.spare
	book := w.showBookTerms(line, len(options))
	if !a.builtIn {
		kernel.AddScaled(pnl, a.cost, w.owed, 1)
		kernel.Affine(pnl, pnl, -1, 0)
	}
	for _, h := range options {
		copy(h.net, h.before)
	}
	w.chosen = reuse.Sized(w.chosen, len(options))
	for from, to := 0, 0; from < len(dst); from = to {
		to = w.batchEnd(a, from)
		book.Holding, book.PnL = held[from:to:to], pnl[from:to:to]
		for i := range book.Rows {
			w.showPaths(&book.Rows[i].View, w.shownLegs[i], held, from, to)
		}
		for j, h := range options {
			w.showOption(j, h.before, from, to)
			w.chosen[j] = h.net[from:to:to]
		}
		a.whole(dst[from:to:to], w.chosen, book)
		if err := refusalIn(book); err != nil {
			return fmt.Errorf("%s: %w", a.name, err)
		}
	}
	for _, h := range options {
		w.closeDeadBooks(h.net)
		if err := w.checkHoldings(h.net); err != nil {
			return err
		}
	}
	w.closeDeadBooks(dst)
	return w.checkHoldings(dst)
}

func refusalIn(book *strategy.BookView) error {
	err := book.Err
	for i := range book.Rows {
		err = cmp.Or(err, book.Rows[i].Err)
	}
	for j := range book.Options {
		err = cmp.Or(err, book.Options[j].Err)
	}
	return err
}

// showBookTerms shows the legs of a line, and that many hedge options.
func (w *Worker) showBookTerms(line, options int) *strategy.BookView {
	w.shownLegs = w.shownLegs[:0]
	for i := range w.legs {
		if w.legs[i].line == line {
			w.shownLegs = append(w.shownLegs, &w.legs[i])
		}
	}
	book := &w.book
	book.Rows, book.Options, book.Err = reuse.Sized(book.Rows, len(w.shownLegs)), reuse.Sized(book.Options, options), nil
	for i, l := range w.shownLegs {
		w.showTerms(&book.Rows[i].View, l)
		book.Rows[i].Written = l.written
	}
	for j := range book.Options {
		w.showTerms(&book.Options[j].View, &w.options[j].openLeg)
	}
	return book
}

func (w *Worker) showOption(j int, held []float64, from, to int) {
	shown, o := &w.book.Options[j], &w.options[j]
	w.showPaths(&shown.View, &o.openLeg, held, from, to)
	shown.Delta, shown.Gamma = o.delta[from:to:to], o.gamma[from:to:to]
	shown.Price = w.lines[w.sim.underlyings()+j].price[from:to:to]
}
