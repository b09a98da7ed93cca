package sim_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func withBarrier(p option.Position, kind option.BarrierKind, level float64) option.Position {
	p.Barrier = option.Barrier{Kind: kind, Level: level}
	return p
}

var everyPayoff = option.Book{
	position(option.Straddle, 100.2, 8, -1),
	position(option.AsianCall, 99.7, 6, -2), position(option.AsianPut, 100.4, 8, 1),
	position(option.LookbackCall, 100.5, 5, 1.5), position(option.LookbackPut, 100, 7, -1),
	withBarrier(position(option.Call, 99.5, 8, -3), option.KnockOut, 101.2),
	withBarrier(position(option.Put, 100.3, 6, -1), option.KnockIn, 99.1),
	withBarrier(position(option.DigitalPut, 100.1, 7, 4), option.KnockOut, 98.9),
	position(option.Stock, 0, 0, 0.7),
}

// sight is what a strategy knows of one leg, in real prices.
type sight struct {
	price, strike, barrier, mean, extreme, implied, held float64
	touched, put                                         bool
	step                                                 int
}

// choose leans on all that it sees, and rests on some dates.
func (s sight) choose() float64 {
	if s.step%3 == 2 {
		return s.held
	}
	units := s.held/3 + math.Sin(s.price+2*s.strike+3*s.barrier+5*s.mean+7*s.extreme+11*s.implied)
	if s.touched != s.put {
		units++
	}
	return units
}

var nosy = strategy.Func(func(s strategy.State) float64 {
	return sight{
		price: s.Real(s.Spot), strike: s.RealStrike(), barrier: s.Barrier.Level, mean: s.Mean, extreme: s.Extreme,
		implied: s.Implied, held: s.Holding, touched: s.Touched, put: s.Payoff.IsPut(), step: s.Step,
	}.choose()
})

// see looks at a leg after the prices so far. Its strike and barrier lack the offset.
func see(o option.Option, prices []float64, offset float64) sight {
	step := len(prices) - 1
	s := sight{price: prices[step], strike: o.Strike + offset, put: o.Payoff.IsPut(), step: step}
	switch {
	case o.Payoff.IsAsian():
		for _, price := range prices[1:] {
			s.mean += price / float64(step)
		}
	case o.Payoff == option.LookbackCall:
		s.extreme = slices.Max(prices)
	case o.Payoff == option.LookbackPut:
		s.extreme = slices.Min(prices)
	case o.Barrier.Kind != option.NoBarrier:
		s.barrier = o.Barrier.Level + offset
		s.touched = s.barrier > prices[0] && slices.Max(prices) >= s.barrier || s.barrier < prices[0] && slices.Min(prices) <= s.barrier
	}
	return s
}

func (s sight) payoff(o option.Option) float64 {
	on := s.price
	if o.Payoff.IsAsian() || o.Payoff.IsLookback() {
		on = s.mean + s.extreme
	}
	paid := max(on-s.strike, 0)
	if s.put {
		paid = max(s.strike-on, 0)
	}
	switch {
	case o.Barrier.Kind == option.KnockOut && s.touched, o.Barrier.Kind == option.KnockIn && !s.touched:
		return 0
	case o.Payoff.IsDigital() && paid > 0:
		return 1
	}
	return paid
}

// bankCost keeps a bank account in real money along real prices, and discounts only at the end.
func bankCost(study sim.Study, prices []float64, offset float64) float64 {
	const dt = 1.0 / 252
	legs, last := study.Book.Legs(), study.Book.Steps()
	held, net, owned, bank := make([]float64, len(legs)), 0.0, 0.0, 0.0
	for step, price := range prices[:last+1] {
		if step > 0 {
			bank = bank*math.Exp(study.Rate*dt) + (net+owned)*price*math.Expm1(study.Dividend*dt)
		}
		target, toOwn := 0.0, 0.0
		for i, p := range legs {
			s := see(p.Option, prices[:step+1], offset)
			s.held, s.implied = held[i], study.ImpliedVol
			switch {
			case p.Payoff == option.Stock && step < last:
				toOwn += p.Quantity
			case p.Payoff != option.Stock && step == p.Steps:
				bank += p.Quantity * s.payoff(p.Option)
			}
			if held[i] = 0; step < p.Steps && (!s.touched || p.Barrier.Kind != option.KnockOut) {
				held[i] = s.choose()
			}
			target -= p.Quantity * held[i]
		}
		bank -= (target - net + toOwn - owned) * price
		if target != net && (!study.FreeClose || step < last) {
			bank -= study.Cost*math.Abs((target-net)*price) + study.Ticket
		}
		net, owned = target, toOwn
	}
	return -bank * math.Exp(-study.Rate*dt*float64(last))
}

