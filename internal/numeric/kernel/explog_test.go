package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// bigExp sums the series at x/2¹⁶ in 160 bits, and squares it 16 times.
func bigExp(x float64) *big.Float {
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(160) }
	sum, term, small := number(1), number(1), number(x/65536)
	for n := 1.0; n < 16; n++ {
		sum.Add(sum, term.Quo(term.Mul(term, small), number(n)))
	}
	for range 16 {
		sum.Mul(sum, sum)
	}
	return sum
}

// relativeGap returns a/b − 1.
func relativeGap(a float64, b *big.Float) float64 {
	gap := new(big.Float).Sub(big.NewFloat(a), b)
	v, _ := gap.Quo(gap, b).Float64()
	return v
}

func ulp(x float64) float64 { return math.Abs(x - math.Nextafter(x, 2*x)) }

// requireTwoUlp applies a kernel to x, given the error of a result in ulp.
func requireTwoUlp(t *testing.T, kernel func(dst, x []float64), x []float64, errorOf func(x, y float64) float64) {
	t.Helper()
	want, worst := make([]float64, len(x)), 0.0
	kernel(want, x)
	for i, y := range want {
		if worst = max(worst, math.Abs(errorOf(x[i], y))); !(worst <= 2) {
			t.Fatalf("at %v the result %v is %v ulp off", x[i], y, worst)
		}
	}
	t.Logf("worst error %.2f ulp", worst)
	eachImplementation(func() {
		got := make([]float64, len(x))
		kernel(got, x)
		requireSame(t, "results", got, want)
	})
}

func TestExpAgainstHighPrecision(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	x := []float64{709.782712893384, -708.4, -744}
	for range 3000 {
		x = append(x, -745+1454*r.Float64(), r.NormFloat64(), 1e-6*r.NormFloat64())
	}
	requireTwoUlp(t, Exp, x, func(x, y float64) float64 { return relativeGap(y, bigExp(x)) * (y / ulp(y)) })
}

func TestLogAgainstHighPrecision(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	x := []float64{5e-324, 1e-310, 0x1p-1022, math.MaxFloat64, math.Sqrt2, math.Sqrt2 / 2, 1 - 0x1p-53, 1 + 0x1p-52}
	for range 3000 {
		x = append(x, math.Float64frombits(1+r.Uint64N(0x7ff<<52-1)), 0.5+1.5*r.Float64(), 1+1e-6*r.NormFloat64())
	}
	// To first order, ln x − y = x/eʸ − 1.
	requireTwoUlp(t, Log, x, func(x, y float64) float64 { return relativeGap(x, bigExp(y)) / ulp(y) })
}
