package market_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/market"
)

func randomWalk(price, sigma float64, r *rand.Rand) (float64, float64) {
	return price + sigma*r.NormFloat64(), sigma
}

func simulatedMarkets() map[string]market.Market {
	returns := sampleOf(1000, 1, func(r *rand.Rand) float64 { return 0.003 + 0.01*r.NormFloat64() })
	return map[string]market.Market{
		"student-t": market.StudentT{Spot: 100, Sigma: 2, Nu: 9},
		"gaussian":  market.Gaussian{Spot: -5, Sigma: 2},
		"gbm":       market.GBM{Spot: 100, Vol: 0.3},
		"garch":     market.GARCH{Spot: 100, Omega: 1e-5, Alpha: 0.2, Beta: 0.7},
		"garch-t":   market.GARCH{Spot: 100, Omega: 1e-5, Alpha: 0.2, Beta: 0.7, Nu: 9},
		"heston":    usualHeston,
		"merton":    market.Merton{Spot: 100, Vol: 0.15, JumpRate: 100, JumpMean: -0.002, JumpVol: 0.01},
		"bootstrap": market.Bootstrap{Spot: 100, Returns: returns},
		"func":      market.Func{Spot: 100, Sigma: 2, Next: randomWalk},
	}
}

func TestChangesHaveMeanZeroAndTheStatedSigma(t *testing.T) {
	for name, m := range simulatedMarkets() {
		clock := market.Clock{Steps: 4, StepYears: 1.0 / 252, Rate: 3}
		if process := open(t, m, clock); process.Drifts || process.Warnings != nil {
			t.Errorf("%s: drifts %v, warnings %q", name, process.Drifts, process.Warnings)
		}
		p := draw(t, m, clock, 100_000)
		for k := range clock.Steps {
			z := func(i int) float64 { return (p.price[k+1][i] - p.price[k][i]) / p.sigma[k][i] }
			wantMean(t, fmt.Sprint(name, " change ", k), p.each(z), 0)
			wantMean(t, fmt.Sprint(name, " squared change ", k), p.each(func(i int) float64 { return z(i) * z(i) }), 1)
		}
	}
}

func TestPathsDependOnSeedAndBlockAlone(t *testing.T) {
	markets := simulatedMarkets()
	markets["blocks"] = market.Bootstrap{Spot: 1, Returns: []float64{0.1, -0.1, 0.02, 0}, BlockLength: 3}
	for name, m := range markets {
		process := open(t, m, daily(3))
		last := func(stepper market.Stepper, seed uint64, first int64, lanes int) []float64 {
			b := newBlock(seed, first, lanes)
			walk(stepper, b, 3, func() {})
			return append(b.Price, b.Sigma...)
		}
		want := last(process.NewStepper(), 1, 512, 100)
		used := process.NewStepper()
		last(used, 1, 0, 13)
		if slices.Equal(last(used, 2, 512, 100), want) || slices.Equal(last(used, 1, 1024, 100), want) {
			t.Errorf("%s: another seed or block gives the same paths", name)
		}
		if !slices.Equal(last(used, 1, 512, 100), want) {
			t.Errorf("%s: a used stepper gives other paths than a fresh one", name)
		}
		b := newBlock(1, 0, blockSize)
		if allocs := testing.AllocsPerRun(20, func() { walk(used, b, 3, func() {}) }); allocs > 0 {
			t.Errorf("%s: %v allocations per block", name, allocs)
		}
	}
}

func TestShocksFollowTheirLaw(t *testing.T) {
	fat := distuv.StudentsT{Sigma: math.Sqrt(1.0 / 3), Nu: 3}
	for _, c := range []struct {
		m   market.Market
		cdf func(float64) float64
	}{
		{market.StudentT{Spot: 100, Sigma: 1, Nu: 3}, fat.CDF},
		{market.GARCH{Spot: 100, Omega: 1e-4, Nu: 3}, fat.CDF},
		{market.Gaussian{Spot: 100, Sigma: 1}, distuv.UnitNormal.CDF},
		{market.GARCH{Spot: 100, Omega: 1e-4, Nu: math.Inf(1)}, distuv.UnitNormal.CDF},
	} {
		p := draw(t, c.m, daily(1), 100_000)
		for _, x := range []float64{-3, -0.5, 1} {
			below := p.each(func(i int) float64 { return indicator(p.price[1][i]-100 < x) })
			wantMean(t, fmt.Sprintf("%+v below %v", c.m, x), below, c.cdf(x))
		}
	}
}

