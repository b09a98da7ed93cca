package optimal_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func TestReplayIsNearTheBestRule(t *testing.T) {
	prices, _ := sp500(t)
	study := sim.Study{Market: replayOf(t, market.History{Prices: prices}), Book: written(option.Call, 100, 7),
		Strategies: []strategy.Named{{Name: "gaussian", Strategy: strategy.Gaussian{}}}}
	result, err := report.Run(t.Context(), sim.Study{Market: study.Market, Book: study.Book,
		Strategies: append(study.Strategies, strategy.Named{Name: "optimal", Strategy: solve(t, study, variance).Strategy})}, report.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := result.Strategies[1].SampleVariance; got > 0.62 {
		t.Errorf("variance %v, want at most 0.62; gaussian has %v", got, result.Strategies[0].SampleVariance)
	}
}

func TestReplayDoesNotLookAhead(t *testing.T) {
	// The change falls just after a refit, and so inside the windows that start with it.
	const lookback, steps, changed = 60, 5, 60 + 252 + 1
	prices, _ := sp500(t)
	prices = prices[:changed+60]
	other := slices.Clone(prices)
	for i := changed; i < len(other); i++ {
		other[i] *= 0.8 + 0.05*math.Sin(float64(i))
	}
	for _, changes := range []market.Changes{market.Relative, market.Absolute} {
		for _, objective := range []report.Objective{variance, meanVariance(1)} {
			holdings := func(prices []float64) map[[2]int]float64 {
				replay := replayOf(t, market.History{Prices: prices, Lookback: lookback, Changes: changes, VolModel: market.EWMA})
				study := sim.Study{Market: replay, Book: written(option.Put, 100, steps), Cost: 0.001, Rate: 0.03, Workers: 1}
				spy := recorder{solve(t, study, objective).Strategy.(strategy.BookStrategy), map[[2]int]float64{}}
				costs(t, study, spy)
				return spy.held
			}
			before, after, differ := holdings(prices), holdings(other), 0
			for at, held := range before {
				if row := at[0]; held != after[at] && row < changed {
					t.Fatalf("%s, %v: on row %d it held %v or %v, depending on row %d", changes, objective, row, held, after[at], changed)
				} else if held != after[at] {
					differ++
				}
			}
			if differ == 0 {
				t.Errorf("%s, %v: the change had no effect", changes, objective)
			}
		}
	}
}

// The strategy that a VaR forecast runs is the one that its window followed.
func TestFrozenFitHoldsWhatTheReplayHeld(t *testing.T) {
	prices, _ := sp500(t)
	replay := replayOf(t, market.History{Prices: prices[:600]})
	study := sim.Study{Market: replay, Book: written(option.Call, 100, 5), Cost: 0.001}
	hedge := solve(t, study, meanVariance(1)).Strategy
	fitted, frozen := hedge.(interface {
		AsOf(int) (int, strategy.Strategy)
	}).AsOf(550)
	own, kept := costs(t, study, hedge), costs(t, study, frozen)
	if first := fitted - 252; fitted != 504 || !slices.Equal(own[first:], kept[first:]) || own[first-1] == kept[first-1] {
		t.Errorf("the fit of row %d does not serve exactly the windows that start from row 504", fitted)
	}
}

// In a history of Gaussian changes the best hedge is known, wherever the real price lies.
func TestReplayOfAbsoluteChanges(t *testing.T) {
	r, prices := rand.New(rand.NewPCG(1, 2)), []float64{1000}
	for range 3000 {
		prices = append(prices, prices[len(prices)-1]+2*r.NormFloat64())
	}
	replay := replayOf(t, market.History{Prices: prices, Changes: market.Absolute, Lookback: 2000})
	for _, book := range []option.Book{
		written(option.Put, 101, 6), written(option.AsianCall, 100, 6), written(option.LookbackPut, 99, 6),
		withBarrier(written(option.Call, 100, 6), option.KnockOut, 96),
	} {
		study := sim.Study{Market: replay, Book: book, Rate: 0.1, Dividend: 0.04}
		ours, delta := stat.Variance(costs(t, study, solve(t, study, variance).Strategy), nil), stat.Variance(costs(t, study, strategy.BlackScholes{}), nil)
		if math.Abs(ours/delta-1) > 0.05 {
			t.Errorf("%v: variance %v, and the delta's %v", book, ours, delta)
		}
	}
}

// recorder notes the holding at each row and step of a replay.
type recorder struct {
	strategy.BookStrategy
	held map[[2]int]float64
}

func (r recorder) HedgeBook(dst []float64, now *strategy.BookView) {
	r.BookStrategy.HedgeBook(dst, now)
	r.held[[2]int{now.Rows[0].Row, now.Rows[0].Step}] = dst[0]
}
