package report_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
)

func sp500(t testing.TB) market.History {
	t.Helper()
	series, err := datasets.Read(t.Context(), datasets.Sample, datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return market.History{Prices: series.Values, Date: series.Date}
}

func replayStudy(t testing.TB, h market.History) sim.Study {
	t.Helper()
	replay, err := market.NewReplay(t.Context(), h)
	if err != nil {
		t.Fatal(err)
	}
	return sim.Study{Market: replay, Book: written(option.Call, 100, 7), Strategies: threeHedges, Seed: 1}
}

func TestBacktestOfTheSample(t *testing.T) {
	for hedge, c := range []struct {
		nu       float64
		breaches float64
		zone     string
	}{{3, 5, "green"}, {math.Inf(1), 39, "red"}} {
		study := replayStudy(t, sp500(t))
		study.ModelNu, study.Strategies = c.nu, threeHedges[hedge:hedge+1]
		b := run(t, study, report.Options{Levels: []float64{0.99}, Backtest: true}).Strategies[0].Tail[0].Backtest
		// Noise in the forecast can move one window across it.
		near(t, "breaches", float64(b.Breaches), c.breaches, 1)
		if b.Windows != 693 || b.Zone != c.zone || b.Forecasts != nil {
			t.Errorf("got %+v", b)
		}
	}
}

func TestAForecastIsTheModelsVaRAtItsWindowsSigma(t *testing.T) {
	h := sp500(t)
	h.Prices, h.Lookback, h.Changes = h.Prices[2000:2400], 20, market.Absolute
	h.Date = nil
	study := replayStudy(t, h)
	study.Book, study.Strategies, study.Cost = written(option.Put, 80, 2), threeHedges[:1], 0.002
	forecasts := run(t, study, report.Options{Backtest: true, Detail: true}).Strategies[0].Tail[0].Backtest.Forecasts
	for _, window := range []int{0, 57, 98, 170} {
		row, squares := 20+2*window, 0.0
		for i := row - 19; i <= row; i++ {
			squares += (h.Prices[i] - h.Prices[i-1]) * (h.Prices[i] - h.Prices[i-1])
		}
		// Starting at the real price puts the fees on it, as the replay does.
		direct := study
		direct.Market = market.StudentT{Spot: h.Prices[row], Sigma: math.Sqrt(squares / 20), Nu: 3}
		direct.Book, direct.Paths, direct.Seed = written(option.Put, h.Prices[row]-20, 2), 400_000, 9
		within(t, "forecast", run(t, direct, report.Options{}).Strategies[0].Tail[0].ValueAtRisk, forecasts[window].ValueAtRisk, 0)
	}
}

func TestScaledAndInterpolatedForecastsHaveTheSameBreaches(t *testing.T) {
	for _, payoff := range property.First(1, []option.Payoff{option.Put, option.DigitalCall}) {
		study := replayStudy(t, sp500(t))
		study.Book, study.Strategies = written(payoff, 100, 2), threeHedges[:1]
		breaches := func() []string {
			return run(t, study, report.Options{Backtest: true}).Strategies[0].Tail[0].Backtest.BreachDates
		}
		scaled := breaches()
		study.Cost = 1e-300
		if interpolated := breaches(); len(scaled) < 50 || !slices.Equal(scaled, interpolated) {
			t.Errorf("%v: got %v, want %v", payoff, interpolated, scaled)
		}
	}
}

func TestABreachFallsOnTheWindowOfTheJump(t *testing.T) {
	prices := make([]float64, 60)
	for i := range prices {
		prices[i] = 100 + 0.1*float64(i%2)
		if i > 40 {
			prices[i] += 30
		}
	}
	study := replayStudy(t, market.History{Prices: prices, Lookback: 10})
	study.Book, study.Strategies = written(option.Call, 100, 5), threeHedges[2:]
	s := run(t, study, report.Options{Backtest: true, Detail: true}).Strategies[0]
	for _, f := range s.Tail[0].Backtest.Forecasts {
		if f.Breached != (f.Start == "40") {
			t.Errorf("got %+v", f)
		}
	}
	if len(s.WorstWindows) != 5 || s.WorstWindows[0].Loss != s.Worst || s.WorstWindows[4].Start < "36" || s.WorstWindows[4].Start > "40" {
		t.Errorf("got worst windows %v", s.WorstWindows)
	}
}

func TestADigitalPaidInFullIsNoBreach(t *testing.T) {
	study := replayStudy(t, sp500(t))
	study.Book, study.Strategies = written(option.DigitalCall, 100.2, 2), threeHedges[2:]
	r := run(t, study, report.Options{Backtest: true})
	if b := r.Strategies[0].Tail[0].Backtest; b.Breaches != 0 || !warns(r, "a tie is no breach") {
		t.Errorf("got %+v with warnings %q", b, r.Warnings)
	}
}

func TestAStillHistoryCostsNothing(t *testing.T) {
	prices := make([]float64, 300)
	for i := range prices {
		prices[i] = 42
	}
	r := run(t, replayStudy(t, market.History{Prices: prices}), report.Options{Backtest: true})
	for _, s := range r.Strategies {
		if s.Worst != 0 || s.Mean.Value != 0 || r.Premium != 0 || s.Tail[0].Backtest.Breaches != 0 {
			t.Errorf("got %+v", s)
		}
	}
}

func TestRescalingPricesLeavesARelativeReplayUnchanged(t *testing.T) {
	prices := sp500(t).Prices
	property.Check(t, func(rt *rapid.T) {
		from, scale := rapid.IntRange(0, 4900).Draw(rt, "from"), math.Pow(10, rapid.Float64Range(-8, 8).Draw(rt, "log scale"))
		h := market.History{Prices: prices[from : from+150], Lookback: 30, VolModel: rapid.SampledFrom([]market.VolModel{market.Rolling, market.EWMA}).Draw(rt, "model")}
		resultOf := func() report.Strategy {
			study := replayStudy(t, h)
			study.Cost = 0.001
			return run(t, study, report.Options{}).Strategies[0]
		}
		want := resultOf()
		h.Prices = nil
		for _, price := range prices[from : from+150] {
			h.Prices = append(h.Prices, scale*price)
		}
		got := resultOf()
		near(t, "variance", got.SampleVariance, want.SampleVariance, 1e-6)
		near(t, "ES", got.Tail[0].ExpectedShortfall.Value, want.Tail[0].ExpectedShortfall.Value, 1e-6)
	})
}