// loadedStudy has every fee and yield switched on.
func loadedStudy(m market.Market, book option.Book) sim.Study {
	return sim.Study{
		Market: m, Book: book, Strategies: named(nosy),
		Cost: 0.002, Ticket: 0.05, Rate: 0.3, Dividend: 0.5, ImpliedVol: 0.25,
	}
}

func TestEveryPayoffAndFeeMatchesABankAccount(t *testing.T) {
	const lookback = 20
	history := wavy(560)
	books := []option.Book{everyPayoff, {withBarrier(position(option.Call, 99.5, 8, -1), option.KnockOut, 101.2)}}
	for _, changes := range []market.Changes{market.Relative, market.Absolute} {
		replay := replayOf(t, market.History{Prices: history, Lookback: lookback, Changes: changes})
		for i, change := range []func(*sim.Study){
			func(*sim.Study) {},
			func(s *sim.Study) { s.FreeClose, s.Dividend = true, 0 },
			func(s *sim.Study) { s.Rate = 0 },
			func(s *sim.Study) { s.Rate, s.Dividend = 0, 0 },
		} {
			study := loadedStudy(replay, books[i/3])
			study.Premium = new(0.0)
			change(&study)
			var want []float64
			for start := lookback; start+8 < len(history); start++ {
				prices, offset := slices.Clone(history[start:start+9]), history[start]-100
				for k := 0; k < len(prices) && changes == market.Relative; k++ {
					prices[k], offset = 100*prices[k]/history[start], 0
				}
				want = append(want, bankCost(study, prices, offset))
			}
			allNear(t, string(changes), losses(t, study)[0], want, 1e-9)
		}
	}
}

// realPaths returns the undiscounted prices of a study's paths.
func realPaths(t *testing.T, study sim.Study) [][]float64 {
	t.Helper()
	s := simulation(t, study)
	paths := make([][]float64, s.Study.Paths)
	err := s.Paths(t.Context(), func(now *sim.Present) error {
		row := &now.Rows[0]
		for i, spot := range row.Spot {
			paths[int(now.First)+i] = append(paths[int(now.First)+i], row.Real(spot))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func TestASimulatedMarketMatchesABankAccount(t *testing.T) {
	study := loadedStudy(market.StudentT{Spot: 100, Sigma: 0.6, Nu: 4}, everyPayoff)
	study.Paths, study.Premium = 530, new(0.0)
	var want []float64
	for _, prices := range realPaths(t, study) {
		want = append(want, bankCost(study, prices, 0))
	}
	allNear(t, "cost", losses(t, study)[0], want, 1e-9)
}

func TestSplitOfEveryPayoffAddsUpToTheLoss(t *testing.T) {
	absolute := replayOf(t, market.History{Prices: wavy(600), Lookback: 20, Changes: market.Absolute, Stride: 1})
	for i, m := range []market.Market{market.GBM{Spot: 100, Vol: 0.2}, market.GBM{Spot: 100, Vol: 0.2}, absolute} {
		study := loadedStudy(m, everyPayoff)
		study.Strategies, study.FreeClose = named(nosy, cautious{}), true
		if i < 2 {
			study.Paths, study.Horizon = 600, 6*i
		} else {
			study.Premium = new(3.0)
		}
		for hedge, all := range losses(t, study) {
			split, sums := splitOf(t, study, hedge, []int{0, 7, 50}), make([]float64, 3)
			if len(split) != len(everyPayoff) {
				t.Fatalf("got %d shares for %d positions", len(split), len(everyPayoff))
			}
			for _, row := range split {
				for j, share := range row {
					sums[j] += share
				}
			}
			allNear(t, "sum of shares", sums, []float64{all[512], all[519], all[562]}, 1e-9)
		}
	}
}
