package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels look a table up in single precision, a group of lanes at a time. They stop
// ahead of the first group that leaves the table's band, and return how many lanes they did.
// By then drawVector has stored that group's words.
var singleKernels = []kernel{
	{"singleCurveVector", "(dst, x []float64, t *singleTable, shift float64, stretch, ceiling float32, signMask uint32, gain, offset float64) int", singleCurve},
	{"drawVector", "(dst, from []float64, scale float64, t *singleTable, state *Xoshiro) int", draw},
}

const (
	singleMantissaBits = 23
	singleOneBits      = 127 << singleMantissaBits
	singlePieceBits    = 5
	singleTerms        = 6
	singleCurveGrid    = singleMantissaBits - 2
	singleCurveEnd     = 511
	singleRowBytes     = 4 << singlePieceBits
)

func singleCurve(m *machine) {
	x := m.base("x")
	var arguments []value
	m.lookUpSingle(singleCurveGrid, func(index reg.Register, strayed operand.LabelRef) (positions []value) {
		shift, stretch, ceiling := m.scalar("shift"), m.singleScalar("stretch"), m.singleScalar("ceiling")
		magnitude, origin := m.singleBits(1<<31-1), m.singleBits(math.Float32bits(2))
		distance := func(i int) value { return m.sub(m.element(x, index, i), shift) }
		for i := 0; i < m.lookupVectors(); i += 2 {
			z := m.binary(m.VMULPS, m.narrow(distance(i), distance(i+1)), stretch)
			arguments = append(arguments, z)
			positions = append(positions, m.binary(m.VMINPS, ceiling, m.binary(m.VADDPS, m.and(z, magnitude), origin)))
		}
		farthest := positions[0]
		for _, position := range positions[1:] {
			farthest = m.binary(m.VPMAXUD, farthest, position)
		}
		m.jumpUnlessBelow(farthest, m.singleBits(math.Float32bits(singleCurveEnd)), strayed)
		return positions
	}, func(_ reg.Register, sums []value) (results []value) {
		signMask, gain, offset := m.singleScalar("signMask"), m.scalar("gain"), m.scalar("offset")
		for i, sum := range sums {
			for _, v := range m.widen(m.flipMasked(sum, arguments[i], signMask)) {
				results = append(results, m.horner(v, gain, offset))
			}
		}
		return results
	})
}

func draw(m *machine) {
	dst := m.base("dst")
	const grid = singleMantissaBits - 1
	m.lookUpSingle(grid, func(index reg.Register, strayed operand.LabelRef) (ranks []value) {
		m.carry("state", 4, func(state [][]value) {
			rank := func(i int) value {
				word := m.xoshiro(state, i%m.parts())
				m.store(m.element(dst, index, i), word)
				return m.integerToSingle(m.shiftRight(word, 15))
			}
			for i := 0; i < m.lookupVectors(); i += 2 {
				ranks = append(ranks, m.join(rank(i), rank(i+1)))
			}
		})
		first := m.singleBits(math.Float32bits(0x1p33))
		difference := m.xor(ranks[0], first)
		for _, rank := range ranks[1:] {
			m.noteDifference(difference, rank, first)
		}
		m.jumpIfAny(difference, m.singleBits(1<<32-1<<(grid+singlePieceBits)), strayed)
		return ranks
	}, func(index reg.Register, sums []value) (results []value) {
		for i, sum := range sums {
			low := m.lowHalves(m.element(dst, index, 2*i), m.element(dst, index, 2*i+1))
			results = append(results, m.widen(m.xor(sum, m.binary(m.VPSLLD, low, operand.U8(31))))...)
		}
		from, scale, plain := m.base("from"), m.scalar("scale"), m.newLabel("plain")
		m.TESTQ(from, from)
		m.JEQ(plain)
		for i, result := range results {
			m.VADDPD(m.element(from, index, i), m.mul(scale, result), result)
		}
		m.Label(string(plain))
		return results
	})
}

