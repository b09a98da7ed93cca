package forecast

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// wandering is a history whose volatility, implied volatility and level all move widely.
func wandering(rows int, implied bool) market.History {
	r, h := rand.New(rand.NewPCG(3, 4)), market.History{Prices: []float64{40}, Lookback: 40}
	for row := 1; row < rows; row++ {
		vol := 0.012 * math.Exp(0.7*math.Sin(float64(row)/37))
		h.Prices = append(h.Prices, h.Prices[row-1]*math.Exp(0.3*math.Cos(float64(row)/200)/200+vol*r.NormFloat64()*math.Sqrt(r.ExpFloat64())))
	}
	for row := 0; implied && row < rows; row++ {
		h.Implied = append(h.Implied, 0.2*math.Exp(0.5*math.Sin(float64(row)/23)))
	}
	return h
}

func studyOf(t *testing.T, h market.History, book option.Book, hedge strategy.Strategy) sim.Study {
	t.Helper()
	h.Stride = book.Steps()
	return sim.Study{Market: must(market.NewReplay(t.Context(), h)), Book: book, Strategies: []strategy.Named{{Name: "hedge", Strategy: hedge}}, Seed: 1}
}

func sold(payoff option.Payoff, strike float64) option.Book {
	return option.Written(option.Option{Payoff: payoff, Strike: strike, Steps: 3})
}

