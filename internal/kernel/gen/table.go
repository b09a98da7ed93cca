package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Both kernels stop ahead of the first lanes that leave the table's band, and
// return how many lanes they did. The length must be a multiple of 32.
var tableKernels = []kernel{
	{"curveVector", "(dst, x []float64, " + tableParameters +
		", bandStart, stretch float64, signMask uint64, shift, scale, gain, offset float64) int", curve},
	{"quantileVector", "(dst []float64, " + tableParameters + ") int", quantile},
}

const (
	tableParameters = "rows [][16]float64, pairs [][16][2]float64"
	pieceBits       = 4
	rowBytes        = 8 << pieceBits
)

// A lookup describes a kernel that evaluates a table of polynomials.
type lookup struct {
	source    string // the slice that is read
	grid      int    // the low bits of a position that run within a piece
	bandStart value
	// locate returns the position of an input, and what finish needs to know of the input.
	locate func(input value) (position, memo value)
	finish func(polynomial, memo value) value
}

func curve(m *machine) {
	shift, scale, stretch := m.parked("shift"), m.parked("scale"), m.parked("stretch")
	signMask, gain, offset := m.parked("signMask"), m.parked("gain"), m.parked("offset")
	magnitude, origin := m.bits(signBit-1), m.float(2)
	m.lookUp(lookup{
		source: "x", grid: mantissaBits - 1, bandStart: m.parked("bandStart"),
		locate: func(x value) (value, value) {
			argument := m.mul(m.sub(x, shift), scale)
			return m.horner(m.and(argument, magnitude), stretch, origin), argument
		},
		finish: func(v, argument value) value {
			return m.horner(m.flipMasked(v, argument, signMask), gain, offset)
		},
	})
}

func quantile(m *machine) {
	uniform := m.uniform(2)
	m.lookUp(lookup{
		source: "dst", grid: mantissaBits, bandStart: m.float(0x1p-15),
		locate: func(input value) (value, value) {
			word := m.register(input)
			return uniform(word), word
		},
		finish: func(x, word value) value { return m.xor(x, m.shiftLeft(word, 63)) },
	})
}

func (m *machine) lookUp(l lookup) {
	// Several vectors go together to hide the latency of Horner's rule.
	vectors, evaluate := 2, m.transposingHorner
	if m.wide {
		vectors, evaluate = 4, m.permutingHorner
	}
	bandBits := m.bits(^uint64(0) << (l.grid + pieceBits))
	withinPiece, one, middle := m.bits(1<<l.grid-1), m.bits(oneBits), m.bits(oneBits|1<<(l.grid-1))
	index, loop, done := m.counter(), m.newLabel("loop"), m.newLabel("done")

	// AVX2 is short of general registers, so the slices are looked up afresh.
	m.Label(string(loop))
	source := m.base(l.source)
	var strayed value
	pieces, offsets, memos := make([]value, vectors), make([]value, vectors), make([]value, vectors)
	for i := range vectors {
		var position value
		position, memos[i] = l.locate(m.element(source, index, i))
		if i == 0 {
			strayed = m.xor(position, l.bandStart)
		} else {
			m.noteDifference(strayed, position, l.bandStart)
		}
		pieces[i] = m.shiftRight(position, l.grid)
		offsets[i] = m.sub(m.splice(position, withinPiece, one), middle)
	}
	m.jumpIfAny(strayed, bandBits, done)
	sums := evaluate(pieces, offsets)
	dst := m.base("dst")
	for i, sum := range sums {
		m.store(m.element(dst, index, i), l.finish(sum, memos[i]))
	}
	m.ADDQ(operand.U8(vectors*m.lanes()), index)
	m.CMPQ(index, m.length("dst"))
	m.JLT(loop)
	m.Label(string(done))
	m.Store(index, m.ReturnIndex(0))
}

// eachRow emits step for every element of a slice, with first set for the first one.
func (m *machine) eachRow(slice string, size int, step func(row reg.Register, first bool)) {
	row, left := m.base(slice), m.length(slice)
	loop, done := m.newLabel("row"), m.newLabel("summed")
	step(row, true)
	m.DECQ(left)
	m.JEQ(done)
	m.Label(string(loop))
	m.ADDQ(operand.U32(size), row)
	step(row, false)
	m.DECQ(left)
	m.JNE(loop)
	m.Label(string(done))
}

// permutingHorner picks each lane's coefficient from a row held in two registers.
func (m *machine) permutingHorner(pieces, offsets []value) []value {
	sums := make([]value, len(pieces))
	m.eachRow("rows", rowBytes, func(row reg.Register, first bool) {
		low, high := m.copy(operand.Mem{Base: row}), m.copy(operand.Mem{Base: row, Disp: rowBytes / 2})
		for i, piece := range pieces {
			coefficient := m.copy(low)
			m.VPERMT2PD(high, piece, coefficient)
			if first {
				sums[i] = coefficient
			} else {
				m.horner(sums[i], offsets[i], coefficient)
			}
		}
	})
	return sums
}

// transposingHorner loads two coefficients per lane and transposes them, which beats gathering.
func (m *machine) transposingHorner(pieces, offsets []value) []value {
	places := make([][4]reg.Register, len(pieces))
	for i, piece := range pieces {
		slot := m.AllocLocal(32)
		m.store(slot, m.shiftLeft(m.and(piece, m.bits(1<<pieceBits-1)), 4))
		for lane := range places[i] {
			places[i][lane] = m.GP64()
			m.MOVQ(slot.Offset(8*lane), places[i][lane])
		}
	}
	sums := make([]value, len(pieces))
	m.eachRow("pairs", 2*rowBytes, func(row reg.Register, first bool) {
		for i, place := range places {
			twoLanes := func(lane int) value {
				v := m.vector()
				m.VBROADCASTF128(operand.Mem{Base: row, Index: place[lane], Scale: 1}, v)
				m.VINSERTF128(operand.U8(1), operand.Mem{Base: row, Index: place[lane+2], Scale: 1}, v, v)
				return v
			}
			even, odd := twoLanes(0), twoLanes(1)
			if higher := m.binary(m.VUNPCKLPD, even, odd); first {
				sums[i] = higher
			} else {
				m.horner(sums[i], offsets[i], higher)
			}
			m.horner(sums[i], offsets[i], m.binary(m.VUNPCKHPD, even, odd))
		}
	})
	return sums
}