func TestGBMIsLognormalInOneLongStep(t *testing.T) {
	p := draw(t, market.GBM{Spot: 50, Vol: 0.6, ExcessDrift: 0.1}, market.Clock{Steps: 1, StepYears: 4}, 100_000)
	z := func(i int) float64 { return (math.Log(p.price[1][i]/50) - (0.1-0.18)*4) / 1.2 }
	wantMean(t, "log return", p.each(z), 0)
	wantMean(t, "its square", p.each(func(i int) float64 { return z(i) * z(i) }), 1)
	wantClose(t, "sigma", p.sigma[1][7], 1.2*p.price[1][7], 1e-15)
}

func TestDriftMovesTheMeanPrice(t *testing.T) {
	clock := market.Clock{Steps: 5, StepYears: 0.2, Rate: 0.03}
	returns := []float64{0.05, -0.03, 0.04}
	for _, c := range []struct {
		m    market.Market
		want float64
	}{
		{market.StudentT{Spot: 100, Sigma: 1, Nu: 5, ExcessDrift: 0.1}, 110},
		{market.Gaussian{Spot: 100, Sigma: 1, ExcessDrift: -0.1}, 90},
		{market.GBM{Spot: 100, Vol: 0.05, ExcessDrift: 0.1}, 100 * math.Exp(0.1)},
		{market.GARCH{Spot: 100, Omega: 1e-5, Alpha: 0.1, Beta: 0.8, ExcessDrift: 0.1}, 100 * math.Exp(0.1)},
		{market.Bootstrap{Spot: 100, Returns: returns, ExcessDrift: 0.1}, 100 * math.Exp(0.1)},
		{market.Bootstrap{Spot: 100, Returns: returns, KeepMean: true}, 100 * math.Pow(1.02, 5) * math.Exp(-0.03)},
	} {
		if !open(t, c.m, clock).Drifts {
			t.Errorf("%+v does not say that it drifts", c.m)
		}
		wantMean(t, fmt.Sprintf("%+v", c.m), draw(t, c.m, clock, 50_000).price[5], c.want)
	}
}

func TestGARCHSigmaFollowsTheRecursion(t *testing.T) {
	for start, first := range map[float64]float64{0: 1e-4, 9e-4: 9e-4} {
		p := draw(t, market.GARCH{Spot: 80, Omega: 1e-5, Alpha: 0.15, Beta: 0.75, Nu: 4, StartVariance: start}, daily(30), 9)
		for i := range 9 {
			h := first
			for k, r := range p.returns(i) {
				wantClose(t, "sigma", p.sigma[k][i], p.price[k][i]*math.Sqrt(h), 1e-12)
				h = 1e-5 + 0.15*r*r + 0.75*h
			}
		}
	}
}

func TestZeroAbsorbs(t *testing.T) {
	for _, m := range []market.Market{
		market.GARCH{Spot: 100, Omega: 0.01, Alpha: 1, Beta: 1, Nu: 3, StartVariance: 0.01},
		market.Bootstrap{Spot: 100, Returns: []float64{-1, 0.5, 0.9}},
	} {
		const steps = 3000
		if !open(t, m, daily(steps)).Absorbs {
			t.Errorf("%T does not say that it absorbs", m)
		}
		p := draw(t, m, daily(steps), 40)
		for i := range 40 {
			dead := false
			for k := range steps + 1 {
				price, sigma := p.price[k][i], p.sigma[k][i]
				dead = dead || price == 0
				if !(price >= 0 && sigma < math.Inf(1)) || dead && price+sigma != 0 {
					t.Fatalf("%T, step %d: price %v, sigma %v", m, k, price, sigma)
				}
			}
			if !dead {
				t.Errorf("%T: path %d never reached zero", m, i)
			}
		}
	}
}

func TestBootstrapBlocksRunOnAndWrap(t *testing.T) {
	returns := []float64{0, 0.01, 0.02, 0.03, 0.04}
	for _, length := range []float64{0, 1, 2.5, 20} {
		p := draw(t, market.Bootstrap{Spot: 1, Returns: returns, BlockLength: length, KeepMean: true}, daily(3), 50_000)
		row := func(i, k int) int { return int(math.Round(100 * (p.price[k+1][i]/p.price[k][i] - 1))) }
		restart := 1 / max(length, 1)
		follows := p.each(func(i int) float64 { return indicator(row(i, 2) == (row(i, 1)+1)%5) })
		wantMean(t, fmt.Sprint("next row at length ", length), follows, 1-restart+restart/5)
		for want := range 5 {
			for _, k := range []int{0, 2} {
				wantMean(t, "share of a row", p.each(func(i int) float64 { return indicator(row(i, k) == want) }), 0.2)
			}
		}
	}
}

