package optimal_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/optimal"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func TestRefusesByName(t *testing.T) {
	call := written(option.Call, 100, 5)
	still := market.Func{Spot: 100, Sigma: 1, Next: func(price, sigma float64, _ *rand.Rand) (float64, float64) { return price, sigma }}
	broken := market.Func{Spot: 100, Sigma: 1, Next: func(_, sigma float64, _ *rand.Rand) (float64, float64) { return math.NaN(), sigma }}
	type refusal struct {
		study     sim.Study
		objective report.Objective
	}
	refusals := map[string]refusal{
		"ticket":                 {sim.Study{Market: gbm, Book: call, Ticket: 0.1}, variance},
		"horizon":                {sim.Study{Market: gbm, Book: call, Horizon: 2}, variance},
		"several path-dependent": {sim.Study{Market: gbm, Book: option.Book{row(-1, option.AsianCall, 100, 5), row(1, option.LookbackPut, 100, 5)}}, variance},
		"asian-call has another": {sim.Study{Market: gbm, Book: option.Book{row(-1, option.AsianCall, 100, 5), row(1, option.Put, 100, 5)}}, variance},
		"infinite":               {sim.Study{Market: garch, Book: call}, entropic(1)},
		"aversion":               {sim.Study{Market: gbm, Book: call}, meanVariance(0)},
		"no market":              {sim.Study{Book: call}, variance},
		"second half":            {sim.Study{Market: market.Paths{Prices: fileOf(t, gbm, 100, 5).Prices}, Book: call}, variance},
		"NaN":                    {sim.Study{Market: broken, Book: call}, variance},
	}
	if property.Long() { // these show only after a second's work
		refusals["all alike"] = refusal{sim.Study{Market: still, Book: call}, variance}
		refusals["so many steps"] = refusal{sim.Study{Market: gbm, Book: written(option.Call, 100, option.MaxSteps)}, shortfall(0.9)}
	}
	for want, c := range refusals {
		if _, err := optimal.Solve(t.Context(), c.study, c.objective, optimal.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestWarnsOnlyOfWhatItLeavesOut(t *testing.T) {
	call := written(option.Call, 100, 4)
	rising := market.GBM{Spot: 100, Vol: 0.2, ExcessDrift: 0.3}
	reverting := market.Func{Spot: 100, Sigma: 1, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
		return price - 0.1*(price-100) + r.NormFloat64(), sigma
	}}
	for _, c := range property.First(6, []struct {
		study     sim.Study
		objective report.Objective
		want      string
	}{
		{sim.Study{Market: gbm, Book: call, Cost: 0.001}, meanVariance(1), ""},
		{sim.Study{Market: fileOf(t, heston, 20_000, 4), Book: call}, variance, ""},
		{sim.Study{Market: gbm, Book: call, Cost: 0.001}, variance, "ignores fees"},
		{sim.Study{Market: rising, Book: call}, variance, "no drift"},
		{sim.Study{Market: fileOf(t, gbm, 200, 4), Book: call}, variance, "only 100 paths"},
		{sim.Study{Market: fileOf(t, reverting, 20_000, 4), Book: call}, variance, "serially correlated"},
		{sim.Study{Market: hidden{rising}, Book: call}, variance, "no drift"},
	}) {
		got := solve(t, c.study, c.objective).Warnings
		if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestIgnoresDrift(t *testing.T) {
	flat := sim.Study{Market: merton, Book: written(option.Put, 100, 5), Paths: 1000}
	rising, m := flat, merton
	m.ExcessDrift = 0.5
	rising.Market = m
	if !slices.Equal(costs(t, flat, solve(t, rising, variance).Strategy), costs(t, flat, solve(t, flat, variance).Strategy)) {
		t.Error("the drift changed the hedge")
	}
}

func TestLearnsFromTheFirstHalfOnly(t *testing.T) {
	prices := fileOf(t, gbm, 8000, 4).Prices
	other := make([][]float64, len(prices))
	for step := range other {
		other[step] = slices.Clone(prices[step])
		floats.Scale(1+0.1*float64(step), other[step][2000:])
	}
	var results [2][]float64
	for i, prices := range [][][]float64{prices, other} {
		_, scored := market.Paths{Prices: prices}.Halves()
		study := sim.Study{Market: scored, Book: written(option.Call, 100, 4)}
		hedge := solve(t, study, variance).Strategy
		study.Market, study.Paths = gbm, 1000
		results[i] = costs(t, study, hedge)
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("the scored half changed the hedge")
	}
}

// kinds has a small study for each contract and each rule.
func kinds(price, quantity float64) map[string]struct {
	study     sim.Study
	objective report.Objective
} {
	study := func(m market.Market, rows ...option.Position) sim.Study {
		for i := range rows {
			rows[i].Strike, rows[i].Barrier.Level, rows[i].Quantity = rows[i].Strike*price, rows[i].Barrier.Level*price, rows[i].Quantity*quantity
		}
		return sim.Study{Market: m, Book: rows, Cost: 0.001, Rate: 0.03, Dividend: 0.01, Paths: 1000}
	}
	lognormal, clustered := market.GBM{Spot: 100 * price, Vol: 0.2}, garch
	clustered.Spot *= price
	return map[string]struct {
		study     sim.Study
		objective report.Objective
	}{
		"book":     {study(lognormal, row(-1, option.Call, 101, 4), row(1, option.Put, 99, 2), row(0.3, option.Stock, 0, 0)), shortfall(0.9)},
		"barrier":  {study(clustered, withBarrier(written(option.Put, 100, 4), option.KnockIn, 98)...), meanVariance(1 / price / quantity)},
		"asian":    {study(lognormal, row(-1, option.AsianCall, 100, 4)), entropic(1 / price / quantity)},
		"lookback": {study(market.StudentT{Spot: 100 * price, Sigma: price, Nu: 3}, row(1, option.LookbackPut, 100, 4)), variance},
	}
}

func TestSameForAnyWorkers(t *testing.T) {
	for name, c := range kinds(1, 1) {
		c.study.Workers = 1
		one := costs(t, c.study, solve(t, c.study, c.objective).Strategy)
		c.study.Workers = 5
		if !slices.Equal(one, costs(t, c.study, solve(t, c.study, c.objective).Strategy)) {
			t.Errorf("%s: costs differ", name)
		}
	}
}

func TestScalesWithPricesAndQuantities(t *testing.T) {
	for name, c := range kinds(1, 1) {
		want := costs(t, c.study, solve(t, c.study, c.objective).Strategy)
		for _, scale := range property.First(1, [][2]float64{{1e-5, 3}, {7e4, 1e6}}) {
			scaled := kinds(scale[0], scale[1])[name]
			got := costs(t, scaled.study, solve(t, scaled.study, scaled.objective).Strategy)
			floats.Scale(1/scale[0]/scale[1], got)
			if gap := floats.Distance(got, want, math.Inf(1)); !(gap < 1e-5) {
				t.Errorf("%s at scales %v: a cost differs by %v", name, scale, gap)
			}
		}
	}
}

// bounded checks every holding that a hedge chooses.
type bounded struct {
	strategy.BookStrategy
	most float64
}

func (b bounded) HedgeBook(dst []float64, now *strategy.BookView) {
	b.BookStrategy.HedgeBook(dst, now)
	for i, held := range dst {
		if !(math.Abs(held) <= b.most) {
			now.Err = fmt.Errorf("holds %v at %+v", held, now.Rows[0].State(i))
		}
	}
}

func TestHoldsSensibleAmountsFarFromTheSolvedStates(t *testing.T) {
	wild := market.Func{Spot: 100, Sigma: 1, Next: func(_, _ float64, r *rand.Rand) (float64, float64) {
		return oneOf(r, -1e9, -1, 0, 1e-200, 1, 60, 100, 170, 1e4, 1e11), oneOf(r, 0, 1e-200, 1, 1e9)
	}}
	for name, c := range kinds(1, 1) {
		hedge := solve(t, c.study, c.objective).Strategy.(strategy.BookStrategy)
		c.study.Market = wild
		t.Run(name, func(t *testing.T) { costs(t, c.study, bounded{hedge, 3}) })
	}
}

func TestReportsProgressAndStops(t *testing.T) {
	prices, _ := sp500(t)
	for _, m := range []market.Market{gbm, replayOf(t, market.History{Prices: prices[:600]})} {
		study := sim.Study{Market: m, Book: written(option.Call, 100, 6), Cost: 0.001}
		var shares []float64
		_, err := optimal.Solve(t.Context(), study, meanVariance(1), optimal.Options{Progress: func(share float64) { shares = append(shares, share) }})
		if err != nil || len(shares) < 4 || !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
			t.Errorf("got error %v and progress %v", err, shares)
		}
		ctx, cancel := context.WithCancel(t.Context())
		reached := 0.0
		_, err = optimal.Solve(ctx, study, meanVariance(1), optimal.Options{Progress: func(share float64) { reached = share; cancel() }})
		if cancel(); !errors.Is(err, context.Canceled) || reached > 0.6 {
			t.Errorf("got error %v at %v of the work", err, reached)
		}
	}
}

func TestKnowsOnlyItsOwnBook(t *testing.T) {
	study := sim.Study{Market: gbm, Book: written(option.Call, 100, 3), Paths: 10}
	study.Strategies = []strategy.Named{{Name: "optimal", Strategy: solve(t, study, variance).Strategy}}
	for _, study.Book = range []option.Book{written(option.Call, 100, 4), written(option.Call, 101, 3), {row(2, option.Call, 100, 3)}} {
		if err := sim.Run(t.Context(), study, func(*sim.Block) error { return nil }); err == nil || !strings.Contains(err.Error(), "another book") {
			t.Errorf("%v: got %v", study.Book, err)
		}
	}
}

// Without fees, the least-variance hedge of a book is the sum of its rows' own.
func TestWholeBookIsTheSumOfItsRows(t *testing.T) {
	book := slices.Concat(withBarrier(written(option.Call, 99, 4), option.KnockOut, 104),
		option.Book{row(2, option.Straddle, 102, 6), row(-3, option.DigitalPut, 98, 3), row(1, option.Stock, 0, 0)})
	study := sim.Study{Market: merton, Book: book, Rate: 0.1, Dividend: 0.3, Paths: 2000}
	whole := solve(t, study, variance).Strategy
	byRow := struct{ strategy.Strategy }{whole}
	if gap := floats.Distance(costs(t, study, whole), costs(t, study, byRow), 2) / math.Sqrt(2000); gap > 0.005 {
		t.Errorf("costs differ by %v in root mean square", gap)
	}
}

// A call less a put is a forward, which is hedged perfectly whatever the market does.
func TestForwardIsHedgedPerfectly(t *testing.T) {
	const rate, dividend, years = 0.1, 0.3, 0.5
	book := option.Book{row(-1, option.Call, 95, 5), row(1, option.Put, 95, 5)}
	want := 100*math.Exp(-dividend*years) - 95*math.Exp(-rate*years)
	for _, m := range []market.Market{garch, market.StudentT{Spot: 100, Sigma: 2, Nu: 3}} {
		for _, objective := range []report.Objective{variance, shortfall(0.95)} {
			study := sim.Study{Market: m, Book: book, Rate: rate, Dividend: dividend, Maturity: years, Paths: 500}
			got := costs(t, study, solve(t, study, objective).Strategy)
			if low, high := slices.Min(got), slices.Max(got); low < want-1e-6 || high > want+1e-6 {
				t.Errorf("%T, %v: costs from %v to %v, want %v", m, objective, low, high, want)
			}
		}
	}
}
