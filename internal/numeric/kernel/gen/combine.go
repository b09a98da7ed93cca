package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var combineKernels = []kernel{{"combineVector", "(dst, rows []float64, terms []Term)", combine}}

// These must agree with kernel.combineGroup and kernel.Term.
const combineGroup, termBytes = 32, 16

func combine(m *machine) {
	dst, rows := m.base("dst"), m.base("rows")
	vectors := combineGroup / m.lanes()
	m.eachGroup(m.length("dst"), vectors, func(index reg.Register) {
		sums := make([]value, vectors)
		for i := range sums {
			sums[i] = m.copy(m.float(0))
		}
		m.eachRow("terms", termBytes, func(term reg.Register) {
			at, weight := m.GP64(), m.broadcast(operand.Mem{Base: term, Disp: 8})
			m.MOVQ(operand.Mem{Base: term}, at)
			m.ADDQ(index, at)
			for i, sum := range sums {
				m.accumulate(sum, m.mul(weight, m.element(rows, at, i)))
			}
		})
		for i, sum := range sums {
			m.store(m.element(dst, index, i), sum)
		}
	})
}
