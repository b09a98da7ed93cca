package sim_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// netDelta holds the sum of the rows' Black–Scholes deltas, and Extra units.
type netDelta struct {
	strategy.BlackScholes
	Extra float64
}

func (n netDelta) HedgeBook(dst []float64, now *strategy.BookView) {
	delta := make([]float64, len(dst))
	for i := range dst {
		dst[i] = n.Extra
	}
	for r := range now.Rows {
		if row := &now.Rows[r]; row.StepsLeft > 0 {
			n.Hedge(delta, &row.View)
			for i := range dst {
				dst[i] += row.Written * delta[i]
			}
		}
	}
}

// cautious leans on the net holding and on the P&L so far.
type cautious struct{ strategy.BlackScholes }

func (cautious) HedgeBook(dst []float64, now *strategy.BookView) {
	netDelta{}.HedgeBook(dst, now)
	for i := range dst {
		dst[i] = (dst[i]+now.Holding[i])/2 + math.Tanh(now.PnL[i])
	}
}

func gbmStudy(paths int64, book ...option.Position) sim.Study {
	return sim.Study{Market: market.GBM{Spot: 100, Vol: 0.2}, Book: book, Strategies: named(strategy.BlackScholes{}), Paths: paths, Seed: 1}
}

func TestAWholeBookHedgeOfTheRowsDeltasIsTheRowsHedge(t *testing.T) {
	type wrap func(strategy.Strategy) strategy.Strategy
	for name, c := range map[string]struct {
		book option.Book
		wrap wrap
	}{
		"bare": {everyPayoff, func(s strategy.Strategy) strategy.Strategy { return s }},
		"vol":  {everyPayoff, func(s strategy.Strategy) strategy.Strategy { return strategy.AtVol{Vol: 0.4, Strategy: s} }},
		"every, implied": {
			option.Book{position(option.Straddle, 100, 7, -2)},
			func(s strategy.Strategy) strategy.Strategy {
				return strategy.Every{Steps: 3, Strategy: strategy.AtImplied{Strategy: s}}
			},
		},
		"band, knocked out": {
			option.Book{withBarrier(position(option.Put, 100, 7, 5), option.KnockOut, 98)},
			func(s strategy.Strategy) strategy.Strategy { return &strategy.Band{Width: 0.1, Strategy: s} },
		},
	} {
		study := loadedStudy(market.GBM{Spot: 100, Vol: 0.2}, c.book)
		study.Paths, study.Ticket, study.Strategies = 100, 0, named(c.wrap(netDelta{}), c.wrap(strategy.BlackScholes{}))
		all := losses(t, study)
		allNear(t, name, all[0], all[1], 1e-9)
	}
}

func TestEveryClosesTheHedgeOfARowThatExpiresBetweenTrades(t *testing.T) {
	study := gbmStudy(1, position(option.Call, 50, 2, -1), position(option.Call, 50, 6, -2))
	study.Strategies = named(strategy.Every{Steps: 5, Strategy: netDelta{}})
	var holdings []float64
	for _, e := range traceOf(t, study, 0)[0] {
		holdings = append(holdings, e.Holding)
	}
	allNear(t, "holding", holdings, []float64{3, 3, 2, 2, 2, 2, 0}, 1e-7)
}

type bookFunc func(dst []float64, now *strategy.BookView)

func (bookFunc) Hedge(dst []float64, _ *strategy.View)             { clear(dst) }
func (f bookFunc) HedgeBook(dst []float64, now *strategy.BookView) { f(dst, now) }

func TestAWholeBookHedgeSeesItsGainsLessFeesAndPayoffs(t *testing.T) {
	var seen []float64
	study := sim.Study{
		Market: scripted{}, Book: option.Book{position(option.Call, 100, 1, -2), position(option.Put, 90, 3, -1)}, Paths: 1, Cost: 0.01,
		Strategies: named(bookFunc(func(dst []float64, now *strategy.BookView) { dst[0], seen = 3, append(seen, now.PnL[0]) })),
	}
	losses(t, study)
	first, second := scriptedPrice(0, 1)-100, scriptedPrice(0, 2)-100
	allNear(t, "P&L", seen, []float64{0, 3*first - 3 - 2*first, 3*second - 3 - 2*first}, 1e-12)

	study.Strategies = named(bookFunc(func(_ []float64, now *strategy.BookView) { now.Err = errors.New("too hard") }))
	refuses(t, study, `strategy "a": too hard`)
}

func TestTicketsAndAnExtraHoldingAreSharedBySize(t *testing.T) {
	study := gbmStudy(600, position(option.Call, 100, 5, -3), position(option.Straddle, 101, 5, 1))
	plain := splitOf(t, study, 0, []int{4})
	study.Strategies, study.Ticket = named(netDelta{Extra: 2}), 0.1
	prices, split := realPaths(t, study)[516], splitOf(t, study, 0, []int{4})
	extra := 6*0.1 - 2*(prices[5]-prices[0])
	allNear(t, "share", slices.Concat(split...), []float64{plain[0][0] + 0.75*extra, plain[1][0] + 0.25*extra}, 1e-10)
}

func TestHoldingsAtALateDateAreThoseOfAShorterOption(t *testing.T) {
	prices := []float64{94, 99, 100, 104}
	band := strategy.Band{Width: 0.1, Strategy: netDelta{}}
	for _, p := range []option.Position{
		position(option.Straddle, 101, 9, -2), position(option.LookbackCall, 100, 9, 2),
		withBarrier(position(option.Call, 97, 9, -2), option.KnockOut, 96),
	} {
		study := gbmStudy(1, p)
		study.Strategies = named(band, strategy.BlackScholes{})
		low, high, err := simulation(t, study).Holdings(0, 6, prices)
		if err != nil {
			t.Fatal(err)
		}
		for i, price := range prices {
			want, width := 0.0, 0.0
			for _, leg := range p.Legs() {
				if s := see(leg, []float64{100, price}, 0); !s.touched {
					delta := []float64{0}
					strategy.BlackScholes{Vol: 0.2}.Hedge(delta, &strategy.View{
						Terms: strategy.Terms{Payoff: leg.Payoff, Strike: leg.Strike, Barrier: leg.Barrier, Discount: 1, StepsLeft: 3, StepYears: 1.0 / 252},
						Spot:  []float64{price}, Extreme: []float64{s.extreme},
					})
					want, width = want-p.Quantity*delta[0], width+0.2
				}
			}
			allNear(t, p.Kind(), []float64{low[i], high[i]}, []float64{want - width, want + width}, 1e-9)
		}
	}
}

func TestAWholeBookHedgeIsNotAskedAboutAnotherBook(t *testing.T) {
	study := gbmStudy(1, position(option.Call, 100, 9, -1))
	study.Strategies = named(netDelta{}, strategy.BlackScholes{})
	s, other := simulation(t, study), option.Book{position(option.Call, 50, 9, -1)}
	if _, _, err := s.Opening(0, other, []float64{100}); err == nil {
		t.Error("got a holding")
	}
	low, _, err := s.Opening(1, other, []float64{100})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "delta deep in the money", low[0], 1, 1e-7)
}
