package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// lossesOf joins the losses of all strategies on another book.
func lossesOf(t *testing.T, study sim.Study, book ...option.Position) []float64 {
	t.Helper()
	study.Book = book
	return slices.Concat(losses(t, study)...)
}

func TestKnockInPlusKnockOutIsThePlainOption(t *testing.T) {
	study := gbmStudy(300)
	study.Strategies, study.Premium, study.Rate, study.Dividend = named(strategy.Unhedged{}), new(0.0), 0.2, 0.1
	for _, payoff := range []option.Payoff{option.Call, option.Put, option.DigitalCall, option.DigitalPut} {
		for _, level := range []float64{98, 102} {
			p := position(payoff, 100, 9, -1)
			allNear(t, payoff.String(), lossesOf(t, study, withBarrier(p, option.KnockIn, level), withBarrier(p, option.KnockOut, level)), lossesOf(t, study, p), 0)
		}
	}
}

func TestAOneStepAsianIsAEuropean(t *testing.T) {
	study := gbmStudy(300)
	study.Rate, study.Dividend, study.Cost = 0.2, 0.1, 0.01
	study.Strategies = named(strategy.BlackScholes{}, strategy.Leland{}, strategy.WhalleyWilmott{Aversion: 5})
	allNear(t, "call", lossesOf(t, study, position(option.AsianCall, 101, 1, -1)), lossesOf(t, study, position(option.Call, 101, 1, -1)), 1e-4)
	allNear(t, "put", lossesOf(t, study, position(option.AsianPut, 101, 1, -1)), lossesOf(t, study, position(option.Put, 101, 1, -1)), 1e-4)
}

func TestAStraddleIsACallAndAPutToAnyStrategy(t *testing.T) {
	study := paperStudy(300)
	study.Cost = 0.001
	stopLoss := func(s strategy.State) float64 {
		if s.Payoff.IsPut() {
			return -math.Floor(s.Strike / s.Spot)
		}
		return math.Floor(s.Spot / s.Strike)
	}
	study.Strategies = named(strategy.StudentT{}, strategy.Func(stopLoss))
	allNear(t, "loss", lossesOf(t, study, position(option.Straddle, 101, 9, -2)),
		lossesOf(t, study, position(option.Call, 101, 9, -2), position(option.Put, 101, 9, -2)), 0)
}

func TestHedgedStockLosesNothing(t *testing.T) {
	study := paperStudy(300)
	study.Rate, study.Dividend = 0.2, 0.3
	study.Strategies = named(strategy.StudentT{}, strategy.Gaussian{}, strategy.BlackScholes{}, strategy.Leland{}, strategy.WhalleyWilmott{Aversion: 1})
	call := position(option.Call, 101, 9, -1)
	allNear(t, "loss", lossesOf(t, study, call, position(option.Stock, 77, 30, 5)), lossesOf(t, study, call), 1e-11)
}

func TestEveryHedgeReplicatesAForwardThatPaysDividends(t *testing.T) {
	absolute := replayOf(t, market.History{Prices: wavy(100), Lookback: 20, Changes: market.Absolute})
	for _, study := range []sim.Study{paperStudy(100), gbmStudy(100), {Market: absolute}} {
		study.Rate, study.Dividend, study.Strategies = 0.2, 0.6, named(strategy.StudentT{}, strategy.Gaussian{}, strategy.BlackScholes{})
		got := lossesOf(t, study, position(option.Call, 101, 9, -1), position(option.Put, 101, 9, 1))
		allNear(t, "loss", got, make([]float64, len(got)), 1e-10)
	}
}

func TestAPriceExactlyOnALevelTouchesAndDoesNotPay(t *testing.T) {
	prices := []float64{46, 47.3, 49.3, 47.3, 49.3, 47.3, 49.3, 47.3}
	for _, rate := range []float64{0, 0.01, 0.03, 0.07, 0.11} {
		for _, changes := range []market.Changes{market.Relative, market.Absolute} {
			level := map[market.Changes]float64{market.Relative: 100 * 49.3 / 47.3, market.Absolute: 102}[changes]
			study := sim.Study{
				Market:     replayOf(t, market.History{Prices: prices, Lookback: 1, Stride: 2, Changes: changes}),
				Strategies: named(strategy.Unhedged{}), Premium: new(0.0), Rate: rate, Dividend: rate / 3,
			}
			allNear(t, "payoff", lossesOf(t, study, position(option.DigitalCall, 100, 2, -1), position(option.DigitalPut, 100, 2, -1),
				withBarrier(position(option.Call, 90, 2, -1), option.KnockOut, level)), make([]float64, 3), 0)
		}
	}
}

func TestLelandFollowsTheBooksGammaAndTheTimeBetweenTrades(t *testing.T) {
	for name, c := range map[string]struct {
		book  option.Book
		every int
		vol   float64
	}{
		"bought":       {option.Book{position(option.Call, 100, 21, 1)}, 1, 0.157482603},
		"every 3":      {option.Book{position(option.Call, 100, 21, -1)}, 3, 0.220851261},
		"long overall": {option.Book{position(option.Call, 110, 21, -1), position(option.Put, 100, 21, 1)}, 1, 0.157482603},
	} {
		study := gbmStudy(100, c.book...)
		study.Cost = 0.003
		study.Strategies = named(strategy.Every{Steps: c.every, Strategy: strategy.Leland{}}, strategy.Every{Steps: c.every, Strategy: strategy.BlackScholes{Vol: c.vol}})
		all := losses(t, study)
		allNear(t, name, all[0], all[1], 1e-6)
		if warnings := simulation(t, study).Warnings; len(warnings) > 0 {
			t.Errorf("%s: got warnings %q", name, warnings)
		}
	}
}

