package report_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/strategy"
)

// recordOf forecasts a VaR of 1 and an ES of 2 on each of 503 days.
func recordOf(losses map[int]float64) report.Record {
	r := report.Record{Rounding: 1e-6}
	for day := range 503 {
		r.Dates, r.Losses = append(r.Dates, strconv.Itoa(day)), append(r.Losses, losses[day])
		r.ValueAtRisk, r.ExpectedShortfall = append(r.ValueAtRisk, 1), append(r.ExpectedShortfall, 2)
	}
	return r
}

func TestARecordIsJudgedByItsBreaches(t *testing.T) {
	record := recordOf(map[int]float64{3: 3, 10: 1, 11: 1 + 1e-7, 90: 1.5, 300: 5, 400: 2})
	b, err := record.Backtest(0.975)
	if err != nil || !slices.Equal(b.BreachDates, []string{"3", "90", "300", "400"}) || b.Expected != 12.575 || b.ShortfallP != nil {
		t.Fatalf("got %+v, %v", b, err)
	}
	near(t, "Z2", *b.ShortfallZ2, 1-11.5/2/12.575, 1e-12)
	record.ExpectedShortfall[90] = -1
	if b, err = record.Backtest(0.975); err != nil || b.ShortfallZ2 != nil {
		t.Errorf("a negative ES gave %+v, %v", b, err)
	}
	record.Losses[0] = math.NaN()
	_, err = record.Backtest(0.975)
	wantError(t, err, "finite")
	_, err = report.Record{Losses: []float64{1}}.Backtest(0.975)
	wantError(t, err, "a date and a forecast for each loss")
}

func TestAFlatStretchHasNoBreachThoughItsHedgePaysFees(t *testing.T) {
	study := replayStudy(t, market.History{Prices: slices.Repeat([]float64{50}, 300)})
	study.Cost, study.Strategies = 0.001, []strategy.Named{{Name: "band", Strategy: strategy.WhalleyWilmott{Aversion: 1}}}
	if s := run(t, study, report.Options{Backtest: true}).Strategies[0]; s.MeanFees == 0 || s.Tail[0].Backtest.Breaches != 0 {
		t.Errorf("got fees %v and %+v", s.MeanFees, s.Tail[0].Backtest)
	}
}

func TestAForecastAllowsForThePremiumTakenIn(t *testing.T) {
	h := sp500(t)
	h.Prices = h.Prices[:400]
	study := replayStudy(t, h)
	study.Book, study.Strategies = written(option.Call, 100, 1), threeHedges[2:]
	replay := withImplied(study.Market.(*market.Replay))
	study.Market = replay
	for w, f := range run(t, study, report.Options{Backtest: true, Detail: true}).Strategies[0].Tail[0].Backtest.Forecasts {
		sigma, premium := 100*replay.Vol(252+w), 100*math.Erf(replay.History().Implied[252+w]/math.Sqrt(252*8))
		// The 95% quantile of a Student-t shock with ν = 3, which a million paths place within 0.0027.
		near(t, "forecast", f.ValueAtRisk, 1.358715*sigma-premium, 4*0.0027*sigma)
	}
}

func TestAStrategyNeedsNoAnswerToAPriceBelowZero(t *testing.T) {
	h := sp500(t)
	h.Prices = h.Prices[:300]
	runWith := func(hedge strategy.Func) error {
		study := replayStudy(t, h)
		study.Strategies, study.ModelNu = []strategy.Named{{Name: "mine", Strategy: hedge}}, 2.2
		_, err := report.Run(t.Context(), study, report.Options{Backtest: true})
		return err
	}
	if err := runWith(func(s strategy.State) float64 { return math.Log(s.Spot / s.Strike) }); err != nil {
		t.Error(err)
	}
	wantError(t, runWith(func(s strategy.State) float64 { return math.Log(150 - s.Spot) }), "in the model market")
}

func TestTailsOfPlainLosses(t *testing.T) {
	losses := make([]float64, 1000)
	for i := range losses {
		losses[i] = float64(i * 37 % 1000)
	}
	given := slices.Clone(losses)
	tails, err := report.Tails(given, []float64{0.9}, 0)
	if err != nil || tails[0].ValueAtRisk.Value != 899 || tails[0].ExpectedShortfall.Value != 949.5 || !slices.Equal(given, losses) {
		t.Errorf("got %+v, %v", tails, err)
	}
}
