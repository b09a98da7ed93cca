package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var rivalKernels = []kernel{{"tradeRivalsVector", "(price, next, best []float64, rivals []Rival)", tradeRivals}}

// Where the fields of a kernel.Rival lie.
const (
	sliceBytes = 24

	rivalCost     = 0 * sliceBytes
	rivalHolding  = 1 * sliceBytes
	rivalPrevious = 2 * sliceBytes
	rivalGap      = 3 * sliceBytes
	rivalTraded   = 4 * sliceBytes
	rivalBytes    = rivalTraded + 8*laneGroup
)

// tradeRivals keeps a group's price changes and best holdings in registers for all rivals.
func tradeRivals(m *machine) {
	price, next, best := m.base("price"), m.base("next"), m.base("best")
	n, index, magnitude := m.length("price"), m.counter(), m.bits(signBit-1)
	groups, each := m.newLabel("group"), m.newLabel("rival")

	m.Label(string(groups))
	var moves, bests []value
	for i := range m.lookupVectors() {
		moves = append(moves, m.sub(m.element(next, index, i), m.element(price, index, i)))
		bests = append(bests, m.copy(m.element(best, index, i)))
	}
	rival, left := m.base("rivals"), m.length("rivals")
	m.Label(string(each))
	tradeRival(m, rival, index, moves, bests, magnitude)
	m.ADDQ(operand.U32(rivalBytes), rival)
	m.DECQ(left)
	m.JNE(each)
	m.ADDQ(operand.U8(len(moves)*m.lanes()), index)
	m.CMPQ(index, n)
	m.JLT(groups)
}

func tradeRival(m *machine, rival, index reg.Register, moves, bests []value, magnitude value) {
	idle, done := m.newLabel("idle"), m.newLabel("traded")
	// field returns the vectors of a slice, and jumps if it is nil and there is a label.
	field := func(at int, ifNil operand.LabelRef) func(i int) value {
		base := m.GP64()
		m.MOVQ(operand.Mem{Base: rival, Disp: at}, base)
		if ifNil != "" {
			m.TESTQ(base, base)
			m.JEQ(ifNil)
		}
		return func(i int) value { return m.element(base, index, i) }
	}
	addGaps := func(distance func(i int) value) {
		gap := field(rivalGap, done)
		for i := range moves {
			d := distance(i)
			m.store(gap(i), m.add(m.mul(d, d), gap(i)))
		}
	}
	holding, previous, cost := field(rivalHolding, idle), field(rivalPrevious, ""), field(rivalCost, "")
	sum := func(part int) value { return operand.Mem{Base: rival, Disp: rivalTraded + 8*m.lanes()*part} }
	var held, traded []value
	for part := range m.parts() {
		traded = append(traded, m.copy(sum(part)))
	}
	for i, move := range moves {
		held = append(held, m.copy(holding(i)))
		m.accumulate(traded[i%m.parts()], m.and(m.sub(held[i], previous(i)), magnitude))
		gain := m.mul(held[i], move)
		m.store(cost(i), m.sub(cost(i), gain))
	}
	for part, v := range traded {
		m.store(sum(part), v)
	}
	addGaps(func(i int) value { return m.sub(bests[i], held[i]) })
	m.JMP(done)
	m.Label(string(idle))
	addGaps(func(i int) value { return bests[i] })
	m.Label(string(done))
}
