package market_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/market"
)

const blockSize = 512

func daily(steps int) market.Clock { return market.Clock{Steps: steps, StepYears: 1.0 / 252} }

// paths holds everything a market wrote, indexed by step and then by path.
type paths struct {
	price, sigma, feePrice, nu, implied [][]float64
	row                                 [][]int
}

func open(t testing.TB, m market.Market, clock market.Clock) *market.Process {
	t.Helper()
	process, err := m.Open(clock)
	if err != nil {
		t.Fatal(err)
	}
	return process
}

// walk takes one block from step 0 to the end, as the engine does.
func walk(stepper market.Stepper, b *market.Block, steps int, visit func()) {
	for b.Step = 0; b.Step <= steps; b.Step++ {
		b.Previous, b.Price = b.Price, b.Previous
		stepper(b)
		visit()
	}
}

func newBlock(seed uint64, first int64, lanes int) *market.Block {
	return &market.Block{Seed: seed, First: first,
		Previous: make([]float64, lanes), Price: make([]float64, lanes), Sigma: make([]float64, lanes)}
}

// draw collects count paths, or all the windows of a replay.
func draw(t testing.TB, m market.Market, clock market.Clock, count int) paths {
	t.Helper()
	process := open(t, m, clock)
	if process.Windows > 0 {
		count = int(process.Windows)
	}
	dates := func() [][]float64 { return make([][]float64, clock.Steps+1) }
	p := paths{dates(), dates(), dates(), dates(), dates(), make([][]int, clock.Steps+1)}
	stepper := process.NewStepper()
	for first := 0; first < count; first += blockSize {
		b := newBlock(1, int64(first), min(blockSize, count-first))
		walk(stepper, b, clock.Steps, func() {
			p.price[b.Step] = append(p.price[b.Step], b.Price...)
			p.sigma[b.Step] = append(p.sigma[b.Step], b.Sigma...)
			p.feePrice[b.Step] = append(p.feePrice[b.Step], b.FeePrice...)
			p.nu[b.Step] = append(p.nu[b.Step], b.Nu...)
			p.implied[b.Step] = append(p.implied[b.Step], b.Implied...)
			p.row[b.Step] = append(p.row[b.Step], b.Row...)
		})
	}
	return p
}

// each evaluates f on every path.
func (p paths) each(f func(path int) float64) []float64 {
	values := make([]float64, len(p.price[0]))
	for i := range values {
		values[i] = f(i)
	}
	return values
}

// returns gives the simple returns along one path.
func (p paths) returns(path int) []float64 {
	returns := make([]float64, len(p.price)-1)
	for k := range returns {
		returns[k] = p.price[k+1][path]/p.price[k][path] - 1
	}
	return returns
}

// wantMean allows four standard errors.
func wantMean(t *testing.T, what string, values []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(values, nil)
	if se := sd / math.Sqrt(float64(len(values))); !(math.Abs(mean-want) <= 4*se) {
		t.Errorf("%s: mean %v, want %v (standard error %.2g)", what, mean, want, se)
	}
}

func wantClose(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("error %v, want one that says %q", err, word)
		}
	}
}

func warns(warnings []string, words string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, words) })
}

func wantWarning(t *testing.T, warnings []string, words string) {
	t.Helper()
	if !warns(warnings, words) {
		t.Errorf("warnings %q, want one that says %q", warnings, words)
	}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// sampleOf draws n seeded values.
func sampleOf(n int, seed uint64, next func(*rand.Rand) float64) []float64 {
	r := rand.New(rand.NewPCG(seed, seed))
	values := make([]float64, n)
	for i := range values {
		values[i] = next(r)
	}
	return values
}

// studentT draws with unit scale and a whole number of degrees of freedom.
func studentT(nu int) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 {
		squares := 0.0
		for range nu {
			z := r.NormFloat64()
			squares += z * z
		}
		return r.NormFloat64() / math.Sqrt(squares/float64(nu))
	}
}

// compound turns returns in percent into prices from 100.
func compound(percent []float64) []float64 {
	prices := []float64{100}
	for i, r := range percent {
		prices = append(prices, prices[i]*math.Exp(r/100))
	}
	return prices
}
