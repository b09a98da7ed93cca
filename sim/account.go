package sim

import (
	"context"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

// account is one strategy's holdings and cash on a block of paths.
type account struct {
	sim   *Simulation
	hedge strategy.Strategy
	name  suspect
	// idle accounts never hold anything, so they skip all trading.
	idle bool
	// plain accounts hedge one written unit, so its holding is the net one.
	plain bool

	held           [][]float64 // per position, per unit written
	net, netBefore []float64   // the whole book's holding, now and at the date before
	cost, excess   []float64
	fees, turnover float64
}

func newAccount(s *Simulation, hedge strategy.Named) account {
	a := account{sim: s, hedge: hedge.Strategy, name: strategyCalled(hedge.Name)}
	a.idle = hedge.Strategy == strategy.Unhedged{}
	a.plain = len(s.positions) == 1 && s.positions[0].written == 1
	a.net, a.netBefore, a.cost, a.excess = newLanes(), newLanes(), newLanes(), newLanes()
	a.held = make([][]float64, len(s.positions))
	for i := 0; i < len(a.held) && !a.plain && !a.idle; i++ {
		a.held[i] = newLanes()
	}
	return a
}

func (a *account) reset(n int) {
	a.net, a.netBefore = zeroed(a.net, n), a.netBefore[:n]
	for i := range a.held {
		if a.plain || a.idle {
			a.held[i] = a.net
		} else {
			a.held[i] = zeroed(a.held[i], n)
		}
	}
	a.cost, a.excess = zeroed(a.cost, n), zeroed(a.excess, n)
	a.fees, a.turnover = 0, 0
}

// rebalance asks the strategy about every open position and nets the answers.
// A position that has expired drops out, which closes its hedge.
func (w *Worker) rebalance(ctx context.Context, a *account, step int) error {
	w.running = a.name
	if a.idle {
		return nil
	}
	if a.plain {
		a.net, a.netBefore, a.held[0] = a.netBefore, a.net, a.netBefore
		return w.ask(ctx, a.hedge, &w.sim.positions[0], step, a.net, a.netBefore)
	}
	a.openNet()
	for i := range w.sim.positions {
		p := &w.sim.positions[i]
		if p.Steps <= step {
			continue
		}
		if err := w.ask(ctx, a.hedge, p, step, w.spare, a.held[i]); err != nil {
			return err
		}
		a.held[i], w.spare = w.spare, a.held[i]
		kernel.AddScaled(a.net, a.net, a.held[i], p.written)
	}
	return nil
}

func (a *account) openNet() {
	a.net, a.netBefore = a.netBefore, a.net
	clear(a.net)
}

// closeExpired keeps only the hedges of positions that outlive the given date.
func (a *account) closeExpired(step int) {
	if a.idle {
		return
	}
	a.openNet()
	for i, p := range a.sim.positions {
		if p.Steps > step {
			kernel.AddScaled(a.net, a.net, a.held[i], p.written)
		}
	}
}

// ask shows the present to a strategy and has it fill in dst.
func (w *Worker) ask(ctx context.Context, hedge strategy.Strategy, p *position, step int, dst, held []float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s, paths, view := w.sim, w.paths, &w.view
	view.Terms = strategy.Terms{
		Payoff: p.Payoff, Strike: p.Strike, Discount: p.Discount, Step: step, StepsLeft: p.Steps - step,
		StepYears: s.Clock.StepYears, Cost: s.Study.Cost, Nu: s.Process.Nu,
	}
	width := len(dst)
	if s.Process.Windows > 0 {
		width = 1
	}
	view.SameSigma = width == 1 || s.Process.Law == market.Additive
	for from := 0; from < len(dst); from += width {
		// Capacities are cut too, or reslicing would reveal the next window.
		to := from + width
		view.Spot, view.Sigma, view.Holding = paths.price[from:to:to], paths.sigma[from:to:to], held[from:to:to]
		if paths.nu != nil {
			view.Nu = paths.nu[from]
		}
		hedge.Hedge(dst[from:to:to], view)
	}
	return w.checkHoldings(dst, step)
}

// trade pays the fee for moving to the new net holding, and books what that
// holding gains as the price goes from price to next.
func (a *account) trade(price, next, feePrice []float64) {
	if a.idle {
		return
	}
	turnover, fees := kernel.Trade(a.cost, a.net, a.netBefore, price, next, feePrice, a.sim.Study.Cost)
	a.turnover += turnover
	a.fees += fees
}

func (a *account) outcome() Outcome {
	o := Outcome{Cost: a.cost, Fees: a.fees, Turnover: a.turnover}
	if a.sim.HasOptimum() {
		o.Excess = a.excess
	}
	return o
}
