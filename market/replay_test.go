package market_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
)

func newReplay(t testing.TB, h market.History) *market.Replay {
	t.Helper()
	replay, err := market.NewReplay(t.Context(), h)
	if err != nil {
		t.Fatal(err)
	}
	return replay
}

func day(i int) string { return fmt.Sprint("day ", i) }

func changesOf(prices []float64, kind market.Changes) []float64 {
	changes := make([]float64, len(prices)-1)
	for i := range changes {
		changes[i] = prices[i+1] - prices[i]
		if kind == market.Relative {
			changes[i] = prices[i+1]/prices[i] - 1
		}
	}
	return changes
}

func rootMeanSquare(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v * v
	}
	return math.Sqrt(sum / float64(len(values)))
}

// clusteredPrices is one path of a GARCH market.
func clusteredPrices(t testing.TB, rows int) []float64 {
	p := draw(t, market.GARCH{Spot: 40, Omega: 1e-5, Alpha: 0.15, Beta: 0.8, Nu: 5}, daily(rows-1), 1)
	return slices.Concat(p.price...)
}

func TestReplayMatchesTheDefinition(t *testing.T) {
	prices := clusteredPrices(t, 700)
	clock := market.Clock{Steps: 5, StepYears: 0.01, Rate: 0.4}
	for _, kind := range []market.Changes{market.Relative, market.Absolute} {
		changes := changesOf(prices, kind)
		for _, c := range []struct{ lookback, stride int }{{1, 1}, {20, 1}, {63, 7}, {400, 1000}, {694, 1}} {
			replay := newReplay(t, market.History{Prices: prices, Date: day, Lookback: c.lookback, Changes: kind}).WithStride(c.stride)
			p := draw(t, replay, clock, 0)
			window := 0
			for s := c.lookback; s+clock.Steps < len(prices); s += c.stride {
				if row, date := replay.Start(int64(window)); row != s || date != day(s) {
					t.Fatalf("window %d starts at %d, %q; want %d", window, row, date, s)
				}
				for k := range clock.Steps + 1 {
					discount := math.Exp(-0.004 * float64(k))
					price, sigma := 100+prices[s+k]-prices[s], rootMeanSquare(changes[s+k-c.lookback:s+k])
					if kind == market.Relative {
						price = 100 * prices[s+k] / prices[s]
						sigma *= price
					} else {
						wantClose(t, "fee price", p.feePrice[k][window], discount*prices[s+k], 1e-14)
					}
					wantClose(t, "price", p.price[k][window], discount*price, 1e-14)
					wantClose(t, "sigma", p.sigma[k][window], discount*sigma, 1e-10)
				}
				window++
			}
			if process := open(t, replay, clock); process.Windows != int64(window) || process.Stride != c.stride {
				t.Errorf("%d windows at stride %d, want %d at %d", process.Windows, process.Stride, window, c.stride)
			}
		}
	}
}

func TestReplayOfTheSP500(t *testing.T) {
	const callPerSigma = 0.9607033863 // at the money, ν = 3, 7 steps
	p := draw(t, newReplay(t, market.History{Prices: sp500(t)}), daily(7), 0)
	if len(p.price[0]) != 4846 {
		t.Fatalf("%d windows, want 4846", len(p.price[0]))
	}
	wantClose(t, "mean premium", callPerSigma*stat.Mean(p.sigma[0], nil), 1.03604499, 1e-8)
	wantClose(t, "mean payoff", stat.Mean(p.each(func(i int) float64 { return max(p.price[7][i]-100, 0) }), nil), 1.07401036, 1e-8)
}

func TestEWMADecaysFromTheFirstLookback(t *testing.T) {
	h := market.History{Prices: []float64{0, 3, -1, 1, 1}, Lookback: 2, Changes: market.Absolute, VolModel: market.EWMA}
	p := draw(t, newReplay(t, h), daily(2), 0)
	for k, variance := range []float64{12.5, 11.99, 11.2706} {
		wantClose(t, "sigma", p.sigma[k][0], math.Sqrt(variance), 1e-15)
	}
}

