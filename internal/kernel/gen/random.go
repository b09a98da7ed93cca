package main

var randomKernels = []kernel{
	{"wordsVector", "(dst []float64, state *Xoshiro)", func(m *machine) {
		m.carry("state", 4, func(s [][]value) {
			m.each([]string{"dst"}, func(at []value, part int) {
				m.store(at[0], m.xoshiro(s[0][part], s[1][part], s[2][part], s[3][part]))
			})
		})
	}},
	{"uniformVector", "(dst []float64)", func(m *machine) {
		uniform := m.uniform(1)
		m.each([]string{"dst"}, func(at []value, _ int) { m.store(at[0], uniform(at[0])) })
	}},
}

// xoshiro returns the next words of xoshiro256++, and advances its state in place.
func (m *machine) xoshiro(a, b, c, d value) value {
	word := m.addBits(m.rotateLeft(m.addBits(a, d), 23), a)
	shifted, mixed := m.shiftLeft(b, 17), m.xor(b, d)
	m.flipBoth(b, a, c)
	m.flipBoth(c, a, shifted)
	m.VXORPD(mixed, a, a)
	m.store(d, m.rotateLeft(mixed, 45))
	return word
}

// uniform returns a function that maps words into (0, top), for a power of two.
func (m *machine) uniform(top float64) func(word value) value {
	exponent, start := m.float(top), m.float(top*(1-0x1p-53))
	return func(word value) value {
		return m.sub(m.or(m.shiftRight(word, 64-mantissaBits), exponent), start)
	}
}
