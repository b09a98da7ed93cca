package main

import (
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

// integerToSingle is toSingle for integers below 2⁵².
func (m *machine) integerToSingle(a value) value {
	if !m.wide {
		return m.toSingle(m.sub(m.or(a, m.float(0x1p52)), m.float(0x1p52)))
	}
	m.VCVTQQ2PS(a, m.half(a))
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

// lowHalves gathers the low 32 bits of each word of two vectors.
func (m *machine) lowHalves(a, b value) value {
	if m.wide {
		var even [8]uint64
		for i := range uint64(len(even)) {
			even[i] = 4*i | (4*i+2)<<32
		}
		v := m.copy(m.global("evenLanes", even[:]...))
		m.VPERMI2D(b, a, v)
		return v
	}
	v := m.vector()
	m.VSHUFPS(operand.U8(0b10_00_10_00), b, a, v)
	m.VPERMPD(operand.U8(0b11_01_10_00), v, v)
	return v
}

// jumpUnlessBelow compares float32 that have no sign by their bits, so a NaN is not below.
func (m *machine) jumpUnlessBelow(a, limit value, to operand.LabelRef) {
	signs := m.register(m.singleBits(1 << 31))
	m.jumpIfAny(m.xor(m.binary(m.VPSUBD, a, limit), signs), signs, to)
}