// lookUpSingle is lookUp for the table t. Each position stands for two vectors of dst.
func (m *machine) lookUpSingle(grid int, locate func(index reg.Register, strayed operand.LabelRef) (positions []value),
	finish func(index reg.Register, sums []value) []value,
) {
	dst, table := m.base("dst"), m.Load(m.Param("t"), m.GP64())
	n, index, loop, done := m.length("dst"), m.counter(), m.newLabel("loop"), m.newLabel("done")

	m.Label(string(loop))
	positions := locate(index, done)
	for i, result := range finish(index, m.singleEvaluator(grid)(table, positions)) {
		m.store(m.element(dst, index, i), result)
	}
	m.ADDQ(operand.U8(m.lookupVectors()*m.lanes()), index)
	m.CMPQ(index, n)
	m.JLT(loop)
	m.Label(string(done))
	m.Store(index, m.ReturnIndex(0))
}

// singleEvaluator loads its constants, and returns a function that evaluates a table.
func (m *machine) singleEvaluator(grid int) func(table reg.Register, positions []value) []value {
	withinPiece, one, middle := m.singleBits(1<<grid-1), m.singleBits(singleOneBits), m.singleBits(singleOneBits|1<<(grid-1))
	return func(table reg.Register, positions []value) []value {
		var pieces, offsets []value
		for _, position := range positions {
			pieces = append(pieces, m.binary(m.VPSRLD, position, operand.U8(grid)))
			offsets = append(offsets, m.binary(m.VSUBPS, m.splice(position, withinPiece, one), middle))
		}
		if m.wide {
			return m.permutingSingleHorner(table, pieces, offsets)
		}
		return m.transposingSingleHorner(table, pieces, offsets)
	}
}

// nextSingleTerm is nextTerm with the product rounded.
func (m *machine) nextSingleTerm(sum, offset, coefficient value) value {
	if sum == nil {
		return coefficient
	}
	return m.binary(m.VADDPS, m.binary(m.VMULPS, sum, offset), coefficient)
}

func (m *machine) permutingSingleHorner(table reg.Register, pieces, offsets []value) []value {
	sums := make([]value, len(pieces))
	for term := range singleTerms {
		row := operand.Mem{Base: table, Disp: term * singleRowBytes}
		low, high := m.copy(row), m.copy(row.Offset(singleRowBytes/2))
		for i, piece := range pieces {
			coefficient := m.copy(low)
			m.VPERMT2PS(high, piece, coefficient)
			sums[i] = m.nextSingleTerm(sums[i], offsets[i], coefficient)
		}
	}
	return sums
}

// transposingSingleHorner loads four coefficients per lane at a time and transposes them.
func (m *machine) transposingSingleHorner(table reg.Register, pieces, offsets []value) []value {
	const polynomialBits = 5 // a piece takes 32 bytes
	sums := make([]value, len(pieces))
	for i, piece := range pieces {
		distances := m.AllocLocal(32)
		m.store(distances, m.binary(m.VPSLLD, m.and(piece, m.singleBits(1<<singlePieceBits-1)), operand.U8(polynomialBits)))
		for first := 0; first < singleTerms; first += 4 {
			four := func(lane int) operand.Mem {
				distance := m.GP64()
				m.MOVL(distances.Offset(4*lane), distance.As32())
				return operand.Mem{Base: table, Index: distance, Scale: 1, Disp: singleTerms*singleRowBytes + 4*first}
			}
			var lanes [4]value
			for lane := range lanes {
				lanes[lane] = m.vector()
				m.VBROADCASTF128(four(lane), lanes[lane])
				m.VINSERTF128(operand.U8(1), four(lane+4), lanes[lane], lanes[lane])
			}
			for _, unpack := range []func(...operand.Op){m.VUNPCKLPS, m.VUNPCKHPS}[:min(singleTerms-first, 4)/2] {
				front, back := m.binary(unpack, lanes[0], lanes[1]), m.binary(unpack, lanes[2], lanes[3])
				sums[i] = m.nextSingleTerm(sums[i], offsets[i], m.binary(m.VUNPCKLPD, front, back))
				sums[i] = m.nextSingleTerm(sums[i], offsets[i], m.binary(m.VUNPCKHPD, front, back))
			}
		}
	}
	return sums
}
