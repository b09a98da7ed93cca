package main

var hedgingKernels = []kernel{
	{"moneynessVector", "(dst, spot, sigma []float64, strike float64)", func(m *machine) {
		strike, zero := m.scalar("strike"), m.float(0)
		m.assign(func(in []value) value {
			spot := m.register(in[0])
			return m.choose(m.where(spot, equal, strike), zero, m.div(m.sub(spot, strike), in[1]))
		}, "spot", "sigma")
	}},
	{"clampVector", "(dst, x, centre, halfWidth []float64)", func(m *machine) {
		m.assign(func(in []value) value {
			x, centre, halfWidth := m.register(in[0]), m.register(in[1]), m.register(in[2])
			limited := m.lesser(m.greater(x, m.sub(centre, halfWidth)), m.add(centre, halfWidth))
			return m.choose(m.where(x, unordered, x), x, limited)
		}, "x", "centre", "halfWidth")
	}},
	{"rampVector", payoffSignature, payoff(func(m *machine, sum, depth, weight, zero value) value {
		return m.add(m.mul(weight, m.greater(zero, depth)), sum)
	})},
	{"jumpVector", payoffSignature, payoff(func(m *machine, sum, depth, weight, zero value) value {
		return m.choose(m.where(depth, above, zero), m.add(sum, weight), sum)
	})},
	{"tradeVector", "(cost, holding, previous, price, next, feePrice []float64, fee float64, turnover, fees *partials)", trade},
	{"tradeFreeVector", "(cost, holding, previous, price, next []float64, turnover *partials)", tradeFree},
}

const payoffSignature = "(dst, x []float64, strike, sign, weight float64)"

// payoff builds a kernel that updates dst from how deep x is in the money.
func payoff(update func(m *machine, sum, depth, weight, zero value) value) func(*machine) {
	return func(m *machine) {
		strike, sign, weight, zero := m.scalar("strike"), m.scalar("sign"), m.scalar("weight"), m.register(m.float(0))
		m.each([]string{"dst", "x"}, func(at []value, _ int) {
			m.store(at[0], update(m, m.register(at[0]), m.mul(sign, m.sub(at[1], strike)), weight, zero))
		})
	}
}

var tradeSlices = []string{"cost", "holding", "previous", "price", "next", "feePrice"}

// tradeStep returns the size of the trade, the holding and the price's move.
func tradeStep(m *machine, at []value, magnitude value) (traded, holding, move value) {
	holding = m.register(at[1])
	return m.and(m.sub(holding, at[2]), magnitude), holding, m.sub(at[4], at[3])
}

func trade(m *machine) {
	fee, magnitude := m.scalar("fee"), m.register(m.bits(signBit-1))
	m.carry("turnover", 1, func(turnover [][]value) {
		m.carry("fees", 1, func(fees [][]value) {
			m.each(tradeSlices, func(at []value, part int) {
				traded, holding, move := tradeStep(m, at, magnitude)
				paid := m.mul(m.mul(fee, traded), m.and(magnitude, at[5]))
				m.store(at[0], m.add(m.sub(paid, m.mul(holding, move)), at[0]))
				m.accumulate(turnover[0][part], traded)
				m.accumulate(fees[0][part], paid)
			})
		})
	})
}

func tradeFree(m *machine) {
	magnitude := m.register(m.bits(signBit - 1))
	m.carry("turnover", 1, func(turnover [][]value) {
		m.each(tradeSlices[:5], func(at []value, part int) {
			traded, holding, move := tradeStep(m, at, magnitude)
			m.store(at[0], m.takeProduct(m.copy(at[0]), holding, move))
			m.accumulate(turnover[0][part], traded)
		})
	})
}
