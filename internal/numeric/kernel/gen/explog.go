package main

import "math"

var expLogKernels = []kernel{
	{"expVector", "(dst, x []float64)", exp},
	{"logVector", "(dst, x []float64)", logarithm},
}

const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// polynomial takes coefficients lowest power first.
func (m *machine) polynomial(x value, coefficients []value) value {
	sum := m.copy(coefficients[len(coefficients)-1])
	for power := len(coefficients) - 2; power >= 0; power-- {
		m.horner(sum, x, coefficients[power])
	}
	return sum
}

func exp(m *machine) {
	var series []value
	for n, factorial := 0.0, 1.0; n <= 13; n++ {
		factorial *= max(n, 1)
		series = append(series, m.float(1/factorial))
	}
	lowest, highest := m.register(m.float(-746)), m.register(m.float(710))
	rounder, log2E := m.register(m.float(0x1.8p52+2*exponentBias)), m.float(math.Log2E)
	high, low := m.float(-ln2High), m.float(-ln2Low)
	m.assign(func(in []value) value {
		x := m.lesser(highest, m.greater(lowest, in[0]))
		rounded := m.addProduct(m.copy(rounder), x, log2E)
		k := m.sub(rounded, rounder)
		r := m.addProduct(m.addProduct(x, k, high), k, low)
		half := m.shiftRight(rounded, 1)
		scaled := m.mul(m.polynomial(r, series), m.shiftLeft(half, mantissaBits))
		return m.mul(scaled, m.shiftLeft(m.subBits(rounded, half), mantissaBits))
	}, "x")
}

func logarithm(m *machine) {
	var series []value
	for n := 3.0; n <= 21; n += 2 {
		series = append(series, m.float(2/n))
	}
	rootHalfBits := math.Float64bits(math.Sqrt2 / 2)
	rootHalf, toOne, mantissa := m.bits(rootHalfBits), m.bits(oneBits-rootHalfBits), m.bits(1<<mantissaBits-1)
	zero, one, two := m.float(0), m.float(1), m.float(2)
	high, low := m.float(ln2High), m.float(ln2Low)
	minusInf, nan := m.float(math.Inf(-1)), m.float(math.NaN())
	// An integer in the low bits of 2⁵² is that much more than 2⁵².
	carrier, bias, denormalBias := m.float(0x1p52), m.float(0x1p52+exponentBias), m.float(0x1p52+exponentBias+54)
	smallest, largest, lift := m.float(0x1p-1022), m.float(math.MaxFloat64), m.float(0x1p54)
	m.assign(func(in []value) value {
		x := m.register(in[0])
		denormal := m.where(x, below, smallest)
		shifted := m.addBits(m.choose(denormal, m.mul(x, lift), x), toOne)
		k := m.sub(m.or(m.shiftRight(shifted, mantissaBits), carrier), m.choose(denormal, denormalBias, bias))
		f := m.sub(m.addBits(m.and(shifted, mantissa), rootHalf), one)
		s := m.div(f, m.add(f, two))
		square := m.mul(s, s)
		sum := m.polynomial(square, series)
		m.VFMSUB213PD(f, square, sum)
		y := m.addProduct(m.add(f, m.horner(sum, s, m.mul(k, low))), k, high)
		y = m.choose(m.where(x, notAtMost, largest), x, y)
		y = m.choose(m.where(x, equal, zero), minusInf, y)
		return m.choose(m.where(x, below, zero), nan, y)
	}, "x")
}
