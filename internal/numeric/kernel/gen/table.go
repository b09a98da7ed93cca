package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These kernels take a group of vectors at a time, to hide the latency of Horner's
// rule. They stop ahead of the first group that leaves the table's band, and return
// how many lanes they did.
var tableKernels = []kernel{
	{"curveVector", "(dst, x []float64, " + tableParameters +
		", bandStart, stretch, ceiling float64, signMask uint64, shift, scale, gain, offset float64) int", curve},
}

const (
	tableParameters = "rows [][16]float64, pairs [][16][2]float64"
	pieceBits       = 4
	rowBytes        = 8 << pieceBits
)

// A lookup describes a kernel that evaluates a table of polynomials. Its stages load
// their constants on every turn, since Horner's rule between them takes the registers.
type lookup struct {
	grid      int // the low bits of a position that run within a piece
	bandStart func() value
	// locate emits the positions of the group that starts at index.
	locate func(index reg.Register, emit func(position value))
	// finish turns the polynomials' values into results.
	finish func(index reg.Register, sums []value)
}

func curve(m *machine) {
	x := m.base("x")
	arguments := func(index reg.Register) func(i int) value {
		shift, scale := m.scalar("shift"), m.scalar("scale")
		return func(i int) value { return m.mul(m.sub(m.element(x, index, i), shift), scale) }
	}
	m.lookUp(m.base("dst"), lookup{
		grid:      mantissaBits - 1,
		bandStart: func() value { return m.scalar("bandStart") },
		locate: func(index reg.Register, emit func(position value)) {
			argument, stretch, magnitude, origin := arguments(index), m.scalar("stretch"), m.bits(signBit-1), m.float(2)
			ceiling := m.scalar("ceiling")
			for i := range m.lookupVectors() {
				emit(m.lesser(ceiling, m.horner(m.and(argument(i), magnitude), stretch, origin)))
			}
		},
		finish: func(index reg.Register, sums []value) {
			argument, signMask, gain, offset := arguments(index), m.scalar("signMask"), m.scalar("gain"), m.scalar("offset")
			for i, sum := range sums {
				m.horner(m.flipMasked(sum, argument(i), signMask), gain, offset)
			}
		},
	})
}

// lookupVectors must agree with kernel.tableGroup.
func (m *machine) lookupVectors() int {
	if m.wide {
		return 8
	}
	return 4
}

func (m *machine) lookUp(dst reg.Register, l lookup) {
	outOfBand := m.newLabel("strayed")
	done := m.eachGroup(m.length("dst"), m.lookupVectors(), func(index reg.Register) {
		bandStart, withinPiece, one, middle := l.bandStart(), m.bits(1<<l.grid-1), m.bits(oneBits), m.bits(oneBits|1<<(l.grid-1))
		var strayed value
		var pieces, offsets []value
		l.locate(index, func(position value) {
			if strayed == nil {
				strayed = m.xor(position, bandStart)
			} else {
				m.noteDifference(strayed, position, bandStart)
			}
			pieces = append(pieces, m.piece(position, l.grid))
			offsets = append(offsets, m.sub(m.splice(position, withinPiece, one), middle))
		})
		m.jumpIfAny(strayed, m.bits(^uint64(0)<<(l.grid+pieceBits)), outOfBand)
		evaluate := m.transposingHorner
		if m.wide {
			evaluate = m.permutingHorner
		}
		sums := evaluate(pieces, offsets)
		l.finish(index, sums)
		for i, sum := range sums {
			m.store(m.element(dst, index, i), sum)
		}
	})
	m.Label(string(outOfBand))
	m.Store(done, m.ReturnIndex(0))
}

// piece returns what picks a position's coefficients: for AVX-512 its number in the
// low bits of a register, and for AVX2 its distance into a row of pairs, in memory.
func (m *machine) piece(position value, grid int) value {
	if m.wide {
		return m.shiftRight(position, grid)
	}
	const pairBits = 4 // a pair takes 16 bytes
	slot := m.AllocLocal(32)
	m.store(slot, m.and(m.shiftRight(position, grid-pairBits), m.bits((1<<pieceBits-1)<<pairBits)))
	return slot
}

// eachRow emits step for the first element of a slice, and again in a loop over the rest.
func (m *machine) eachRow(slice string, size int, step func(row reg.Register)) {
	row, left := m.base(slice), m.length(slice)
	loop, done := m.newLabel("row"), m.newLabel("summed")
	step(row)
	m.DECQ(left)
	m.JEQ(done)
	m.Label(string(loop))
	m.ADDQ(operand.U32(size), row)
	step(row)
	m.DECQ(left)
	m.JNE(loop)
	m.Label(string(done))
}

// nextTerm is a step of Horner's rule, in which a nil sum has no terms yet.
func (m *machine) nextTerm(sum, offset, coefficient value) value {
	if sum == nil {
		return coefficient
	}
	return m.horner(sum, offset, coefficient)
}

// permutingHorner picks each lane's coefficient from a row held in two registers.
func (m *machine) permutingHorner(pieces, offsets []value) []value {
	sums := make([]value, len(pieces))
	m.eachRow("rows", rowBytes, func(row reg.Register) {
		low, high := m.copy(operand.Mem{Base: row}), m.copy(operand.Mem{Base: row, Disp: rowBytes / 2})
		for i, piece := range pieces {
			coefficient := m.copy(low)
			m.VPERMT2PD(high, piece, coefficient)
			sums[i] = m.nextTerm(sums[i], offsets[i], coefficient)
		}
	})
	return sums
}

// transposingHorner loads two coefficients per lane and transposes them.
func (m *machine) transposingHorner(pieces, offsets []value) []value {
	sums := make([]value, len(pieces))
	m.eachRow("pairs", 2*rowBytes, func(row reg.Register) {
		for i, piece := range pieces {
			pair := func(lane int) operand.Mem {
				distance := m.GP64()
				m.MOVQ(piece.(operand.Mem).Offset(8*lane), distance)
				return operand.Mem{Base: row, Index: distance, Scale: 1}
			}
			twoLanes := func(lane int) value {
				v := m.vector()
				m.VBROADCASTF128(pair(lane), v)
				m.VINSERTF128(operand.U8(1), pair(lane+2), v, v)
				return v
			}
			even, odd := twoLanes(0), twoLanes(1)
			sums[i] = m.nextTerm(sums[i], offsets[i], m.binary(m.VUNPCKLPD, even, odd))
			m.horner(sums[i], offsets[i], m.binary(m.VUNPCKHPD, even, odd))
		}
	})
	return sums
}
