package optimal_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/optimal"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func puts(steps int, strikes ...float64) (options []option.Option) {
	for _, strike := range strikes {
		options = append(options, option.Option{Payoff: option.Put, Strike: strike, Steps: steps})
	}
	return options
}

// optionOptima come from regressions written apart from ours, whose own error is about 2%.
func optionOptima() []optimum {
	put, call, hedge := written(option.Put, 100, 21), written(option.Call, 100, 21), puts(42, 100)
	return []optimum{
		{"merton with a put", sim.Study{Market: merton, Book: put, HedgeWith: hedge}, variance, 0.061962, 0.0012},
		{"student-t with a put", sim.Study{Market: market.StudentT{Spot: 100, Sigma: 1, Nu: 6}, Book: put, HedgeWith: hedge}, variance, 0.017909, 0.0004},
		{"heston with a put", sim.Study{Market: heston, Book: call, HedgeWith: hedge}, variance, 0.083612, 0.0017},
	}
}

func TestHedgeOptionsReachIndependentOptima(t *testing.T) {
	for _, c := range optionOptima() {
		c.study.Paths, c.study.Seed = 10_000, 1
		if property.Long() {
			c.study.Paths = 200_000
		} else if c.study.Market == heston {
			continue // its marks take a second
		}
		got := score(t, c.study, variance, solve(t, c.study, variance).Strategy).Strategies[0].Objective
		if noise := math.Hypot(standardError(got), c.slop); !(math.Abs(got.Value-c.value) <= 4*noise) {
			t.Errorf("%s: got %v ± %v, want %v", c.name, got.Value, noise, c.value)
		}
	}
}

// Over one step of a tree with three branches, the underlying and one option span every payoff.
func TestAnOptionCompletesATrinomialMarket(t *testing.T) {
	tree := market.Bootstrap{Spot: 100, Returns: []float64{-0.02, 0, 0.02}}
	study := sim.Study{Market: tree, Book: written(option.Call, 100.5, 1), HedgeWith: puts(3, 100), ImpliedVol: 0.25, Rate: 0.05, Dividend: 0.1, Paths: 100}
	if got := stat.StdDev(costs(t, study, solve(t, study, variance).Strategy), nil); !(got < 1e-3) {
		t.Errorf("the cost has a deviation of %v", got)
	}
}

func TestEachHedgeOptionTakesRiskAway(t *testing.T) {
	const steps = 6
	all := append(puts(12, 100, 96), option.Option{Strike: 103, Steps: 8}, option.Option{Strike: 100, Steps: 60})
	studies := map[string]sim.Study{
		"book":      {Market: merton, Book: option.Book{row(-2, option.Straddle, 101, steps), row(1, option.DigitalPut, 99, 3), row(1, option.Stock, 0, 0)}},
		"knock-out": {Market: gbm, Book: withBarrier(written(option.Put, 100, steps), option.KnockOut, 95)},
		"knock-in":  {Market: market.StudentT{Spot: 100, Sigma: 1, Nu: 8}, Book: withBarrier(written(option.Call, 100, steps), option.KnockIn, 102)},
		"asian":     {Market: gbm, Book: written(option.AsianCall, 100, steps)},
		"garch":     {Market: garch, Book: written(option.Put, 100, steps)},
		"implied":   {Market: gbm, Book: written(option.Put, 100, steps), ImpliedVol: 0.25},
	}
	for name, study := range property.Named(studies, "knock-out", "garch", "implied") {
		study.Paths, study.Rate, study.Dividend = 4000, 0.03, 0.05
		last := math.Inf(1)
		for _, count := range []int{0, 1, 4} {
			study.HedgeWith = all[:count]
			got := stat.Variance(costs(t, study, solve(t, study, variance).Strategy), nil)
			if !(got < 0.95*last) {
				t.Errorf("%s: a variance of %v with %d options, and %v with fewer", name, got, count, last)
			}
			last = got
		}
	}
}

// optionWatcher shows a function what a strategy holds of its first hedge option.
type optionWatcher struct {
	strategy.OptionStrategy
	see func(held []float64, now *strategy.BookView)
}

func (w optionWatcher) HedgeWith(dst []float64, options [][]float64, now *strategy.BookView) {
	w.OptionStrategy.HedgeWith(dst, options, now)
	w.see(options[0], now)
}

func TestHedgeOptionsAreCappedAndClosedOnAKnockOut(t *testing.T) {
	book := withBarrier(option.Book{row(-3, option.Call, 100, 5)}, option.KnockOut, 103)
	study := sim.Study{Market: gbm, Book: book, HedgeWith: puts(30, 85), Paths: 2000, Workers: 1}
	largest, knockedOut := 0.0, 0
	costs(t, study, optionWatcher{solve(t, study, variance).Strategy.(strategy.OptionStrategy), func(held []float64, now *strategy.BookView) {
		for i, units := range held {
			largest = max(largest, math.Abs(units))
			if now.Rows[0].Touched[i] {
				knockedOut++
			}
			if now.Rows[0].Touched[i] && units != 0 {
				now.Err = fmt.Errorf("it holds %v after the knock-out", units)
			}
		}
	}})
	if largest != 60 || knockedOut == 0 {
		t.Errorf("it held at most %v, want 60; %d dates were knocked out", largest, knockedOut)
	}
}

func TestHedgeOptionsAreRefusedByName(t *testing.T) {
	prices, _ := sp500(t)
	call := written(option.Call, 100, 5)
	for want, c := range map[string]struct {
		market    market.Market
		objective report.Objective
	}{
		"objective es":            {gbm, shortfall(0.95)},
		"objective mean-variance": {gbm, meanVariance(1)},
		"in a replay":             {replayOf(t, market.History{Prices: prices[:300]}), variance},
		"file of paths":           {fileOf(t, gbm, 100, 5), variance},
	} {
		_, err := optimal.Solve(t.Context(), sim.Study{Market: c.market, Book: call, HedgeWith: puts(10, 100)}, c.objective, optimal.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	study := sim.Study{Market: gbm, Book: call, HedgeWith: puts(10, 100), Paths: 10}
	study.Strategies, study.HedgeWith = []strategy.Named{{Name: "optimal", Strategy: solve(t, study, variance).Strategy}}, puts(10, 95)
	if err := sim.Run(t.Context(), study, func(*sim.Block) error { return nil }); err == nil || !strings.Contains(err.Error(), "other hedge options") {
		t.Errorf("with another option: got %v", err)
	}
}