func TestOpenRefusesBadParameters(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	two := []float64{0.01, -0.01}
	for words, m := range map[string]market.Market{
		"nu 2 must be above 2: at 2 or below the variance is infinite": market.StudentT{Sigma: 1, Nu: 2},

		"nu NaN":              market.StudentT{Sigma: 1, Nu: nan},
		"nu +Inf":             market.StudentT{Sigma: 1, Nu: inf},
		"sigma 0":             market.StudentT{Nu: 3},
		"sigma -1":            market.Gaussian{Sigma: -1},
		"spot 1e+16":          market.Gaussian{Spot: 1e16, Sigma: 1},
		"drift less rate NaN": market.Gaussian{Sigma: 1, ExcessDrift: nan},
		"spot 0":              market.GBM{Vol: 0.2},
		"vol +Inf":            market.GBM{Spot: 1, Vol: inf},
		"vol 25":              market.GBM{Spot: 1, Vol: 25},
		"drift less rate 800": market.GBM{Spot: 1, Vol: 0.2, ExcessDrift: 800},
		"omega 0":             market.GARCH{Spot: 1},
		"alpha -0.1":          market.GARCH{Spot: 1, Omega: 1e-6, Alpha: -0.1},
		"beta NaN":            market.GARCH{Spot: 1, Omega: 1e-6, Beta: nan},
		"nu 1.5":              market.GARCH{Spot: 1, Omega: 1e-6, Nu: 1.5},
		"give start-vol":      market.GARCH{Spot: 1, Omega: 1e-6, Alpha: 0.1, Beta: 0.9},
		"start-vol -1":        market.GARCH{Spot: 1, Omega: 1e-6, StartVariance: -1},
		"not percent":         market.GARCH{Spot: 1, Omega: 50, Beta: 0.9},
		"at least 2 returns":  market.Bootstrap{Spot: 1},
		"return 2 of":         market.Bootstrap{Spot: 1, Returns: []float64{0.5, -1.5}},
		"nothing to resample": market.Bootstrap{Spot: 1, Returns: []float64{0.1, 0.1, 0.1}},
		"block-length 0.5":    market.Bootstrap{Spot: 1, Returns: two, BlockLength: 0.5},
		"conflicts":           market.Bootstrap{Spot: 1, Returns: two, KeepMean: true, ExcessDrift: 0.1},
		"mean return of 1.5":  market.Bootstrap{Spot: 1, Returns: []float64{1, 2}, KeepMean: true},
		"Next":                market.Func{Sigma: 1},
		"sigma NaN":           market.Func{Sigma: nan, Next: randomWalk},
	} {
		_, err := m.Open(daily(252))
		wantError(t, err, words)
	}
	for words, clock := range map[string]market.Clock{
		"steps 0":  {StepYears: 1},
		"maturity": {Steps: 1},
		"rate NaN": {Steps: 1, StepYears: 1, Rate: nan},
		"rate -50": {Steps: 1, StepYears: 1, Rate: -50},
	} {
		for _, m := range simulatedMarkets() {
			_, err := m.Open(clock)
			wantError(t, err, words)
		}
	}
}

func TestOpenWarnsOfDoubtfulParameters(t *testing.T) {
	for words, m := range map[string]market.Market{
		"rounding":           market.Gaussian{Spot: 1e9, Sigma: 1e-4},
		"too rare":           market.GBM{Spot: 1, Vol: 5},
		"no long-run level":  market.GARCH{Spot: 1, Omega: 1e-6, Alpha: 0.1, Beta: 0.9, StartVariance: 1e-4},
		"fractions, not per": market.GARCH{Spot: 1, Omega: 0.0108, Alpha: 0.15, Beta: 0.8},
	} {
		wantWarning(t, open(t, m, daily(252)).Warnings, words)
	}
}

func BenchmarkStep(b *testing.B) {
	const steps = 84
	for name, m := range simulatedMarkets() {
		b.Run(name, func(b *testing.B) {
			stepper, block := open(b, m, daily(steps)).NewStepper(), newBlock(1, 0, blockSize)
			for b.Loop() {
				block.First += blockSize
				walk(stepper, block, steps, func() {})
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*steps*blockSize), "ns/path-step")
		})
	}
}
