package sim

import (
	"context"

	"github.com/hedgelab/hedgelab/internal/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

// account is one strategy's holdings and cash on a block of paths.
type account struct {
	sim   *Simulation
	hedge strategy.Strategy
	name  suspect

	held           [][]float64 // per position, per unit written
	net, netBefore []float64   // the whole book's holding, now and at the date before
	cost, excess   []float64
	fees, turnover float64
}

func newAccount(s *Simulation, hedge strategy.Named) account {
	a := account{sim: s, hedge: hedge.Strategy, name: strategyCalled(hedge.Name)}
	a.net, a.netBefore, a.cost, a.excess = newLanes(), newLanes(), newLanes(), newLanes()
	for range s.positions {
		a.held = append(a.held, newLanes())
	}
	return a
}

func (a *account) reset(n int) {
	for i := range a.held {
		a.held[i] = zeroed(a.held[i], n)
	}
	a.net, a.netBefore = zeroed(a.net, n), a.netBefore[:n]
	a.cost, a.excess = zeroed(a.cost, n), zeroed(a.excess, n)
	a.fees, a.turnover = 0, 0
}

// rebalance asks the strategy about every open position and nets the answers.
// A position that has expired drops out, which closes its hedge.
func (w *Worker) rebalance(ctx context.Context, a *account, step int) error {
	w.running = a.name
	a.openNet()
	for i := range w.sim.positions {
		p := &w.sim.positions[i]
		if p.Steps <= step {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		w.ask(a.hedge, p, step, w.spare, a.held[i])
		if err := w.checkHoldings(w.spare, step); err != nil {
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
	a.openNet()
	for i, p := range a.sim.positions {
		if p.Steps > step {
			kernel.AddScaled(a.net, a.net, a.held[i], p.written)
		}
	}
}

// ask shows the present to a strategy and has it fill in dst.
func (w *Worker) ask(hedge strategy.Strategy, p *position, step int, dst, held []float64) {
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
}

// trade pays the fee for moving to the new net holding, and books what that
// holding gains as the price goes from price to next.
func (a *account) trade(price, next, feePrice []float64) {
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
