package market_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/market"
)

// impliedFrom makes a series that tells its row, and has no value before first.
func impliedFrom(first, rows int) []float64 {
	implied := slices.Repeat([]float64{math.NaN()}, rows)
	for row := first; row < rows; row++ {
		implied[row] = 0.1 + float64(row)/1e4
	}
	return implied
}

func TestWindowsWaitForTheStartAndTheImpliedSeries(t *testing.T) {
	const lookback, steps, stride = 30, 4, 3
	prices := clusteredPrices(t, 2000)
	h := market.History{Prices: prices, Date: day, Lookback: lookback, VolModel: market.EWMA, FitNu: true}
	plain := newReplay(t, h)
	all := draw(t, plain, daily(steps), 0)
	for _, c := range []struct{ start, quoted, first int }{{0, 0, lookback}, {10, 5, lookback}, {101, 50, 101}, {50, 200, 200}, {1995, 0, 1995}} {
		implied := impliedFrom(c.quoted, len(prices))
		h.Start, h.Implied, h.Stride = c.start, implied, stride
		for _, replay := range []*market.Replay{newReplay(t, h), plain.WithStart(c.start).WithImplied(implied).WithStride(stride)} {
			p := draw(t, replay, daily(steps), 0)
			if want := (len(prices)-1-steps-c.first)/stride + 1; len(p.price[0]) != want {
				t.Fatalf("%+v: %d windows, want %d", c, len(p.price[0]), want)
			}
			for window := range p.price[0] {
				start := c.first + stride*window
				if row, date := replay.Start(int64(window)); row != start || date != day(start) {
					t.Fatalf("%+v: window %d starts at %d, %q", c, window, row, date)
				}
				for k := range steps + 1 {
					same := start - lookback
					if p.row[k][window] != start+k || p.implied[k][window] != implied[start+k] || p.price[k][window] != all.price[k][same] ||
						p.sigma[k][window] != all.sigma[k][same] || p.nu[k][window] != all.nu[k][same] {
						t.Fatalf("%+v: step %d of the window from row %d has changed", c, k, start)
					}
				}
			}
		}
	}
}

func TestWindowsThatCannotStartSayWhy(t *testing.T) {
	replay := newReplay(t, market.History{Prices: clusteredPrices(t, 100), Date: day, Lookback: 10})
	with := func(row int, v float64) *market.Replay {
		implied := impliedFrom(20, 100)
		implied[row] = v
		return replay.WithImplied(implied)
	}
	for words, r := range map[string]*market.Replay{
		"start is too late: the last window of 5 steps starts on day 94": replay.WithStart(95),
		"start row -1":               replay.WithStart(-1),
		"has no value by the time":   replay.WithImplied(impliedFrom(95, 100)),
		"has no value":               replay.WithImplied(impliedFrom(100, 100)),
		"100 prices but 99 implied":  replay.WithImplied(impliedFrom(0, 99)),
		"volatility NaN on day 50":   with(50, math.NaN()),
		"volatility -0.01 on day 60": with(60, -0.01),
	} {
		_, err := r.Open(daily(5))
		wantError(t, err, words)
	}
}

func TestShocksAreChangesOverTheSigmaExpectedOfThem(t *testing.T) {
	const lookback, row = 20, 150
	prices := clusteredPrices(t, 200)
	for _, kind := range []market.Changes{market.Relative, market.Absolute} {
		replay, changes := newReplay(t, market.History{Prices: prices, Lookback: lookback, Changes: kind}), changesOf(prices, kind)
		shocks := replay.Shocks(row)
		if len(shocks) != row || replay.Shocks(lookback-1) != nil {
			t.Fatalf("%d shocks up to row %d, and %v before the lookback is over", len(shocks), row, replay.Shocks(lookback-1))
		}
		for i, shock := range shocks {
			end := max(i, lookback)
			wantClose(t, "shock", shock, changes[i]/rootMeanSquare(changes[end-lookback:end]), 1e-10)
		}
		wantClose(t, "vol", replay.Vol(row), rootMeanSquare(changes[row-lookback:row]), 1e-10)
		if rebased := open(t, replay, daily(1)).Rebased; rebased != (kind == market.Absolute) {
			t.Errorf("%s changes: rebased is %v", kind, rebased)
		}
	}
	still := newReplay(t, market.History{Prices: []float64{5, 5, 5, 6, 7}, Lookback: 2, Changes: market.Absolute})
	if shocks := still.Shocks(4); len(shocks) != 1 {
		t.Errorf("shocks %v, want only the one that had a σ", shocks)
	}
}

func TestNothingLaterReachesShocksOrTheImpliedVolatility(t *testing.T) {
	const lookback, start, steps = 40, 60, 3
	prices, implied := clusteredPrices(t, 300), impliedFrom(50, 300)
	for _, model := range []market.VolModel{market.Rolling, market.EWMA, market.GARCHVol} {
		replay := func(prices, implied []float64) *market.Replay {
			return newReplay(t, market.History{Prices: prices, Implied: implied, Lookback: lookback, Start: start, VolModel: model})
		}
		whole := replay(prices, implied)
		want := draw(t, whole, daily(steps), 0)
		for _, cut := range []int{lookback, start, lookback + 62, lookback + 63, 250} {
			future := sampleOf(70, 5, func(r *rand.Rand) float64 { return 1 + 50*r.Float64() })
			altered := replay(slices.Concat(prices[:cut+1], future), slices.Concat(implied[:cut+1], future))
			if !slices.Equal(altered.Shocks(cut), whole.Shocks(cut)) || altered.Vol(cut) != whole.Vol(cut) {
				t.Errorf("%s: rows after %d changed its shocks or its σ", model, cut)
			}
			got := draw(t, altered, daily(steps), 0)
			for k := range steps + 1 {
				known := max(cut-start-k+1, 0)
				if !slices.Equal(got.implied[k][:known], want.implied[k][:known]) || got.implied[k][known] == want.implied[k][known] {
					t.Errorf("%s: step %d does not see the implied volatility of its own row, cut at %d", model, k, cut)
				}
			}
		}
	}
}
