package sim

import (
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/strategy"
)

// account is one strategy's holdings and cash on a block of paths.
type account struct {
	sim   *Simulation
	hedge strategy.Strategy
	// whole is nil unless the book is hedged as a whole.
	whole func(dst []float64, options [][]float64, now *strategy.BookView)
	name  component
	// builtIn accounts never look at their P&L.
	builtIn bool
	// idle accounts never hold anything, so they skip all trading.
	idle bool
	// plain accounts hedge one written unit, so its holding is the net one.
	plain bool
	// guarded accounts are shown a replay's windows one at a time.
	guarded bool
	// oneStart accounts hold the same on every path at date 0.
	oneStart bool
	// lags is true where each leg is hedged late, by a band or a schedule of its own.
	lags bool

	held [][]float64 // per leg, per unit written
	// lines has a holding for each of the worker's lines, short of the hedge options if
	// the strategy does not trade them.
	lines          []holding
	cost, excess   []float64
	fees, turnover float64
}

func newAccount(s *Simulation, hedge strategy.Named) account {
	a := account{sim: s, hedge: hedge.Strategy, name: strategyCalled(hedge.Name), lines: make([]holding, s.underlyings())}
	a.builtIn = strategy.IsBuiltIn(hedge.Strategy)
	// A built-in strategy looks at the whole book only to net its band, which takes fees and several legs.
	hasNetBand := len(s.legs) > 1 && s.Study.Cost > 0
	if withOptions, ok := strategy.AsOptionStrategy(hedge.Strategy); ok {
		a.hedge, a.whole = withOptions, withOptions.HedgeWith
		a.lines = make([]holding, s.underlyings()+len(s.options))
	} else if whole, ok := strategy.AsBook(hedge.Strategy); ok && (!a.builtIn || hasNetBand) {
		a.hedge = whole
		a.whole = func(dst []float64, _ [][]float64, now *strategy.BookView) { whole.HedgeBook(dst, now) }
	}
	a.idle = hedge.Strategy == strategy.Unhedged{}
	a.plain = len(s.legs) == 1 && s.legs[0].written == 1 && len(a.lines) == 1 && a.whole == nil
	a.guarded = s.Process.Windows > 0 && !a.builtIn
	a.oneStart = s.oneStart && a.builtIn
	_, wrapping := strategy.Unwrap(hedge.Strategy)
	a.lags = a.whole == nil && (wrapping.Band || wrapping.Every > 1)
	a.held = make([][]float64, len(s.legs))
	return a
}

// hedged is how many units of a leg the account hedges. Hedges that lag would not cancel
// where the legs do, since a knock-out's is closed at once.
func (a *account) hedged(l *openLeg) float64 {
	if a.lags {
		return l.uncancelled()
	}
	return l.written
}

// options are the account's holdings of the hedge options.
func (a *account) options() []holding { return a.lines[a.sim.underlyings():] }

func (a *account) makeRoom(n int) {
	for i := range a.lines {
		h := &a.lines[i]
		h.net, h.before = reuse.Sized(h.net, n), reuse.Sized(h.before, n)
	}
	a.cost = reuse.Sized(a.cost, n)
	if a.sim.HasOptimum() {
		a.excess = reuse.Sized(a.excess, n)
	}
}

func (a *account) reset(n int) {
	a.makeRoom(n)
	for i := 0; !a.idle && i < len(a.lines); i++ {
		kernel.Fill(a.lines[i].net, 0)
	}
	for i := range a.held {
		if a.plain || a.idle {
			a.held[i] = a.lines[0].net
		} else {
			a.held[i] = zeroed(a.held[i], n)
		}
	}
	kernel.Fill(a.cost, 0)
	kernel.Fill(a.excess, 0)
	a.fees, a.turnover = 0, 0
}

// charge adds to cost the fees for moving to the new holding in one line, less what that
// holding gains as it goes from price to worth.
func (a *account) charge(cost []float64, line int, t *tariff, price, worth, feePrice []float64) (turnover, fees float64) {
	if a.idle {
		return 0, 0
	}
	h, rate := &a.lines[line], t.cost
	if line >= a.sim.underlyings() {
		rate = t.optionCost
	}
	turnover, fees = kernel.Trade(cost, h.net, h.before, price, worth, feePrice, rate)
	for i := 0; t.ticket > 0 && i < len(cost); i++ {
		ticket := t.ticketFor(h.net[i] - h.before[i])
		cost[i] += ticket
		fees += ticket
	}
	return turnover, fees
}

// trade books the trades of the date before, and the move since.
func (a *account) trade(t *tariff, lines []*line) {
	for i, l := range lines[:len(a.lines)] {
		turnover, fees := a.charge(a.cost, i, t, l.previous, l.worth, l.previousFeePrice)
		a.count(i, turnover, fees)
	}
	a.payForBook(t.bookFees)
}

// tradeLast books the trades of the last date, which no move follows.
func (a *account) tradeLast(t *tariff, lines []*line) {
	for i, l := range lines[:len(a.lines)] {
		turnover, fees := a.charge(a.cost, i, t, l.price, l.price, l.feePrice)
		a.count(i, turnover, fees)
	}
	a.payForBook(t.bookFees)
}

func (a *account) count(line int, turnover, fees float64) {
	a.fees += fees
	if line < a.sim.underlyings() {
		a.turnover += turnover
	}
}

func (a *account) payForBook(fees bookFees) {
	if fees != (bookFees{}) {
		kernel.Affine(a.cost, a.cost, 1, fees.spread+fees.commission)
	}
}

// outcome also returns the sum of the squared costs.
func (a *account) outcome(owed []float64) (Outcome, float64) {
	squares := kernel.Accumulate(a.cost, owed)
	return Outcome{Cost: a.cost, Excess: a.excess, Fees: a.fees, Turnover: a.turnover}, squares
}
