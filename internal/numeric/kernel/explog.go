package kernel

import "math"

const (
	// ln 2 in two parts, the first short enough that its product with an exponent is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	mantissaBits = 52
	exponentBias = 1023
	oneBits      = exponentBias << mantissaBits
	signBit      = 1 << 63
)

// Exp sets dst = eˣ, within 2 ulp, overflowing to +Inf and underflowing gradually to 0.
func Exp(dst, x []float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		expVector(dst[:n], x[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = exp(x[i])
	}
}

// exp writes x as k·ln 2 + r and sums the Taylor series of eʳ.
func exp(x float64) float64 {
	// Adding rounder rounds to a whole k, and leaves k plus two biases in the low bits.
	const rounder = 0x1.8p52 + 2*exponentBias
	x = lesser(710, greater(-746, x))
	rounded := math.FMA(x, math.Log2E, rounder)
	k := rounded - rounder
	r := math.FMA(k, -ln2Low, math.FMA(k, -ln2High, x))
	sum := 1.0 / 6227020800
	for _, c := range &expSeries {
		sum = math.FMA(sum, r, c)
	}
	// 2ᵏ comes in two factors because it can itself be out of range.
	exponents := math.Float64bits(rounded)
	half := exponents >> 1
	return sum * math.Float64frombits(half<<mantissaBits) * math.Float64frombits((exponents-half)<<mantissaBits)
}

// expSeries is 1/n! from n = 12 down to 0.
var expSeries = [...]float64{
	1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
	1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
}

// Log sets dst = ln x, within 2 ulp: −Inf at 0 and NaN below.
func Log(dst, x []float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		logVector(dst[:n], x[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = log(x[i])
	}
}

// log writes x as 2ᵏ(1+f) with 1+f in [√½, √2), and sums ln(1+f) = 2 atanh s, s = f/(2+f).
func log(x float64) float64 {
	k := float64(-exponentBias)
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case x < 0x1p-1022:
		x *= 0x1p54
		k -= 54
	case !(x <= math.MaxFloat64):
		return x
	}
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	shifted := math.Float64bits(x) + (oneBits - rootHalf)
	k += float64(int(shifted >> mantissaBits))
	f := math.Float64frombits(shifted&(1<<mantissaBits-1)+rootHalf) - 1
	s := f / (f + 2)
	square := s * s
	sum := 2.0 / 21
	for _, c := range &atanhSeries {
		sum = math.FMA(sum, square, c)
	}
	// 2s = f − s·f, which keeps the rounding of s out of the leading term.
	correction := math.FMA(math.FMA(sum, square, -f), s, k*ln2Low)
	return math.FMA(k, ln2High, f+correction)
}

// atanhSeries is 2/n for odd n from 19 down to 3.
var atanhSeries = [...]float64{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3}
