package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// singleBits is bits for lanes of 32 bits.
func (m *machine) singleBits(c uint32) value { return m.bits(uint64(c)<<32 | uint64(c)) }

// singleScalar is scalar for a parameter of 32 bits.
func (m *machine) singleScalar(name string) value {
	parameter, err := m.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	v := m.vector()
	m.VBROADCASTSS(parameter.Addr, v)
	return v
}

// singleHorner is horner for lanes of 32 bits.
func (m *machine) singleHorner(a, b, c value) value {
	m.VFMADD213PS(c, b, a)
	return a
}

// half is the lower half of a vector register.
func (m *machine) half(v value) value {
	if m.wide {
		return v.(reg.VecVirtual).AsY()
	}
	return v.(reg.VecVirtual).AsX()
}

// toSingle rounds a vector of float64 into its own lower half. In a new register, avo would
// take the upper half to be in use all along.
func (m *machine) toSingle(a value) value {
	if m.wide {
		m.VCVTPD2PS(a, m.half(a))
	} else {
		m.VCVTPD2PSY(a, m.half(a))
	}
	return a
}

// join puts the lower half of b into the upper half of a.
func (m *machine) join(a, b value) value {
	if m.wide {
		m.VINSERTF64X4(operand.U8(1), m.half(b), a, a)
	} else {
		m.VINSERTF128(operand.U8(1), m.half(b), a, a)
	}
	return a
}

// narrow rounds two vectors of float64, which it overwrites, into one of float32. widen is its inverse.
func (m *machine) narrow(a, b value) value { return m.join(m.toSingle(a), m.toSingle(b)) }

func (m *machine) widen(a value) []value {
	low, high := m.vector(), m.vector()
	m.VCVTPS2PD(m.half(a), low)
	if m.wide {
		m.VEXTRACTF64X4(operand.U8(1), a, m.half(high))
	} else {
		m.VEXTRACTF128(operand.U8(1), a, m.half(high))
	}
	m.VCVTPS2PD(m.half(high), high)
	return []value{low, high}
}

// ranksAndSigns turns two vectors of words into their leading 48 bits, rounded to float32,
// and their last bits as the signs of float32. On AVX2 it swaps the middle lanes.
func (m *machine) ranksAndSigns(a, b value) (ranks, signs value) {
	if m.wide {
		var even [8]uint64
		for i := range uint64(len(even)) {
			even[i] = 4*i | (4*i+2)<<32
		}
		lowHalves := m.copy(m.global("evenLanes", even[:]...))
		m.VPERMI2D(b, a, lowHalves)
		a, b = m.shiftRight(a, 16), m.shiftRight(b, 16)
		m.VCVTQQ2PS(a, m.half(a))
		m.VCVTQQ2PS(b, m.half(b))
		return m.join(a, b), m.binary(m.VPSLLD, lowHalves, operand.U8(31))
	}
	// AVX2 converts only 32 bits. So a word's upper half gets bytes 5 to 7, and its lower
	// half bytes 2 to 4, above byte 0. Three bytes are exact in float32.
	const first, second = 0x80_070605_040302_00, 0x80_0f0e0d_0c0b0a_08
	order := m.global("rankBytes", first, second, first, second)
	a, b = m.binary(m.VPSHUFB, a, order), m.binary(m.VPSHUFB, b, order)
	upper, lower := m.vector(), m.vector()
	m.VSHUFPS(operand.U8(0b11_01_11_01), b, a, upper)
	m.VSHUFPS(operand.U8(0b10_00_10_00), b, a, lower)
	signs, rest := m.binary(m.VPSLLD, lower, operand.U8(31)), m.binary(m.VPSRLD, lower, operand.U8(8))
	m.VCVTDQ2PS(upper, upper)
	m.VCVTDQ2PS(rest, rest)
	m.VFMADD132PS(m.singleBits(math.Float32bits(0x1p24)), rest, upper)
	return upper, signs
}

// swapMiddleLanes exchanges lanes 2 and 3 of each row with 4 and 5 on AVX2, whose shuffles
// keep to the halves of a vector. Done to the generators, it puts their ranks in order.
func (m *machine) swapMiddleLanes(rows [][]value) {
	for i := 0; !m.wide && i < len(rows); i++ {
		a, b := m.copy(rows[i][0]), rows[i][1]
		m.VPERM2F128(operand.U8(0x20), b, a, rows[i][0])
		m.VPERM2F128(operand.U8(0x31), b, a, b)
	}
}

// jumpUnlessBelow compares float32 that have no sign by their bits, so a NaN is not below.
func (m *machine) jumpUnlessBelow(a, limit value, to operand.LabelRef) {
	signs := m.register(m.singleBits(1 << 31))
	m.jumpIfAny(m.xor(m.binary(m.VPSUBD, a, limit), signs), signs, to)
}
