package sim_test

import (
	"math"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// traceOf follows the first strategy on paths of the first block.
func traceOf(t *testing.T, study sim.Study, lanes ...int) [][]sim.Entry {
	t.Helper()
	entries, err := simulation(t, study).NewWorker().Trace(t.Context(), 0, 0, lanes)
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func firstLanes(n int) []int {
	lanes := make([]int, n)
	for i := range lanes {
		lanes[i] = i
	}
	return lanes
}

func wavyImplied(rows int) []float64 {
	implied := make([]float64, rows)
	for i := range implied {
		implied[i] = 0.2 + 0.03*math.Sin(float64(i))
	}
	return implied
}

func TestALedgerAddsUpDateByDateAndToTheLoss(t *testing.T) {
	history := wavy(60)
	for _, horizon := range []int{0, 6} {
		study := loadedStudy(replayOf(t, market.History{Prices: history, Implied: wavyImplied(60), Lookback: 20, Changes: market.Absolute}), everyPayoff)
		study.ImpliedVol, study.Horizon, study.Book = 0, horizon, everyPayoff[:8]
		all, lanes := losses(t, study)[0], []int{0, 17}
		for i, entries := range traceOf(t, study, lanes...) {
			total, before := 0.0, sim.Entry{Mark: entries[0].Mark}
			for step, e := range entries {
				discount := math.Exp(-study.Rate * float64(step) / 252)
				move := discount * (e.Price*math.Exp(study.Dividend/252) - before.Price*math.Exp(study.Rate/252))
				fee := 0.0
				if e.Trade != 0 {
					fee = discount * (study.Cost*math.Abs(e.Trade)*e.Price + study.Ticket)
				}
				allNear(t, "entry", []float64{float64(e.Row), e.Price, e.Trade, e.Fee, e.PnL}, []float64{
					float64(20 + lanes[i] + step), history[e.Row], e.Holding - before.Holding, fee,
					before.Holding*move - fee - (e.Mark - before.Mark),
				}, 1e-10)
				total, before = total+e.PnL, e
			}
			near(t, "total", total, -all[lanes[i]], 1e-10)
		}
	}
}

func TestThePartsOfACallAreTheTextbookOnes(t *testing.T) {
	const steps, dt, rate, dividend = 30, 1.0 / 252, 0.1, 0.2
	implied := wavyImplied(60)
	study := sim.Study{
		Market: replayOf(t, market.History{Prices: wavy(60), Implied: implied, Lookback: 20}), Rate: rate, Dividend: dividend,
		Book: option.Book{position(option.Call, 101, steps, -2)}, Strategies: named(strategy.AtImplied{Strategy: strategy.BlackScholes{}}),
	}
	entries := traceOf(t, study, 0)[0]
	for step, e := range entries[1:20] {
		was, vol := entries[step], implied[20+step]
		value := func(price, vol float64, step int) float64 {
			return 2 * math.Exp(-rate*dt*float64(step)) * merton73(price, 101, vol, rate, dividend, dt*float64(steps-step))
		}
		gamma := (value(was.Price+0.01, vol, step) - 2*value(was.Price, vol, step) + value(was.Price-0.01, vol, step)) / 1e-4
		move := e.Price*math.Exp((dividend-rate)*dt) - was.Price
		mark := value(e.Price, implied[21+step], step+1)
		allNear(t, "parts", []float64{e.Mark, e.DeltaPnL, e.GammaPnL, e.ThetaPnL, e.VegaPnL}, []float64{
			mark, 0, -gamma * move * move / 2, gamma * was.Price * was.Price * vol * vol * dt / 2, value(e.Price, vol, step+1) - mark,
		}, 1e-5)
	}
}

// merton73 is the price of a call on a stock that pays a continuous dividend.
func merton73(spot, strike, vol, rate, dividend, years float64) float64 {
	spread := vol * math.Sqrt(years)
	d := (math.Log(spot/strike) + (rate-dividend)*years) / spread
	return spot*math.Exp(-dividend*years)*math.Erfc(-(d+spread/2)/math.Sqrt2)/2 - strike*math.Exp(-rate*years)*math.Erfc(-(d-spread/2)/math.Sqrt2)/2
}

func TestLittleIsLeftUnexplainedUnderEveryRule(t *testing.T) {
	for name, c := range map[string]struct {
		market market.Market
		p      option.Position
	}{
		"additive": {market.Gaussian{Spot: 100, Sigma: 1}, position(option.Straddle, 100, 60, -1)},
		"digital":  {market.GBM{Spot: 100, Vol: 0.2}, position(option.DigitalPut, 104, 60, 10)},
		"asian":    {market.GBM{Spot: 100, Vol: 0.2}, position(option.AsianCall, 100, 60, -1)},
		"barrier":  {market.GBM{Spot: 100, Vol: 0.2}, withBarrier(position(option.Call, 100, 60, -1), option.KnockOut, 85)},
		"stock":    {market.GBM{Spot: 100, Vol: 0.2}, position(option.Stock, 0, 60, 3)},
	} {
		study := sim.Study{Market: c.market, Book: option.Book{c.p}, Strategies: named(strategy.Unhedged{}), Paths: 8, Rate: 0.05, Dividend: 0.1, Horizon: 10}
		var other, curved, vega float64
		for _, entries := range traceOf(t, study, firstLanes(8)...) {
			for _, e := range entries {
				other, curved, vega = other+math.Abs(e.OtherPnL), curved+math.Abs(e.GammaPnL)+math.Abs(e.ThetaPnL), vega+math.Abs(e.VegaPnL)
			}
		}
		if other > 0.2*curved+1e-10 || vega != 0 {
			t.Errorf("%s: %v is unexplained and %v put down to vega, against %v from gamma and theta", name, other, vega, curved)
		}
	}
}

func TestLaterRowsChangeNoEarlierEntry(t *testing.T) {
	const rows, lastKept = 44, 32
	prices, implied := wavy(rows), wavyImplied(rows)
	for row := lastKept + 1; row < rows; row++ {
		prices[row] *= 1.05 + 0.02*math.Cos(float64(row))
		implied[row] *= 1.5
	}
	for _, changes := range []market.Changes{market.Relative, market.Absolute} {
		for _, hedge := range []strategy.Strategy{
			nosy, cautious{}, strategy.Leland{}, strategy.AtImplied{Strategy: strategy.WhalleyWilmott{Aversion: 1}}, peeker{t},
		} {
			ledger := func(prices, implied []float64) [][]sim.Entry {
				study := loadedStudy(replayOf(t, market.History{Prices: prices, Implied: implied, Lookback: 20, Changes: changes}), everyPayoff)
				study.Strategies, study.ImpliedVol = named(hedge), 0
				return traceOf(t, study, 5, 8, 11, 12, 13, 15)
			}
			after, moved := ledger(prices, implied), false
			for window, entries := range ledger(wavy(rows), wavyImplied(rows)) {
				for step, e := range entries {
					if moved = moved || e != after[window][step]; e != after[window][step] && e.Row <= lastKept {
						t.Fatalf("%s, %T: row %d saw the future", changes, hedge, e.Row)
					}
				}
			}
			if !moved {
				t.Error("the changed rows moved no entry at all")
			}
		}
	}
}

// peeker fails if it could reslice its way to another window.
type peeker struct{ t *testing.T }

func (p peeker) Hedge(dst []float64, now *strategy.View) {
	if max(cap(dst), cap(now.Spot), cap(now.Sigma), cap(now.Holding), cap(now.Implied), cap(now.Mean), cap(now.Extreme), cap(now.Touched)) > 1 {
		p.t.Error("a replay showed several windows at once")
	}
	dst[0] = float64(now.Row) * now.Implied[0]
}

func (p peeker) HedgeBook(dst []float64, now *strategy.BookView) {
	if max(cap(now.Holding), cap(now.PnL)) > 1 {
		p.t.Error("a replay showed the cash of several windows at once")
	}
	for i := range now.Rows {
		p.Hedge(dst, &now.Rows[i].View)
	}
}
