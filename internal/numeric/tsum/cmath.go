package tsum

import (
	"math"
	"math/cmplx"
)

// Below this squared size, four terms of a series give expm1 and log1p in full.
const seriesLimit = 1e-8

func abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scale(r float64, z complex128) complex128 { return complex(r*real(z), r*imag(z)) }

// inverse is 1/z for a z of moderate size, without the cost of a full division.
func inverse(z complex128) complex128 { return scale(1/abs2(z), cmplx.Conj(z)) }

func expm1(z complex128) complex128 {
	if abs2(z) < seriesLimit {
		return z + z*z*(0.5+z*(1.0/6+scale(1.0/24, z)))
	}
	grown := math.Expm1(real(z))
	if grown == -1 {
		return -1
	}
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(1+grown), 2*sin*cos*(1+grown))
}

func log1p(z complex128) complex128 {
	if abs2(z) < seriesLimit {
		return z - z*z*(0.5-z*(1.0/3-scale(0.25, z)))
	}
	return complex(math.Log1p(2*real(z)+abs2(z))/2, math.Atan2(imag(z), 1+real(z)))
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}
