package report_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
)

// walk is a user's market, of whose law the study knows nothing.
func walk(shock func(*rand.Rand) float64) market.Func {
	return market.Func{Spot: 100, Sigma: 1, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) { return price + shock(r), sigma }}
}

// studentT3 has unit variance.
func studentT3(r *rand.Rand) float64 {
	return r.NormFloat64() / math.Hypot(r.NormFloat64(), math.Hypot(r.NormFloat64(), r.NormFloat64()))
}

func TestTheTailIndexFindsNuWhateverThePremium(t *testing.T) {
	for paths, accuracy := range map[int64]float64{200_000: 1e-5, 1_000_001: 0.02} {
		study := paperStudy(paths)
		study.Strategies = threeHedges[:1]
		want := run(t, study, report.Options{}).Strategies[0].TailIndex
		// The logarithm of 1 + 1/index has a standard error of 1/√count.
		near(t, "shape", math.Log1p(1 / *want.Value), math.Log(4.0/3), 4/math.Sqrt(float64(want.Count)))
		for _, premium := range []float64{3, 7, -100, 1000} {
			study.Premium = &premium
			got := run(t, study, report.Options{}).Strategies[0].TailIndex
			near(t, "index", *got.Value, *want.Value, accuracy)
			near(t, "its interval", *got.Low, *want.Low, accuracy)
		}
	}
}

func TestBinsTooWideForTheTailGiveNoIndex(t *testing.T) {
	study := paperStudy(1_000_001)
	study.Strategies, study.Premium = threeHedges[:1], new(1e5)
	if index := run(t, study, report.Options{}).Strategies[0].TailIndex; index.Value != nil {
		t.Errorf("got %v", *index.Value)
	}
}

func TestOnlyAFatTailHasAnIndex(t *testing.T) {
	study := paperStudy(5000)
	for _, m := range []market.Market{market.Gaussian{Spot: 100, Sigma: 1}, market.GBM{Spot: 100, Vol: 0.2}, walk((*rand.Rand).NormFloat64)} {
		for study.Seed = range property.Pick[uint64](5, 40) {
			study.Market = m
			r := run(t, study, report.Options{})
			for _, s := range r.Strategies {
				if s.TailIndex.Value != nil || warns(r, "tail index") {
					t.Fatalf("%T, seed %d: %s has %+v, with warnings %q", m, study.Seed, s.Name, s.TailIndex, r.Warnings)
				}
			}
		}
	}
	study.Market, study.Paths = walk(studentT3), 200_000
	if index := run(t, study, report.Options{}).Strategies[0].TailIndex; index.Value == nil || *index.Low > 4 {
		t.Errorf("a user's fat tail has %+v", index)
	}
}

func TestAnInfiniteVarianceIsCalledSo(t *testing.T) {
	leg := func(payoff option.Payoff, strike, quantity float64, barrier option.Barrier) option.Position {
		return option.Position{Option: option.Option{Payoff: payoff, Strike: strike, Steps: 7, Barrier: barrier}, Quantity: quantity}
	}
	call, none := leg(option.Call, 100, -1, option.Barrier{}), option.Barrier{}
	for name, c := range map[string]struct {
		nu       float64
		book     option.Book
		hedge    int
		infinite bool
	}{
		"call":           {3, option.Book{call}, 2, true},
		"straddle":       {4, option.Book{leg(option.Straddle, 100, 1, none)}, 2, true},
		"hedged put":     {3, option.Book{leg(option.Put, 100, -1, none)}, 0, true},
		"ratio spread":   {3, option.Book{call, leg(option.Call, 105, 2, none)}, 2, true},
		"down and out":   {3, option.Book{leg(option.Call, 100, -1, option.Barrier{Kind: option.KnockOut, Level: 95})}, 2, true},
		"thinner shocks": {8, option.Book{call}, 2, false},
		"put":            {3, option.Book{leg(option.Put, 100, -1, none)}, 2, false},
		"spread":         {3, option.Book{call, leg(option.Call, 105, 1, none)}, 2, false},
		"covered call":   {3, option.Book{call, leg(option.Stock, 0, 1, none)}, 2, false},
		"up and out":     {3, option.Book{leg(option.Call, 100, -1, option.Barrier{Kind: option.KnockOut, Level: 105})}, 2, false},
	} {
		study := paperStudy(2000)
		study.Market = market.GARCH{Spot: 100, Omega: 2e-6, Alpha: 0.08, Beta: 0.9, Nu: c.nu}
		study.Book, study.Strategies, study.Premium = c.book, threeHedges[c.hedge:c.hedge+1], new(1.0)
		r := run(t, study, report.Options{Objective: objectives[1]})
		s := r.Strategies[0]
		for _, said := range []bool{s.Variance.Low == nil, s.Objective.Low == nil, strings.Contains(s.Variance.Method, "infinite"), warns(r, "is infinite")} {
			if said != c.infinite || s.Variance.Value != s.SampleVariance {
				t.Errorf("%s: got %+v with warnings %q", name, s.Variance, r.Warnings)
			}
		}
	}
}

func TestOnlyAPremiumThatMissesTheMarketWarns(t *testing.T) {
	gaussian, garch := walk((*rand.Rand).NormFloat64), market.GARCH{Spot: 100, Omega: 2e-6, Alpha: 0.08, Beta: 0.9, Nu: 5}
	for name, c := range map[string]struct {
		market  market.Market
		modelNu float64
		premium *float64
		want    bool
	}{
		"Gaussian walk, Student-t model": {gaussian, 3, nil, true},
		"Gaussian walk, Gaussian model":  {gaussian, math.Inf(1), nil, false},
		"Gaussian walk, own premium":     {gaussian, 3, new(2.0), false},
		"Student-t walk and model":       {walk(studentT3), 3, nil, false},
		"GARCH":                          {garch, 5, nil, false},
		"GARCH, far fatter model":        {garch, 2.3, nil, true},
	} {
		study := paperStudy(20_000)
		study.Market, study.ModelNu, study.Premium, study.Cost = c.market, c.modelNu, c.premium, 0.002
		r := run(t, study, report.Options{})
		if warns(r, "is the model's price") != c.want || c.want && r.Notices[0].Setting != "premium" {
			t.Errorf("%s: got warnings %q", name, r.Warnings)
		}
	}
}
