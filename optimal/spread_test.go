package optimal_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

var spread = flag.Int("spread", 0, "studies in TestNoBuiltInStrategyBeatsIt, if not the usual few")

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

type namedMarket struct {
	name string
	thin bool // the entropic objective is finite, and not left to a few paths
	make func() market.Market
}

func spreadMarkets(t *testing.T, r *rand.Rand, steps int) []namedMarket {
	fixed := func(m market.Market) func() market.Market { return func() market.Market { return m } }
	bootstrap := func(block float64) func() market.Market {
		return func() market.Market {
			_, returns := sp500(t)
			return market.Bootstrap{Spot: 100, Returns: returns, BlockLength: block}
		}
	}
	fatGARCH := garch
	fatGARCH.Nu = 8
	return []namedMarket{
		{"student-t", false, fixed(market.StudentT{Spot: 100, Sigma: 1, Nu: oneOf(r, 4.5, 6, 10)})},
		{"gaussian", true, fixed(market.Gaussian{Spot: 100, Sigma: 1.5})},
		{"gbm", true, fixed(market.GBM{Spot: 100, Vol: oneOf(r, 0.1, 0.2, 0.5)})},
		{"merton", false, fixed(merton)},
		{"heston", true, fixed(heston)},
		{"garch", false, fixed(oneOf(r, garch, fatGARCH))},
		{"bootstrap", false, bootstrap(1)},
		{"blocks", false, bootstrap(10)},
		{"file", true, func() market.Market { return fileOf(t, oneOf[market.Market](r, gbm, heston), 60_000, steps) }},
		{"regimes", true, fixed(regimes)},
	}
}

func spreadBook(r *rand.Rand, steps int) option.Book {
	strike := oneOf(r, 97.0, 100, 103)
	book := oneOf(r,
		written(oneOf(r, option.Call, option.Put, option.Straddle), strike, steps),
		written(oneOf(r, option.DigitalCall, option.DigitalPut), strike, steps),
		written(oneOf(r, option.AsianCall, option.AsianPut), strike, steps),
		written(oneOf(r, option.LookbackCall, option.LookbackPut), strike, steps),
		withBarrier(written(oneOf(r, option.Call, option.Put), strike, steps), oneOf(r, option.KnockOut, option.KnockIn), oneOf(r, 94.0, 106)),
		option.Book{row(-2, option.Call, 102, steps), row(1, option.Put, strike, (steps+1)/2), row(1, option.Stock, 0, 0)},
	)
	if r.IntN(4) == 0 {
		book[0].Quantity *= -1
	}
	return book
}

func builtIns(book option.Book) []strategy.Named {
	delta := strategy.BlackScholes{}
	named := []strategy.Named{
		{Name: "unhedged", Strategy: strategy.Unhedged{}}, {Name: "black-scholes", Strategy: delta}, {Name: "leland", Strategy: strategy.Leland{}},
		{Name: "every=3", Strategy: strategy.Every{Steps: 3, Strategy: delta}},
	}
	for _, size := range []float64{0.02, 0.06, 0.2} {
		named = append(named,
			strategy.Named{Name: fmt.Sprint("band=", size), Strategy: strategy.Band{Width: size, Strategy: delta}},
			strategy.Named{Name: fmt.Sprint("whalley-wilmott=", 0.02/size/size), Strategy: strategy.WhalleyWilmott{Aversion: 0.02 / size / size}})
	}
	if !book.PathDependent() {
		named = append(named, strategy.Named{Name: "student-t", Strategy: strategy.StudentT{}}, strategy.Named{Name: "gaussian", Strategy: strategy.Gaussian{}})
	}
	return named
}

func spreadStudy(t *testing.T, number int) (string, sim.Study, report.Objective) {
	r := rand.New(rand.NewPCG(1, uint64(number)))
	steps := oneOf(r, 2, 5, 8, 12)
	if number >= 100 {
		steps = oneOf(r, 1, 7, 21, 42)
	}
	markets := spreadMarkets(t, r, steps)
	m := markets[number%len(markets)]
	study := sim.Study{Market: m.make(), Book: spreadBook(r, steps), Paths: 50_000, Seed: uint64(number), FreeClose: r.IntN(3) == 0}
	if study.Strategies = builtIns(study.Book); m.name == "file" {
		study.Paths = 0
	} else if r.IntN(2) == 0 {
		study.Rate, study.Dividend = oneOf(r, 0.05, 0.3), oneOf(r, 0, 0.02, 0.2)
	}
	objectives := []report.Objective{variance, meanVariance(oneOf(r, 0.1, 1, 5)), shortfall(oneOf(r, 0.8, 0.95, 0.99))}
	if m.thin {
		objectives = append(objectives, entropic(oneOf(r, 0.1, 0.5)))
	}
	objective := oneOf(r, objectives...)
	if objective != variance {
		study.Cost = oneOf(r, 0, 0.0002, 0.002, 0.01)
	}
	return fmt.Sprintf("%s %v, rate %v, dividend %v, cost %v, free close %v, %v", m.name, study.Book, study.Rate, study.Dividend, study.Cost, study.FreeClose, objective), study, objective
}

func TestNoBuiltInStrategyBeatsIt(t *testing.T) {
	for number := range cmp.Or(*spread, property.Pick(4, 10)) {
		t.Run(fmt.Sprint(number), func(t *testing.T) {
			name, study, objective := spreadStudy(t, number)
			result := score(t, study, objective, solve(t, study, objective).Strategy)
			best := slices.MinFunc(result.Comparisons, func(a, b report.Comparison) int {
				return int(math.Copysign(1, a.ObjectiveDifference.Value-b.ObjectiveDifference.Value))
			})
			t.Logf("%s: %.5g; %s %+.3g ± %.2g", name, result.Strategies[0].Objective.Value, best.Name, best.ObjectiveDifference.Value, standardError(best.ObjectiveDifference))
			for _, c := range result.Comparisons {
				if d := c.ObjectiveDifference; d.Value < -4*standardError(d)-1e-9 {
					t.Fatalf("%s: %s is better by %.3g ± %.2g", name, c.Name, -d.Value, standardError(d))
				}
			}
		})
	}
}
