package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

var cosineKernels = []kernel{{"cosTurnsVector", "(dst, x []float64)", cosTurns}}

func cosTurns(m *machine) {
	var series []value
	for n, factorial := 1.0, 1.0; n <= 19; n += 2 {
		series = append(series, m.float(1/factorial))
		factorial *= -(n + 1) * (n + 2)
	}
	quarter, turn, magnitude := m.register(m.float(0.25)), m.float(2*math.Pi), m.bits(signBit-1)
	m.assign(func(in []value) value {
		x := m.register(in[0])
		angle := m.mul(m.sub(quarter, m.and(m.sub(x, m.roundToEven(x)), magnitude)), turn)
		return m.mul(m.polynomial(m.mul(angle, angle), series), angle)
	}, "x")
}

func (m *machine) roundToEven(a value) value {
	v := m.vector()
	if m.wide {
		m.VRNDSCALEPD(operand.U8(0), a, v)
	} else {
		m.VROUNDPD(operand.U8(0), a, v)
	}
	return v
}
