package main

import "github.com/mmcloughlin/avo/operand"

const (
	signBit      = 1 << 63
	mantissaBits = 52
	exponentBias = 1023
	oneBits      = exponentBias << mantissaBits
)

func (m *machine) copy(a value) value {
	v := m.vector()
	m.VMOVUPD(a, v)
	return v
}

func (m *machine) register(a value) value {
	if operand.IsMem(a) {
		return m.copy(a)
	}
	return a
}

func (m *machine) store(to, a value) { m.VMOVUPD(a, to) }

func (m *machine) binary(instruction func(...operand.Op), a, b value) value {
	v := m.vector()
	instruction(b, m.register(a), v)
	return v
}

func (m *machine) add(a, b value) value { return m.binary(m.VADDPD, a, b) }
func (m *machine) sub(a, b value) value { return m.binary(m.VSUBPD, a, b) }
func (m *machine) mul(a, b value) value { return m.binary(m.VMULPD, a, b) }
func (m *machine) div(a, b value) value { return m.binary(m.VDIVPD, a, b) }

func (m *machine) sqrt(a value) value {
	root := m.vector()
	m.VSQRTPD(a, root)
	return root
}

// greater and lesser return b on a tie or a NaN.
func (m *machine) greater(a, b value) value { return m.binary(m.VMAXPD, a, b) }
func (m *machine) lesser(a, b value) value  { return m.binary(m.VMINPD, a, b) }

func (m *machine) and(a, b value) value     { return m.binary(m.VANDPD, a, b) }
func (m *machine) or(a, b value) value      { return m.binary(m.VORPD, a, b) }
func (m *machine) xor(a, b value) value     { return m.binary(m.VXORPD, a, b) }
func (m *machine) addBits(a, b value) value { return m.binary(m.VPADDQ, a, b) }
func (m *machine) subBits(a, b value) value { return m.binary(m.VPSUBQ, a, b) }

func (m *machine) shiftLeft(a value, n int) value  { return m.binary(m.VPSLLQ, a, operand.U8(n)) }
func (m *machine) shiftRight(a value, n int) value { return m.binary(m.VPSRLQ, a, operand.U8(n)) }

func (m *machine) rotateLeft(a value, n int) value { return m.rotateInto(m.vector(), a, n) }

// The functions below overwrite their first operand, which must be a register.

// rotateInto sets a to b, rotated left.
func (m *machine) rotateInto(a, b value, n int) value {
	if m.wide {
		m.VPROLQ(operand.U8(n), b, a)
	} else {
		m.VORPD(m.shiftLeft(b, n), m.shiftRight(b, 64-n), a)
	}
	return a
}

// accumulate sets a += b.
func (m *machine) accumulate(a, b value) { m.VADDPD(b, a, a) }

// horner sets a = a·b + c, rounded once.
func (m *machine) horner(a, b, c value) value {
	m.VFMADD213PD(c, m.register(b), a)
	return a
}

// addProduct sets a += b·c, rounded once.
func (m *machine) addProduct(a, b, c value) value {
	m.VFMADD231PD(c, m.register(b), a)
	return a
}

// takeProduct sets a −= b·c, rounded once.
func (m *machine) takeProduct(a, b, c value) value {
	m.VFNMADD231PD(c, m.register(b), a)
	return a
}

// The truth tables of VPTERNLOGQ's operands.
const truthA, truthB, truthC = 0xf0, 0xcc, 0xaa

// logic is one AVX-512 instruction for a function of three operands' bits, for
// which AVX2 does a = outer(a, inner(b, c)).
func (m *machine) logic(truth uint8, outer, inner func(...operand.Op), a, b, c value) value {
	if m.wide {
		m.VPTERNLOGQ(operand.U8(truth), c, b, a)
	} else {
		outer(m.binary(inner, b, c), a, a)
	}
	return a
}

// flipMasked sets a ^= b & c.
func (m *machine) flipMasked(a, b, c value) value {
	return m.logic(truthA^(truthB&truthC), m.VXORPD, m.VANDPD, a, b, c)
}

// flipBoth sets a ^= b ^ c.
func (m *machine) flipBoth(a, b, c value) {
	m.logic(truthA^truthB^truthC, m.VXORPD, m.VXORPD, a, b, c)
}

// noteDifference sets a |= b ^ c.
func (m *machine) noteDifference(a, b, c value) {
	m.logic(truthA|(truthB^truthC), m.VORPD, m.VXORPD, a, b, c)
}

// splice sets a = a&keep | rest.
func (m *machine) splice(a, keep, rest value) value {
	if m.wide {
		m.VPTERNLOGQ(operand.U8(truthA&truthB|truthC), rest, keep, a)
	} else {
		m.VANDPD(keep, a, a)
		m.VORPD(rest, a, a)
	}
	return a
}

// A comparison is a predicate of VCMPPD. These are false for a NaN, except unordered and notAtMost.
type comparison uint8

const (
	equal     comparison = 0x00
	unordered comparison = 0x03
	below     comparison = 0x11
	notAtMost comparison = 0x16
	atLeast   comparison = 0x1d
	above     comparison = 0x1e
)

// where returns a mask of the lanes in which a compares so with b.
func (m *machine) where(a value, is comparison, b value) operand.Op {
	var mask operand.Op = m.vector()
	if m.wide {
		mask = m.K()
	}
	m.VCMPPD(operand.U8(is), b, m.register(a), mask)
	return mask
}

func (m *machine) choose(mask operand.Op, then, otherwise value) value {
	if m.wide {
		v := m.copy(otherwise)
		m.VMOVUPD(then, mask, v)
		return v
	}
	v := m.vector()
	m.VBLENDVPD(mask, then, m.register(otherwise), v)
	return v
}

// test clears the zero flag if a and b have a set bit in common, and else sets it.
func (m *machine) test(a, b value) {
	if m.wide {
		mask := m.K()
		m.VPTESTMQ(b, a, mask)
		m.KORTESTB(mask, mask)
	} else {
		m.VPTEST(b, a)
	}
}

// jumpIfAny jumps if a and b have a set bit in common.
func (m *machine) jumpIfAny(a, b value, to operand.LabelRef) {
	m.test(a, b)
	m.JNE(to)
}
