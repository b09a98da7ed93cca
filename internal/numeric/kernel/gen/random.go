package main

var randomKernels = []kernel{
	{"uniformVector", "(dst []float64, state *Xoshiro)", func(m *machine) {
		uniform := m.uniform(1)
		m.carry("state", 4, func(state [][]value) {
			m.each([]string{"dst"}, func(at []value, part int) { m.store(at[0], uniform(m.xoshiro(state, part))) })
		})
	}},
}

// xoshiro returns the next words of xoshiro256++, and advances its state in place.
func (m *machine) xoshiro(state [][]value, part int) value {
	a, b, c, d := state[0][part], state[1][part], state[2][part], state[3][part]
	word := m.addBits(m.rotateLeft(m.addBits(a, d), 23), a)
	shifted, mixed := m.shiftLeft(b, 17), m.xor(b, d)
	if m.wide {
		m.flipBoth(b, a, c)
		m.flipBoth(c, a, shifted)
	} else {
		m.VXORPD(a, c, c)
		m.VXORPD(c, b, b)
		m.VXORPD(shifted, c, c)
	}
	m.VXORPD(mixed, a, a)
	m.rotateInto(d, mixed, 45)
	return word
}

// uniform returns a function that maps words into (0, top), for a power of two.
func (m *machine) uniform(top float64) func(word value) value {
	exponent, start := m.float(top), m.float(top*(1-0x1p-53))
	return func(word value) value {
		return m.sub(m.or(m.shiftRight(word, 64-mantissaBits), exponent), start)
	}
}