func TestUnderAbsoluteChangesTheDeltaIsThatOfTheRealPrice(t *testing.T) {
	history := wavy(40)
	study := sim.Study{
		Market: replayOf(t, market.History{Prices: history, Lookback: 20, Changes: market.Absolute}), Rate: 0.3, Dividend: 0.1, ImpliedVol: 0.3,
		Book: option.Book{position(option.Call, 101, 9, -1)}, Strategies: named(strategy.BlackScholes{Vol: 0.3}),
	}
	entries := traceOf(t, study, 3)[0]
	value := func(price float64, left int) float64 {
		return merton73(price, history[23]+1, 0.3, 0.3, 0.1, float64(left)/252)
	}
	near(t, "premium", entries[0].Mark, value(history[23], 9), 1e-10)
	near(t, "delta", entries[4].Holding, (value(history[27]+1e-4, 5)-value(history[27]-1e-4, 5))/2e-4, 1e-7)
}

func TestWarningsReachTheSimulation(t *testing.T) {
	negative := replayOf(t, market.History{Prices: []float64{1, 2, -1, 1, 2, 1}, Lookback: 1, Changes: market.Absolute})
	for want, change := range map[string]func(*sim.Study){
		`strategy "a": fees are so high`: func(s *sim.Study) {
			s.Cost, s.Book[0].Quantity, s.Strategies = 0.02, 1, named(strategy.Band{Strategy: strategy.Leland{}})
		},
		"can never pay":   func(s *sim.Study) { s.Book[0] = withBarrier(position(option.Put, 90, 2, -1), option.KnockOut, 95) },
		"1 windows start": func(s *sim.Study) { s.Market, s.Paths, s.ImpliedVol = negative, 0, 0.2 },
	} {
		study := gbmStudy(10, position(option.Call, 100, 2, -1))
		change(&study)
		if got := simulation(t, study).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want one warning with %q", got, want)
		}
		losses(t, study)
	}
}

// usersWrapper hides the strategy inside it.
type usersWrapper struct{ strategy.Strategy }

func TestImpossibleStudiesAreRefused(t *testing.T) {
	hedged := func(hedge strategy.Strategy) func(*sim.Study) {
		return func(s *sim.Study) { s.Strategies = named(hedge) }
	}
	barrier := func(payoff option.Payoff, level float64) func(*sim.Study) {
		return func(s *sim.Study) { s.Book[0] = withBarrier(position(payoff, 100, 5, -1), option.KnockIn, level) }
	}
	for want, spoil := range map[string]func(*sim.Study){
		"no formula for the payoff asian-call": hedged(strategy.Every{Steps: 2, Strategy: strategy.StudentT{}}),
		"depends on the path":                  hedged(usersWrapper{strategy.Band{Strategy: strategy.Gaussian{}}}),
		"needs an implied volatility":          hedged(strategy.AtImplied{Strategy: strategy.BlackScholes{}}),
		"vol=implied needs":                    hedged(strategy.AtImplied{Strategy: netDelta{}}),
		"vol 0 must":                           hedged(strategy.AtVol{Strategy: strategy.Gaussian{}}),
		"knock-in 100 lies on the starting":    barrier(option.Call, 100),
		"knock-in -5 cannot be reached":        barrier(option.Call, -5),
		"knock-in NaN":                         barrier(option.Call, math.NaN()),
		"not to the payoff straddle":           barrier(option.Straddle, 90),
		"horizon 2: the payoff asian-call":     func(s *sim.Study) { s.Market, s.Horizon = market.Gaussian{Spot: 100, Sigma: 1}, 2 },
		"stock alone":                          func(s *sim.Study) { s.Book[0] = position(option.Stock, 0, 0, 1) },
		"ticket -1":                            func(s *sim.Study) { s.Ticket = -1 },
		"dividend NaN":                         func(s *sim.Study) { s.Dividend = math.NaN() },
		"implied-vol -0.2":                     func(s *sim.Study) { s.ImpliedVol = -0.2 },
		"needs a starting price above 0":       func(s *sim.Study) { s.Market, s.ImpliedVol = market.Gaussian{Sigma: 1}, 0.2 },
		"give one of the two": func(s *sim.Study) {
			s.Market, s.Paths, s.ImpliedVol = replayOf(t, market.History{Prices: wavy(30), Implied: wavyImplied(30), Lookback: 9}), 0, 0.2
		},
	} {
		study := gbmStudy(10, position(option.AsianCall, 100, 5, -1))
		spoil(&study)
		refuses(t, study, want)
	}
}

func TestAnOptimumIsClaimedOnlyWhereItIsKnown(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*sim.Study)
		known  bool
	}{
		"straddle": {func(s *sim.Study) { s.Book[0].Payoff = option.Straddle }, true},
		"implied":  {func(s *sim.Study) { s.ImpliedVol = 0.2 }, true},
		"ticket":   {func(s *sim.Study) { s.Ticket = 0.1 }, false},
		"dividend": {func(s *sim.Study) { s.Dividend = 0.1 }, false},
		"stock":    {func(s *sim.Study) { s.Book[0].Payoff = option.Stock }, false},
		"lookback": {func(s *sim.Study) { s.Book[0].Payoff = option.LookbackPut }, false},
		"barrier":  {func(s *sim.Study) { s.Book[0] = withBarrier(s.Book[0], option.KnockIn, 99) }, false},
	} {
		study := paperStudy(10)
		study.Strategies, study.Premium = named(strategy.Unhedged{}), new(0.0)
		if c.change(&study); simulation(t, study).HasOptimum() != c.known {
			t.Errorf("%s: want an optimum: %v", name, c.known)
		}
	}
}
