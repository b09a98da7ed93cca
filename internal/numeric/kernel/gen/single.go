package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels look a table up in single precision, a group of lanes at a time. The first stops
// ahead of a group that leaves the table's band, and returns how many lanes it did. The second
// does them all, and reports whether any left the band.
var singleKernels = []kernel{
	{"singleCurveVector", "(dst, x []float64, t *singleTable, shift float64, stretch, ceiling float32, signMask uint32, gain, offset float64) int", singleCurve},
	{"drawVector", "(dst, from []float64, scale float64, t *singleTable, state *Xoshiro) bool", draw},
}

const (
	singleMantissaBits = 23
	singleOneBits      = 127 << singleMantissaBits
	singlePieceBits    = 3
	singleCurveEnd     = 511
	singleRowBytes     = 4 << singlePieceBits
	mostSingleTerms    = 11
	singleTermsField   = mostSingleTerms * singleRowBytes
	// singleVectors are evaluated side by side, to hide the latency of Horner's rule.
	singleVectors = 4
)

func singleCurve(m *machine) {
	dst, x, table, strayed := m.base("dst"), m.base("x"), m.Load(m.Param("t"), m.GP64()), m.newLabel("strayed")
	done := m.eachGroup(m.length("dst"), 2*singleVectors, func(index reg.Register) {
		shift, stretch, ceiling := m.scalar("shift"), m.singleScalar("stretch"), m.singleScalar("ceiling")
		magnitude, origin := m.singleBits(1<<31-1), m.singleBits(math.Float32bits(2))
		distance := func(i int) value { return m.sub(m.element(x, index, i), shift) }
		var arguments, positions []value
		for i := range singleVectors {
			argument := m.narrow(distance(2*i), distance(2*i+1))
			arguments = append(arguments, m.setAside(argument))
			positions = append(positions, m.binary(m.VMINPS, ceiling, m.singleHorner(m.and(argument, magnitude), stretch, origin)))
		}
		farthest := positions[0]
		for _, position := range positions[1:] {
			farthest = m.binary(m.VPMAXUD, farthest, position)
		}
		m.jumpUnlessBelow(farthest, m.singleBits(math.Float32bits(singleCurveEnd)), strayed)

		sums := m.evaluateSingle(table, positions)
		signMask, gain, offset := m.singleScalar("signMask"), m.scalar("gain"), m.scalar("offset")
		for i, sum := range sums {
			for half, v := range m.widen(m.flipMasked(sum, signMask, arguments[i])) {
				m.store(m.element(dst, index, 2*i+half), m.horner(v, gain, offset))
			}
		}
	})
	m.Label(string(strayed))
	m.Store(done, m.ReturnIndex(0))
}

// draw makes all roots before it looks any up, so that no look-up waits for a square root.
// Meanwhile each two vectors of dst hold their roots, and their signs.
func draw(m *machine) {
	dst, n := m.base("dst"), m.length("dst")
	m.Store(m.makeRoots(dst, n), m.ReturnIndex(0))

	table, from := m.Load(m.Param("t"), m.GP64()), m.base("from")
	m.eachGroup(n, 2*singleVectors, func(index reg.Register) {
		var positions, results []value
		for i := range singleVectors {
			positions = append(positions, m.copy(m.element(dst, index, 2*i)))
		}
		for i, sum := range m.evaluateSingle(table, positions) {
			results = append(results, m.widen(m.xor(sum, m.element(dst, index, 2*i+1)))...)
		}
		scale, plain := m.scalar("scale"), m.newLabel("plain")
		m.TESTQ(from, from)
		m.JEQ(plain)
		for i, result := range results {
			m.horner(result, scale, m.element(from, index, i))
		}
		m.Label(string(plain))
		for i, result := range results {
			m.store(m.element(dst, index, i), result)
		}
	})
}

// makeRoots returns a byte that says whether any root is outside the table's band.
func (m *machine) makeRoots(dst, n reg.Register) reg.Register {
	first, difference := m.singleBits(math.Float32bits(0x1p32)), m.copy(m.bits(0))
	m.carry("state", 4, func(state [][]value) {
		m.swapMiddleLanes(state)
		m.eachGroup(n, 2, func(index reg.Register) {
			ranks, signs := m.ranksAndSigns(m.xoshiro(state, 0), m.xoshiro(state, m.parts()-1))
			m.store(m.element(dst, index, 1), signs)
			m.VORPD(m.binary(m.VPSUBD, ranks, first), difference, difference)
			m.VSQRTPS(ranks, ranks)
			m.store(m.element(dst, index, 0), ranks)
		})
		m.swapMiddleLanes(state)
	})
	// The ranks in the band span twice its octaves.
	m.test(difference, m.singleBits(1<<32-1<<(singleMantissaBits+singlePieceBits+1)))
	strayed := m.GP8()
	m.SETNE(strayed)
	return strayed
}

// evaluateSingle is singleTable.at. It overwrites the positions.
func (m *machine) evaluateSingle(table reg.Register, positions []value) (sums []value) {
	mantissa, one, middle := m.singleBits(1<<singleMantissaBits-1), m.singleBits(singleOneBits), m.singleBits(math.Float32bits(1.5))
	var pieces, offsets []value
	for _, position := range positions {
		// A permutation heeds only the low bits of the exponent.
		pieces = append(pieces, m.binary(m.VPSRLD, position, operand.U8(singleMantissaBits)))
		offsets = append(offsets, m.binary(m.VSUBPS, m.splice(position, mantissa, one), middle))
	}
	// The rows are counted up to their end, which spares the loop an instruction.
	end, ahead, loop := m.GP64(), m.GP64(), m.newLabel("term")
	m.IMUL3Q(operand.U8(singleRowBytes), operand.Mem{Base: table, Disp: singleTermsField}, ahead)
	m.LEAQ(operand.Mem{Base: table, Index: ahead, Scale: 1}, end)
	m.NEGQ(ahead)
	row := operand.Mem{Base: end, Index: ahead, Scale: 1}
	eachCoefficient := func(use func(i int, coefficient value)) {
		coefficients := m.vector()
		if m.wide {
			m.VBROADCASTF32X8(row, coefficients)
		} else {
			m.VMOVUPS(row, coefficients)
		}
		for i, piece := range pieces {
			use(i, m.binary(m.VPERMPS, piece, coefficients))
		}
		m.ADDQ(operand.U8(singleRowBytes), ahead)
	}
	eachCoefficient(func(_ int, coefficient value) { sums = append(sums, coefficient) })
	m.Label(string(loop))
	eachCoefficient(func(i int, coefficient value) { m.singleHorner(sums[i], offsets[i], coefficient) })
	m.JNE(loop)
	return sums
}

// setAside keeps a value for later: on the stack for AVX2, which has half the registers.
func (m *machine) setAside(v value) value {
	if m.wide {
		return v
	}
	local := m.AllocLocal(32)
	m.store(local, v)
	return local
}