func TestRefitsAgreeWithFitsFromScratch(t *testing.T) {
	prices := clusteredPrices(t, 1500)
	for _, kind := range property.First(1, []market.Changes{market.Absolute, market.Relative}) {
		changes := changesOf(prices, kind)
		p := draw(t, newReplay(t, market.History{Prices: prices, Changes: kind, VolModel: market.GARCHVol, FitNu: true}), daily(1), 0)
		var garch, tails *market.Fitted
		var variance float64
		for window := range p.price[0] {
			row := 252 + window
			if window%63 == 0 {
				garch, tails = fit(t, market.GARCHModel, changes[:row]), fit(t, market.StudentTModel, changes[:row])
				variance = garch.NextVariance
			}
			sigma := math.Sqrt(variance)
			if kind == market.Relative {
				sigma *= 100
			}
			wantClose(t, fmt.Sprint("sigma in row ", row), p.sigma[0][window], sigma, 1e-4)
			wantClose(t, fmt.Sprint("nu in row ", row), p.nu[0][window], max(tails.Value("nu"), 2.05), 1e-4)
			if window > 0 && p.nu[1][window-1] != p.nu[0][window] {
				t.Fatalf("two windows see different nu in row %d", row)
			}
			residual := changes[row] - garch.Value("mu")
			variance = garch.Value("omega") + garch.Value("alpha")*residual*residual + garch.Value("beta")*variance
		}
	}
}

func TestNothingLaterReachesADate(t *testing.T) {
	const lookback, steps = 40, 3
	prices := clusteredPrices(t, 1300)
	for _, kind := range property.First(1, []market.Changes{market.Relative, market.Absolute}) {
		for _, model := range []market.VolModel{market.Rolling, market.EWMA, market.GARCHVol} {
			replay := func(prices []float64) paths {
				h := market.History{Prices: prices, Lookback: lookback, Changes: kind, VolModel: model, FitNu: true}
				return draw(t, newReplay(t, h), daily(steps), 0)
			}
			whole := replay(prices)
			// The cuts fall on the first date, around a refit, and where refits start warm.
			for _, cut := range []int{lookback, lookback + 62, lookback + 63, lookback + 64, lookback + 19*63} {
				future := sampleOf(70, 5, func(r *rand.Rand) float64 { return 1 + 1000*r.Float64() })
				altered := replay(slices.Concat(prices[:cut+1], future))
				for k := range steps + 1 {
					known := max(cut-lookback-k+1, 0)
					if !slices.Equal(altered.price[k][:known], whole.price[k][:known]) ||
						!slices.Equal(altered.sigma[k][:known], whole.sigma[k][:known]) ||
						!slices.Equal(altered.nu[k][:known], whole.nu[k][:known]) {
						t.Errorf("%s, %s: rows after %d changed step %d of an earlier window", kind, model, cut, k)
					}
					// A short GARCH fit may have alpha = 0, and ignore the newest row.
					if model != market.GARCHVol && altered.sigma[k][known] == whole.sigma[k][known] {
						t.Errorf("%s, %s: row %d does not reach its own sigma", kind, model, cut+1)
					}
				}
			}
		}
	}
}

func TestASpikeLeavesNoTrace(t *testing.T) {
	prices := clusteredPrices(t, 200)
	h := market.History{Prices: prices, Lookback: 10, Changes: market.Absolute}
	calm := draw(t, newReplay(t, h), daily(1), 0)
	h.Prices = slices.Clone(prices)
	h.Prices[33] = 1e14
	if spiked := draw(t, newReplay(t, h), daily(1), 0); !slices.Equal(spiked.sigma[0][34:], calm.sigma[0][34:]) {
		t.Error("sigma still shows a spike that has left the lookback")
	}
}

func TestAStillLookbackGivesZeroSigma(t *testing.T) {
	prices := slices.Concat(slices.Repeat([]float64{40.1}, 100), clusteredPrices(t, 200))
	for _, model := range []market.VolModel{market.Rolling, market.EWMA, market.GARCHVol} {
		replay := newReplay(t, market.History{Prices: prices, Date: day, Lookback: 30, VolModel: model, FitNu: true})
		p := draw(t, replay, daily(1), 0)
		for window, sigma := range p.sigma[0] {
			if still := 30+window < 100; still != (sigma == 0) || !(sigma < 100) || still && p.price[0][window] != 100 {
				t.Fatalf("%s, window %d: price %v, sigma %v", model, window, p.price[0][window], sigma)
			}
			if nu := p.nu[0][window]; !(nu >= 2.05 && nu <= 1000) {
				t.Fatalf("%s, window %d: nu %v", model, window, nu)
			}
		}
		warnings := open(t, replay, daily(1)).Warnings
		wantWarning(t, warnings, "sigma is 0 on 70 of the dates (first on day 30)")
		wantWarning(t, warnings, "too flat for 2 of the nu refits")
		wantWarning(t, warnings, "so many prices repeat")
	}
}

