package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// laneGroup is how many lanes one turn of a loop takes, at either width.
const laneGroup = 8

// A value is a vector of float64 or of their bits, in a register or in memory.
type value = operand.Op

// A machine emits vector code for AVX-512 if wide, and otherwise for AVX2.
type machine struct {
	*build.Context
	wide    bool
	globals map[string]operand.Mem
	labels  int
}

func (m *machine) lanes() int {
	if m.wide {
		return 8
	}
	return 4
}

// parts is the number of vectors in a lane group.
func (m *machine) parts() int { return laneGroup / m.lanes() }

func (m *machine) vector() reg.VecVirtual {
	if m.wide {
		return m.ZMM()
	}
	return m.YMM()
}

func (m *machine) newLabel(name string) operand.LabelRef {
	m.labels++
	return operand.LabelRef(fmt.Sprintf("%s%d_%d", name, m.labels, 64*m.lanes()))
}

// scalar returns a parameter in every lane of a register.
func (m *machine) scalar(name string) value {
	parameter, err := m.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	v := m.vector()
	m.VBROADCASTSD(parameter.Addr, v)
	return v
}

// bits returns a constant in every lane: loaded into a register here and now for
// AVX-512, and left in memory for AVX2, which has half the registers.
func (m *machine) bits(c uint64) value {
	data := m.global(fmt.Sprintf("x%016x", c), c, c, c, c)
	if !m.wide {
		return data
	}
	v := m.vector()
	m.VBROADCASTSD(data, v)
	return v
}

func (m *machine) float(c float64) value { return m.bits(math.Float64bits(c)) }

// global returns read-only data, which is emitted once per name.
func (m *machine) global(name string, words ...uint64) operand.Mem {
	if data, ok := m.globals[name]; ok {
		return data
	}
	data := m.StaticGlobal(name)
	m.globals[name] = data
	m.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, word := range words {
		m.AppendDatum(operand.U64(word))
	}
	return data
}

func (m *machine) base(slice string) reg.Register { return m.Load(m.Param(slice).Base(), m.GP64()) }

func (m *machine) length(slice string) reg.Register { return m.Load(m.Param(slice).Len(), m.GP64()) }

func (m *machine) counter() reg.Register {
	c := m.GP64()
	m.XORQ(c, c)
	return c
}

// element addresses the vector that starts part vectors after base[index].
func (m *machine) element(base, index reg.Register, part int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 8, Disp: 8 * m.lanes() * part}
}

// eachGroup loops over n lanes, some vectors at a time. It returns the count of lanes done.
func (m *machine) eachGroup(n reg.Register, vectors int, body func(index reg.Register)) reg.Register {
	index, loop := m.counter(), m.newLabel("loop")
	m.Label(string(loop))
	body(index)
	m.ADDQ(operand.U8(vectors*m.lanes()), index)
	m.CMPQ(index, n)
	m.JLT(loop)
	return index
}

// each loops over slices. The body gets one vector of each, and which part of the lane group it is.
func (m *machine) each(slices []string, body func(at []value, part int)) {
	var bases []reg.Register
	for _, name := range slices {
		bases = append(bases, m.base(name))
	}
	m.eachGroup(m.length(slices[0]), m.parts(), func(index reg.Register) {
		for part := range m.parts() {
			var at []value
			for _, base := range bases {
				at = append(at, m.element(base, index, part))
			}
			body(at, part)
		}
	})
}

// assign sets each vector of dst to a function of the named slices, in their order.
func (m *machine) assign(f func(in []value) value, slices ...string) {
	m.each(append([]string{"dst"}, slices...), func(at []value, _ int) { m.store(at[0], f(at[1:])) })
}

// carry keeps rows of eight lanes that a parameter points to in registers, indexed
// by row and part, while body runs.
func (m *machine) carry(pointer string, rows int, body func(held [][]value)) {
	m.hold(pointer, rows, func(_ int, place value) value { return place }, body)
}

// gather is carry for rows that start at constants. Loading what Go has just stored lane by lane would stall.
func (m *machine) gather(pointer string, starts []float64, body func(held [][]value)) {
	m.hold(pointer, len(starts), func(row int, _ value) value { return m.float(starts[row]) }, body)
}

func (m *machine) hold(pointer string, rows int, start func(row int, place value) value, body func(held [][]value)) {
	base := m.Load(m.Param(pointer), m.GP64())
	place := func(row, part int) value {
		return operand.Mem{Base: base, Disp: 8 * (laneGroup*row + m.lanes()*part)}
	}
	held := make([][]value, rows)
	for row := range held {
		for part := range m.parts() {
			held[row] = append(held[row], m.register(start(row, place(row, part))))
		}
	}
	body(held)
	for row := range held {
		for part, v := range held[row] {
			m.store(place(row, part), v)
		}
	}
}
