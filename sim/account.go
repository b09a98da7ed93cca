package sim

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// account is one strategy's holdings and cash on a block of paths.
type account struct {
	sim   *Simulation
	hedge strategy.Strategy
	whole strategy.BookStrategy // nil unless the book is hedged as a whole
	name  suspect
	// idle accounts never hold anything, so they skip all trading.
	idle bool
	// plain accounts hedge one written unit, so its holding is the net one.
	plain bool
	// guarded accounts are shown a replay's windows one at a time.
	guarded bool
	// oneStart accounts hold the same on every path at date 0.
	oneStart bool

	held           [][]float64 // per leg, per unit written
	net, netBefore []float64   // the whole book's holding, now and at the date before
	cost, excess   []float64
	fees, turnover float64
}

func newAccount(s *Simulation, hedge strategy.Named) account {
	a := account{sim: s, hedge: hedge.Strategy, name: strategyCalled(hedge.Name)}
	if whole, ok := strategy.AsBook(hedge.Strategy); ok {
		a.whole, a.hedge = whole, whole
	}
	a.idle = hedge.Strategy == strategy.Unhedged{}
	a.plain = len(s.legs) == 1 && s.legs[0].written == 1 && a.whole == nil
	a.guarded = s.Process.Windows > 0 && !strategy.IsBuiltIn(hedge.Strategy)
	a.oneStart = s.oneStart && strategy.IsBuiltIn(hedge.Strategy)
	a.held = make([][]float64, len(s.legs))
	return a
}

func (a *account) makeRoom(n int) {
	a.net, a.netBefore, a.cost = resized(a.net, n), resized(a.netBefore, n), resized(a.cost, n)
	if a.sim.HasOptimum() {
		a.excess = resized(a.excess, n)
	}
}

func (a *account) reset(n int) {
	a.makeRoom(n)
	if !a.idle {
		kernel.Fill(a.net, 0)
	}
	for i := range a.held {
		if a.plain || a.idle {
			a.held[i] = a.net
		} else {
			a.held[i] = zeroed(a.held[i], n)
		}
	}
	kernel.Fill(a.cost, 0)
	kernel.Fill(a.excess, 0)
	a.fees, a.turnover = 0, 0
}

// tariff is what a trade pays at one date.
type tariff struct {
	cost, ticket float64
	// dust is the change of a net holding that is only the rounding of its sum.
	dust float64
}

func (s *Simulation) tariffAt(step int) tariff {
	if s.Study.FreeClose && step == s.steps {
		return tariff{}
	}
	t := tariff{cost: s.Study.Cost}
	if s.Study.Ticket > 0 {
		t.ticket = s.Study.Ticket * math.Exp(-s.stepRate()*float64(step))
		for i := 0; i < len(s.legs) && len(s.legs) > 1; i++ {
			t.dust += 1e-14 * math.Abs(s.legs[i].written)
		}
	}
	return t
}

func (t tariff) ticketFor(bought float64) float64 {
	if math.Abs(bought) > t.dust {
		return t.ticket
	}
	return 0
}

// charge adds to cost the fees for moving to the new net holding, less what that
// holding gains as it goes from price to worth.
func (a *account) charge(cost []float64, t tariff, price, worth, feePrice []float64) (turnover, fees float64) {
	if a.idle {
		return 0, 0
	}
	turnover, fees = kernel.Trade(cost, a.net, a.netBefore, price, worth, feePrice, t.cost)
	for i := 0; t.ticket > 0 && i < len(cost); i++ {
		ticket := t.ticketFor(a.net[i] - a.netBefore[i])
		cost[i] += ticket
		fees += ticket
	}
	return turnover, fees
}

func (a *account) trade(t tariff, price, worth, feePrice []float64) {
	turnover, fees := a.charge(a.cost, t, price, worth, feePrice)
	a.turnover += turnover
	a.fees += fees
}

// outcome also returns the sum of the squared costs.
func (a *account) outcome(owed []float64) (Outcome, float64) {
	squares := kernel.Accumulate(a.cost, owed)
	return Outcome{Cost: a.cost, Excess: a.excess, Fees: a.fees, Turnover: a.turnover}, squares
}