func TestFittedNuStaysInRange(t *testing.T) {
	for want, next := range map[float64]func(*rand.Rand) float64{
		2.05: studentT(1),
		1000: func(r *rand.Rand) float64 { return r.Float64() - 0.5 },
	} {
		replay := newReplay(t, market.History{Prices: compound(sampleOf(500, 1, next)), FitNu: true})
		if nu := draw(t, replay, daily(1), 0).nu[0]; slices.Min(nu) != want || slices.Max(nu) != want {
			t.Errorf("nu from %v to %v, want %v", slices.Min(nu), slices.Max(nu), want)
		}
		warnings := open(t, replay, daily(1)).Warnings
		if raised := want == 2.05; raised != warns(warnings, "raised to it in 4 of 4 refits") || len(warnings) > 1 {
			t.Errorf("nu %v: warnings %q", want, warnings)
		}
	}
}

func TestRelativeReplayIgnoresTheUnitOfPrices(t *testing.T) {
	h := market.History{Prices: clusteredPrices(t, 300), Base: 7}
	want := draw(t, newReplay(t, h), daily(2), 0)
	for i := range h.Prices {
		h.Prices[i] *= 0x1p-300
	}
	got := draw(t, newReplay(t, h), daily(2), 0)
	if got.price[0][0] != 7 || !slices.Equal(got.price[2], want.price[2]) || !slices.Equal(got.sigma[2], want.sigma[2]) {
		t.Error("rescaling the prices changed the windows")
	}
}

func TestReplayRefusesBadHistories(t *testing.T) {
	good := []float64{1, 2, 3, 4}
	for words, h := range map[string]market.History{
		"has 4 rows, too few for lookback 252: it needs 253 rows": {Prices: good},
		"price -37 on day 1 is not above zero":                    {Prices: []float64{1, -37, 1}, Lookback: 1, Date: day},

		"changes absolute":    {Prices: []float64{1, 0, 1}, Lookback: 1},
		"price NaN in row 3":  {Prices: []float64{1, 2, math.NaN()}, Lookback: 1},
		"price +Inf":          {Prices: []float64{1, 2, math.Inf(1)}, Lookback: 1, Changes: market.Absolute},
		"times the earlier":   {Prices: []float64{1e-200, 1, 1}, Lookback: 1},
		"lookback -1":         {Prices: good, Lookback: -1},
		"lookback 9223372036": {Prices: good, Lookback: math.MaxInt},
		"stride -2":           {Prices: good, Lookback: 1, Stride: -2},
		"base -5":             {Prices: good, Lookback: 1, Base: -5},
		`changes "log"`:       {Prices: good, Changes: "log"},
		`vol-model "arch"`:    {Prices: good, VolModel: "arch"},
		"limit of 100000":     {Prices: make([]float64, 100_001), FitNu: true},
	} {
		_, err := market.NewReplay(t.Context(), h)
		wantError(t, err, words)
	}
	replay := newReplay(t, market.History{Prices: good, Lookback: 2})
	_, err := replay.Open(daily(2))
	wantError(t, err, "has 4 rows", "need 5 rows")
	_, err = replay.WithStride(-1).Open(daily(1))
	wantError(t, err, "stride -1")
}

// expiring is a context that ends after it has been consulted a number of times.
type expiring struct {
	context.Context
	left chan struct{}
}

func (c expiring) Err() error {
	select {
	case c.left <- struct{}{}:
		return nil
	default:
		return context.Canceled
	}
}

func TestFitsStopWithTheirContext(t *testing.T) {
	prices := clusteredPrices(t, 1000)
	for _, checks := range []int{0, 3, 12} {
		soon := func() context.Context { return expiring{t.Context(), make(chan struct{}, checks)} }
		_, garchErr := market.NewReplay(soon(), market.History{Prices: prices, VolModel: market.GARCHVol})
		_, nuErr := market.NewReplay(soon(), market.History{Prices: prices, FitNu: true})
		_, fitErr := market.Fit(soon(), market.GARCHTModel, changesOf(prices, market.Relative))
		for _, err := range []error{garchErr, nuErr, fitErr} {
			if !errors.Is(err, context.Canceled) {
				t.Errorf("after %d checks: error %v", checks, err)
			}
		}
	}
}

func BenchmarkNewReplay(b *testing.B) {
	long := compound(sampleOf(10_000_000, 1, func(r *rand.Rand) float64 { return r.NormFloat64() / 10 }))
	for name, h := range map[string]market.History{
		"rolling-1e7": {Prices: long},
		"garch-sp500": {Prices: sp500(b), VolModel: market.GARCHVol},
		"nu-sp500":    {Prices: sp500(b), FitNu: true},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				newReplay(b, h)
			}
		})
	}
}
