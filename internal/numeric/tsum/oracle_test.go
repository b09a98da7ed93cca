package tsum

import (
	"math"
	"math/big"
)

// The paper's sums cancel by hundreds of digits in the tail.
const oracleBits = 1536

func num(x float64) *big.Float       { return new(big.Float).SetPrec(oracleBits).SetFloat64(x) }
func add(a, b *big.Float) *big.Float { return new(big.Float).Add(a, b) }
func sub(a, b *big.Float) *big.Float { return new(big.Float).Sub(a, b) }
func mul(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
func quo(a, b *big.Float) *big.Float { return new(big.Float).Quo(a, b) }

// bigAngle is atan2(y, x) for y > 0 and x ≥ 0.
func bigAngle(y, x *big.Float) *big.Float {
	const halvings = 16
	for range halvings {
		x = add(x, new(big.Float).Sqrt(add(mul(x, x), mul(y, y))))
	}
	power, sum := quo(y, x), num(0)
	square := mul(power, power)
	for k := range oracleBits/(2*halvings) + 2 {
		sum = add(sum, quo(power, num(float64((2*k+1)*(1-k%2*2)))))
		power = mul(power, square)
	}
	return mul(sum, num(1<<halvings))
}

// paperT returns the coefficients C(m,k) / C(2m,k) · 2^k / k!.
func paperT(m int64) []*big.Float {
	var t []*big.Float
	for k := range m + 1 {
		top := new(big.Int).Lsh(new(big.Int).Binomial(m, k), uint(k))
		bottom := new(big.Int).Mul(new(big.Int).Binomial(2*m, k), new(big.Int).MulRange(1, k))
		t = append(t, quo(num(0).SetInt(top), num(0).SetInt(bottom)))
	}
	return t
}

func convolve(a, b []*big.Float) []*big.Float {
	product := make([]*big.Float, len(a)+len(b)-1)
	for i := range product {
		product[i] = num(0)
		for j := max(0, i-len(a)+1); j <= min(i, len(b)-1); j++ {
			product[i].Add(product[i], mul(a[i-j], b[j]))
		}
	}
	return product
}

// oracle evaluates the paper's closed forms for an odd ν in high precision.
type oracle struct {
	a, steps      *big.Float
	plain, tilted []*big.Float // the paper's B and A
}

func newOracle(nu, steps int) oracle {
	t, power := paperT(int64(nu/2)), []*big.Float{num(1)}
	for range steps - 1 {
		power = convolve(power, t)
	}
	a := new(big.Float).Sqrt(num(float64(nu - 2)))
	return oracle{a, num(float64(steps)), convolve(power, t), convolve(power, paperT(int64(nu/2-1)))}
}

// law returns π times the density and the tail.
func (o oracle) law(coefficients []*big.Float, x float64) (density, tail *big.Float) {
	scaled := quo(num(x), o.a)
	norm := add(mul(o.steps, o.steps), mul(scaled, scaled))
	c, s := quo(o.steps, norm), quo(scaled, norm)
	density, tail = num(0), bigAngle(o.steps, scaled)
	re, im := c, s // of l! / (n − ix/a)^(l+1)
	for l, coefficient := range coefficients {
		density.Add(density, mul(coefficient, re))
		if l+1 < len(coefficients) {
			tail.Sub(tail, mul(coefficients[l+1], im))
		}
		next := num(float64(l + 1))
		re, im = mul(next, sub(mul(re, c), mul(im, s))), mul(next, add(mul(re, s), mul(im, c)))
	}
	return quo(density, o.a), tail
}

// at returns the same quantities as [everything].
func (o oracle) at(x float64) (values quantities) {
	density, tail := o.law(o.plain, x)
	tiltedDensity, tiltedTail := o.law(o.tilted, x)
	first := sub(mul(o.steps, tiltedDensity), mul(num(x), tail))
	second := sub(mul(o.steps, tiltedTail), mul(num(x), first))
	for i, value := range []*big.Float{density, tail, tiltedDensity, tiltedTail, first, second} {
		values[i], _ = quo(value, num(math.Pi)).Float64()
	}
	return values
}