func seenIn(t *testing.T, study sim.Study) Seen {
	t.Helper()
	seen := Seen{Costs: make([][]float64, len(study.Strategies)), Rounding: 1e-9}
	err := sim.Run(t.Context(), study, func(b *sim.Block) error {
		seen.Premiums = append(seen.Premiums, b.Premium...)
		for i, o := range b.Outcomes {
			seen.Costs[i] = append(seen.Costs[i], o.Cost...)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return seen
}

func forecastOf(t *testing.T, study sim.Study, seen Seen) []Quantiles {
	t.Helper()
	return must(CostQuantiles(t.Context(), study, []float64{0.95}, seen, func(float64) {}))
}

// twin simulates one window in the ordinary additive market, started at the real price
// under absolute changes, and returns the costs above the 90% quantile, the worst first.
func twin(t *testing.T, study sim.Study, window int, paths int64) []float64 {
	t.Helper()
	replay := study.Market.(*market.Replay)
	h, spot := replay.History(), 100.0
	row, _ := replay.Start(int64(window))
	sigma, nu := 100*replay.Vol(row), 3.0
	if h.Changes == market.Absolute {
		spot, sigma = h.Prices[row], replay.Vol(row)
	}
	if h.FitNu {
		nu = windowsOf(must(sim.New(study)))[window].nu
	}
	if h.Implied != nil {
		study.ImpliedVol = h.Implied[row]
	}
	if study.Strategies[0].Strategy == bandAround(refittedAged{}) {
		study.Strategies = []strategy.Named{{Name: "frozen", Strategy: bandAround(aged{float64(row / 200)})}}
	}
	study.Book = slices.Clone(study.Book)
	for i := range study.Book {
		if p := &study.Book[i]; p.Payoff != option.Stock {
			p.Strike += spot - 100
			if p.Barrier.Kind != option.NoBarrier {
				p.Barrier.Level += spot - 100
			}
		}
	}
	study.Market, study.Paths, study.Premium = market.StudentT{Spot: spot, Sigma: sigma, Nu: nu}, paths, new(0.0)
	if math.IsInf(study.ModelNu, 1) {
		study.Market = market.Gaussian{Spot: spot, Sigma: sigma}
	}
	costs := seenIn(t, study).Costs[0]
	floor := slices.Sorted(slices.Values(costs[:4000]))[3200]
	worst := slices.DeleteFunc(costs, func(cost float64) bool { return cost <= floor })
	slices.Sort(worst)
	slices.Reverse(worst)
	return append(worst, slices.Repeat([]float64{floor}, max(0, int(paths/10)-len(worst)))...)
}

// aged holds more in each later stretch of the history, for the book as a whole.
type aged struct{ units float64 }

func (aged) Hedge(dst []float64, _ *strategy.View) { clear(dst) }

func (a aged) HedgeBook(dst []float64, _ *strategy.BookView) {
	for i := range dst {
		dst[i] = a.units
	}
}

type refittedAged struct{ aged }

func (refittedAged) AsOf(row int) (int, strategy.Strategy) {
	return row / 200, aged{float64(row / 200)}
}

func bandAround(s strategy.Strategy) strategy.Strategy { return strategy.Band{Width: 0.3, Strategy: s} }

func twinCases(t *testing.T) map[string]sim.Study {
	t.Helper()
	plain, implied, delta := wandering(640, false), wandering(640, true), strategy.BlackScholes{}
	fitted, absolute, everything := plain, plain, implied
	fitted.FitNu, absolute.Changes, everything.FitNu, everything.Changes = true, market.Absolute, true, market.Absolute
	with := func(study sim.Study, change func(*sim.Study)) sim.Study { change(&study); return study }
	barrier := sold(option.Call, 100)
	barrier[0].Barrier = option.Barrier{Kind: option.KnockOut, Level: 103}
	covered := append(sold(option.Call, 101), option.Position{Option: option.Option{Payoff: option.Stock}, Quantity: 1})
	return map[string]sim.Study{
		"scaled straddle":  studyOf(t, absolute, sold(option.Straddle, 100), strategy.StudentT{}),
		"scaled lookback":  studyOf(t, plain, sold(option.LookbackPut, 100), strategy.Unhedged{}),
		"scaled digital":   studyOf(t, fitted, sold(option.DigitalPut, 100), strategy.Gaussian{}),
		"digital and call": studyOf(t, plain, append(sold(option.DigitalCall, 100), sold(option.Call, 100)...), strategy.Gaussian{}),
		"ticket":           with(studyOf(t, plain, sold(option.Call, 100), strategy.Gaussian{}), func(s *sim.Study) { s.Ticket = 0.2 }),
		"dividend":         with(studyOf(t, absolute, sold(option.Put, 100), strategy.Unhedged{}), func(s *sim.Study) { s.Dividend = 0.5 }),
		"barrier":          studyOf(t, plain, barrier, strategy.Unhedged{}),
		"mostly worthless": studyOf(t, plain, sold(option.Call, 103), strategy.Unhedged{}),
		"covered call":     with(studyOf(t, absolute, covered, strategy.Unhedged{}), func(s *sim.Study) { s.Rate = 0.5 }),
		"asian":            with(studyOf(t, absolute, sold(option.AsianCall, 100), delta), func(s *sim.Study) { s.ModelNu = math.Inf(1) }),
		"fitted ν":         with(studyOf(t, fitted, sold(option.Call, 102), strategy.StudentT{}), func(s *sim.Study) { s.Cost = 0.001 }),
		"implied series":   studyOf(t, implied, sold(option.Straddle, 100), strategy.AtImplied{Strategy: delta}),
		"implied constant": with(studyOf(t, plain, sold(option.Put, 99), strategy.AtImplied{Strategy: delta}), func(s *sim.Study) { s.ImpliedVol = 0.6 }),
		"marked early":     with(studyOf(t, implied, sold(option.Put, 100), strategy.Gaussian{}), func(s *sim.Study) { s.Horizon = 2 }),
		"refitted book":    studyOf(t, fitted, sold(option.Call, 100), bandAround(refittedAged{})),
		"everything": with(studyOf(t, everything, sold(option.Put, 99.5), strategy.AtImplied{Strategy: delta}),
			func(s *sim.Study) { s.Cost, s.Rate, s.Dividend = 0.005, 0.3, 0.1 }),
	}
}

func TestForecastsMatchEachWindowSimulatedAlone(t *testing.T) {
	const paths, beyond = 60_000, 3000
	for name, study := range property.Named(twinCases(t), "fitted ν") {
		// Costs of minus infinity are near no forecast, so this tests the survey.
		seen := seenIn(t, study)
		seen.Costs[0] = slices.Repeat([]float64{math.Inf(-1)}, len(seen.Premiums))
		q := forecastOf(t, study, seen)[0]
		study.Seed++
		for w := 3; w < len(q.Costs); w += 23 {
			worst := twin(t, study, w, paths)
			// Four standard errors of the two simulations together, in ranks.
			const ranks = 360
			if got := q.Costs[w]; got > worst[beyond-ranks]+1e-9 || got < worst[beyond+ranks]-1e-9 {
				t.Errorf("%s, window %d: VaR %v, want %v", name, w, got, worst[beyond])
			}
			var excess, squares float64
			for _, cost := range worst[:beyond] {
				excess, squares = excess+cost-worst[beyond], squares+(cost-worst[beyond])*(cost-worst[beyond])
			}
			if want := worst[beyond] + excess/beyond; math.Abs(q.Shortfalls[w]-want) > 4*math.Sqrt(3*squares)/beyond+1e-9 {
				t.Errorf("%s, window %d: ES %v, want %v", name, w, q.Shortfalls[w], want)
			}
		}
	}
}

func TestCloseCallsFallAsInAMillionPaths(t *testing.T) {
	property.SkipUnlessLong(t, "simulates a million paths for each close call")
	cases := twinCases(t)
	for _, name := range []string{"fitted ν", "everything"} {
		study, beyond := cases[name], Paths/20
		seen, want := seenIn(t, study), map[int]bool{}
		// Each of these costs lies a twentieth of a standard error from the VaR of the same million paths.
		for w, rank := range map[int]int{5: beyond - 10, 77: beyond + 10, 150: beyond - 10} {
			seen.Costs[0][w], want[w] = twin(t, study, w, Paths)[rank], rank < beyond
		}
		q := forecastOf(t, study, seen)[0]
		for w, breached := range want {
			if seen.Costs[0][w] > q.Costs[w] != breached {
				t.Errorf("%s, window %d: cost %v against a VaR of %v", name, w, seen.Costs[0][w], q.Costs[w])
			}
		}
	}
}

func TestAnUnhedgedCallHasItsClosedForm(t *testing.T) {
	// One step of a Student-t law with ν = 3 and σ = 1 has its 95% quantile at q, and a mean of
	// 20 / (π (1 + q²)) beyond it.
	const q = 1.3587150125838552
	study := studyOf(t, wandering(2000, false), option.Written(option.Option{Strike: 100.1, Steps: 1}), strategy.Unhedged{})
	seen, replay := seenIn(t, study), study.Market.(*market.Replay)
	got := forecastOf(t, study, seen)[0]
	for w, cost := range seen.Costs[0] {
		sigma := 100 * replay.Vol(40+w)
		valueAtRisk, shortfall := sigma*q-0.1, sigma*20/(math.Pi*(1+q*q))-0.1
		// A million paths place that quantile within 0.0027 σ, as a standard error.
		if math.Abs(cost-valueAtRisk) > 4*0.0027*sigma && cost > valueAtRisk != (cost > got.Costs[w]) {
			t.Errorf("window %d: cost %v, VaR %v, want %v", w, cost, got.Costs[w], valueAtRisk)
		}
		if math.Abs(got.Shortfalls[w]/shortfall-1) > 0.02 {
			t.Errorf("window %d: ES %v, want %v", w, got.Shortfalls[w], shortfall)
		}
	}
}

func TestAStillHistoryIsForecastToTheLastDigit(t *testing.T) {
	for _, changes := range []market.Changes{market.Relative, market.Absolute} {
		for _, payoff := range []option.Payoff{option.Call, option.DigitalPut, option.AsianPut} {
			for _, rate := range []float64{0, 0.05} {
				h := market.History{Prices: slices.Repeat([]float64{42}, 30), Lookback: 10, Changes: changes}
				study := studyOf(t, h, sold(payoff, 100), strategy.WhalleyWilmott{Aversion: 1})
				study.Cost, study.Rate = 0.001, rate
				seen := seenIn(t, study)
				if got := forecastOf(t, study, seen)[0].Costs; math.Abs(got[0]-seen.Costs[0][0]) > 1e-12 {
					t.Errorf("%s %v at rate %v: got %v, want %v", changes, payoff, rate, got, seen.Costs[0])
				}
			}
		}
	}
}

func TestCostsThatTieWithTheirVaRAreNoBreach(t *testing.T) {
	// A spread pays its cap so often that this is its VaR, where σ is high enough.
	book := append(sold(option.Call, 100), option.Position{Option: option.Option{Strike: 101.5, Steps: 3}, Quantity: 1})
	study := studyOf(t, wandering(3000, false), book, strategy.Unhedged{})
	seen := seenIn(t, study)
	q, capped := forecastOf(t, study, seen)[0], 0
	for w, cost := range seen.Costs[0] {
		// The 95% quantile of three steps is below 3 σ and above 2 σ.
		if sigma := 100 * study.Market.(*market.Replay).Vol(40+3*w); sigma > 0.75 && cost > 1.4999 {
			capped++
			if cost > q.Costs[w]+seen.Rounding {
				t.Errorf("window %d: cost %v, VaR %v", w, cost, q.Costs[w])
			}
		}
	}
	if capped < 50 || !q.Tied {
		t.Errorf("%d windows paid the cap, and Tied is %v", capped, q.Tied)
	}
}

func TestAStrategyIsToldTheNuThatItSawInTheReplay(t *testing.T) {
	study := studyOf(t, wandering(100, false), sold(option.Call, 100), strategy.StudentT{})
	study.ModelNu = math.Inf(1)
	study.Strategies = append(study.Strategies, strategy.Named{Name: "three", Strategy: strategy.StudentT{Nu: 3}})
	if q := forecastOf(t, study, seenIn(t, study)); !slices.Equal(q[0].Costs, q[1].Costs) {
		t.Errorf("got %v and %v", q[0].Costs[0], q[1].Costs[0])
	}
}

func TestWorkersDoNotChangeAForecast(t *testing.T) {
	study := twinCases(t)["fitted ν"]
	study.Workers = 1
	seen := seenIn(t, study)
	seen.Costs[0][9] = forecastOf(t, study, seen)[0].Costs[9]
	want := forecastOf(t, study, seen)
	study.Workers = 5
	if !reflect.DeepEqual(forecastOf(t, study, seen), want) {
		t.Error("five workers differ from one")
	}
}

func TestAWeightedQuantileMatchesASort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		all := worstCosts{floor: math.Inf(-1)}
		for range 1 + r.IntN(40) {
			all.draws = append(all.draws, draw{float64(r.IntN(12)), float64(1+r.IntN(4)) / 4})
		}
		weight, want := float64(r.IntN(80))/4, math.Inf(1)
		for _, candidate := range all.draws {
			above := 0.0
			for _, d := range all.draws {
				if d.cost > candidate.cost {
					above += d.weight
				}
			}
			if above <= weight {
				want = min(want, candidate.cost)
			}
		}
		if got := all.at(weight); got != want {
			t.Fatalf("%v above %v: got %v, want %v", weight, all.draws, got, want)
		}
	}
}

func TestTheWorkOnALongHistoryIsBounded(t *testing.T) {
	r, windows := rand.New(rand.NewPCG(1, 2)), make([]window, 20_000)
	for i := range windows {
		windows[i].start = start{sigma: 1 + r.Float64(), implied: 1 + r.Float64()}
	}
	for name, c := range map[string]struct {
		cost    func(start) float64
		trusted bool
	}{
		"smooth": {func(s start) float64 { return math.Hypot(s.sigma, s.implied) }, true},
		"rough":  {func(s start) float64 { return math.Sin(1e6 * s.sigma) }, false},
	} {
		s := surface{nodes: map[start][]figures{}, most: 300, simulate: func(starts []start) (all [][]figures, _ error) {
			for _, from := range starts {
				cost := c.cost(from)
				all = append(all, []figures{{cost, cost - 0.003, cost + 0.003, cost + 1, 0.01}})
			}
			return all, nil
		}}
		emitted, allTrusted := 0, true
		err := s.cover(windows, func(w window, all []figures, trusted bool) {
			emitted, allTrusted = emitted+1, allTrusted && trusted
			if want := c.cost(w.start); trusted && (want < all[0][low] || want > all[0][high]) {
				t.Fatalf("%s: got %v, want %v", name, all, want)
			}
		})
		if err != nil || emitted != len(windows) || allTrusted != c.trusted || len(s.nodes) > 2*s.most {
			t.Errorf("%s: %d windows from %d nodes, trusted %v, error %v", name, emitted, len(s.nodes), allTrusted, err)
		}
	}
}
