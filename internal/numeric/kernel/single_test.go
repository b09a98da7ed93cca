package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func bell(x float64) float64 { return 0.4 * math.Exp(-x*x/2) }

// singleArguments cover the single table closely, and cross its end.
func singleArguments() []float64 {
	x := []float64{0, math.Inf(1), math.Inf(-1), 1e300}
	for v := 1e-4; v < 300; v *= 1.0005 {
		x = append(x, v, -v)
	}
	for _, end := range []float64{127.25, 127.5} {
		for v := -1e-4; v < 1e-4; v += 1e-6 {
			x = append(x, end+v)
		}
	}
	return x
}

func TestSingleCurvesKeepTheirTolerance(t *testing.T) {
	x := singleArguments()
	for name, c := range map[string]struct {
		f      func(float64) float64
		parity Parity
	}{"fat": {slowStep, Odd}, "bell": {bell, Even}} {
		double, single := NewCurve(c.f, c.parity, 1, 5e-8), NewCurve(c.f, c.parity, 1, 5e-8).InSingle()
		if single.single == nil {
			t.Fatalf("%s has no single table", name)
		}
		eachSubtest(t, func(t *testing.T) {
			got, want, alone := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
			single.Eval(got, x, 0, 1, 1, 0)
			double.Eval(want, x, 0, 1, 1, 0)
			for i := range x {
				exact := math.IsInf(x[i], 0) || x[i] == 0 && c.parity == Odd
				if !(math.Abs(got[i]-want[i]) <= SingleTolerance) || exact && got[i] != want[i] {
					t.Fatalf("%s(%v) is %v in single precision and %v in double", name, x[i], got[i], want[i])
				}
				single.Eval(alone[i:i+1], x[i:], 0, 1, 1, 0)
			}
			requireSame(t, name+" lane by lane", alone, got)
		})
	}
}

func TestACurveTooLargeForSinglePrecisionStaysInDouble(t *testing.T) {
	large := func(x float64) float64 { return 100 * bell(x) }
	x := singleArguments()
	got, want := make([]float64, len(x)), make([]float64, len(x))
	NewCurve(large, Even, 1, 5e-8).InSingle().Eval(got, x, 0, 1, 1, 0)
	NewCurve(large, Even, 1, 5e-8).Eval(want, x, 0, 1, 1, 0)
	requireSame(t, "values", got, want)
}

func TestFMA32RoundsOnce(t *testing.T) {
	// In the first two, float64 rounds the sum onto a tie of float32. The third is subnormal.
	cases := [][3]float32{{1 + 0x1p-12, 1 + 0x1p-12, 0x1p-80}, {1 + 0x1p-23, 0x1p-24 - 0x1p-47, 1 + 0x1p-23}, {0x1p-75 + 0x1p-98, 0x1p-75 - 0x1p-98, 0x1p-127 + 0x1p-149}}
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		cases = append(cases, [3]float32{float32(r.NormFloat64()), r.Float32() - 0.5, float32(r.NormFloat64())})
	}
	exactly := func(x float32) *big.Float { return big.NewFloat(float64(x)).SetPrec(500) }
	for _, c := range cases {
		sum := exactly(c[0])
		want, _ := sum.Add(sum.Mul(sum, exactly(c[1])), exactly(c[2])).Float32()
		if got := fma32(c[0], c[1], c[2]); got != want {
			t.Fatalf("fma32%x = %x, want %x", c, got, want)
		}
	}
}

func TestALookUpOfManyLanesRoundsOnce(t *testing.T) {
	// At this y the offset is (1 + 2⁻¹²)/4. The first sum lies just under a tie, and the second is subnormal.
	const y = 2 * (1.75 + 0x1p-14)
	for _, c := range []struct{ slope, constant, want float32 }{
		{1 + 0x1p-12, -0x1p-82, 0.25 + 0x1p-13},
		{0x1p-140, 0, 0x1p-142},
	} {
		table := singleTable{terms: 3}
		table.rows[1][0], table.rows[2][0] = c.slope, c.constant
		lanes := []float32{3, y}
		table.lookUp(lanes)
		if lanes[0] != c.constant || lanes[1] != c.want {
			t.Errorf("got %x, want %x and %x", lanes, c.constant, c.want)
		}
	}
}
