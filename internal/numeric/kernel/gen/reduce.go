package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var reduceKernels = []kernel{
	{"powerSumsVector", "(x []float64, centre float64, sums *[4]partials)", powerSums},
	{"sumAbsVector", "(x []float64, sum *partials)", sumAbs},
	{"accumulateVector", "(dst, x []float64, squares *partials)", accumulate},
	{"atLeastVector", "(dst, x []float64, floor float64) int", keepAtLeast},
	{"belowVector", "(dst []int, x []float64, ceiling float64) int", findBelow},
}

func powerSums(m *machine) {
	centre, one := m.scalar("centre"), m.register(m.float(1))
	m.gather("sums", []float64{0, 0, 0, math.Inf(-1)}, func(sums [][]value) {
		m.each([]string{"x"}, func(at []value, part int) {
			x := m.register(at[0])
			m.VMAXPD(sums[3][part], x, sums[3][part])
			d := m.takeProduct(x, centre, one) // the adders have enough to do
			square := m.mul(d, d)
			m.accumulate(sums[0][part], d)
			m.accumulate(sums[1][part], square)
			m.accumulate(sums[2][part], m.mul(square, d))
		})
	})
}

func sumAbs(m *machine) {
	magnitude := m.register(m.bits(signBit - 1))
	m.gather("sum", []float64{0}, func(sum [][]value) {
		m.each([]string{"x"}, func(at []value, part int) { m.accumulate(sum[0][part], m.and(magnitude, at[0])) })
	})
}

func accumulate(m *machine) {
	m.gather("squares", []float64{0}, func(squares [][]value) {
		m.each([]string{"dst", "x"}, func(at []value, part int) {
			sum := m.add(at[0], at[1])
			m.store(at[0], sum)
			m.accumulate(squares[0][part], m.mul(sum, sum))
		})
	})
}

func keepAtLeast(m *machine) {
	floor, dst, count := m.scalar("floor"), m.base("dst"), m.counter()
	compress := m.compressor()
	m.each([]string{"x"}, func(at []value, _ int) {
		x := m.register(at[0])
		packed, kept := compress(x, m.where(x, atLeast, floor))
		m.store(m.element(dst, count, 0), packed)
		m.POPCNTQ(kept, kept)
		m.ADDQ(kept, count)
	})
	m.Store(count, m.ReturnIndex(0))
}

func findBelow(m *machine) {
	ceiling, dst, count := m.scalar("ceiling"), m.base("dst"), m.counter()
	numbers, advance := m.copy(m.global("laneNumbers", 0, 1, 2, 3, 4, 5, 6, 7)), m.bits(uint64(m.lanes()))
	compress := m.compressor()
	m.each([]string{"x"}, func(at []value, _ int) {
		packed, kept := compress(numbers, m.where(at[0], below, ceiling))
		m.store(m.element(dst, count, 0), packed)
		m.POPCNTQ(kept, kept)
		m.ADDQ(kept, count)
		m.VPADDQ(advance, numbers, numbers)
	})
	m.Store(count, m.ReturnIndex(0))
}

// compressor returns a function that moves the masked lanes to the front, and
// gives the mask as bits.
func (m *machine) compressor() func(x value, mask operand.Op) (value, reg.Register) {
	if m.wide {
		return func(x value, mask operand.Op) (value, reg.Register) {
			packed, bits := m.copy(x), m.GP64()
			m.VCOMPRESSPD(x, mask, packed)
			m.KMOVB(mask, bits.As32())
			return packed, bits
		}
	}
	// For each mask, the permutation of 32-bit halves that packs it.
	var orders [16 * 4]uint64
	for mask := range 16 {
		next := 4 * mask
		for lane := range uint64(4) {
			if mask>>lane&1 == 1 {
				orders[next] = 2*lane | (2*lane+1)<<32
				next++
			}
		}
	}
	table := m.GP64()
	m.LEAQ(m.global("packingOrders", orders[:]...), table)
	return func(x value, mask operand.Op) (value, reg.Register) {
		bits, packed := m.GP64(), m.vector()
		m.VMOVMSKPD(mask, bits.As32())
		m.SHLQ(operand.U8(5), bits) // this keeps the count of bits
		m.VPERMPS(x, m.copy(operand.Mem{Base: table, Index: bits, Scale: 1}), packed)
		return packed, bits
	}
}
