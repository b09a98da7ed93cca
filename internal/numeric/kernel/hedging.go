package kernel

import "math"

// Moneyness sets dst = (spot−strike)/sigma, and 0 at the money whatever sigma is.
func Moneyness(dst, spot, sigma []float64, strike float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		moneynessVector(dst[:n], spot[:n], sigma[:n], strike)
	}
	for i := n; i < len(dst); i++ {
		if spot[i] == strike {
			dst[i] = 0
		} else {
			dst[i] = (spot[i] - strike) / sigma[i]
		}
	}
}

// Clamp limits x to centre ± halfWidth. A NaN in any input gives NaN.
func Clamp(dst, x, centre, halfWidth []float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		clampVector(dst[:n], x[:n], centre[:n], halfWidth[:n])
	}
	for i := n; i < len(dst); i++ {
		v := x[i]
		if !math.IsNaN(v) {
			v = lesser(greater(v, centre[i]-halfWidth[i]), centre[i]+halfWidth[i])
		}
		dst[i] = v
	}
}

// Ramp adds weight·max(sign·(x−strike), 0) to dst. A NaN x gives NaN.
func Ramp(dst, x []float64, strike, sign, weight float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		rampVector(dst[:n], x[:n], strike, sign, weight)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += float64(weight * greater(0, sign*(x[i]-strike)))
	}
}

// Jump adds weight to dst where sign·(x−strike) > 0.
func Jump(dst, x []float64, strike, sign, weight float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		jumpVector(dst[:n], x[:n], strike, sign, weight)
	}
	for i := n; i < len(dst); i++ {
		if sign*(x[i]-strike) > 0 {
			dst[i] += weight
		}
	}
}

// Trade books one step of a hedge. With traded = |holding−previous| and
// paid = fee·traded·|feePrice|, it adds paid − holding·(next−price) to cost and
// returns the sums of traded and paid. When fee is 0, feePrice is not read.
func Trade(cost, holding, previous, price, next, feePrice []float64, fee float64) (turnover, fees float64) {
	var tradedSum, paidSum partials
	if fee == 0 {
		tradeFree(cost, holding, previous, price, next, &tradedSum)
		return tradedSum.total(), 0
	}
	n := vectorLanes(len(cost))
	if n > 0 {
		tradeVector(cost[:n], holding[:n], previous[:n], price[:n], next[:n], feePrice[:n], fee, &tradedSum, &paidSum)
	}
	for i := n; i < len(cost); i++ {
		traded := math.Abs(holding[i] - previous[i])
		paid := float64(fee * traded * math.Abs(feePrice[i]))
		cost[i] += paid - float64(holding[i]*(next[i]-price[i]))
		tradedSum.add(i, traded)
		paidSum.add(i, paid)
	}
	return tradedSum.total(), paidSum.total()
}

func tradeFree(cost, holding, previous, price, next []float64, tradedSum *partials) {
	n := vectorLanes(len(cost))
	if n > 0 {
		tradeFreeVector(cost[:n], holding[:n], previous[:n], price[:n], next[:n], tradedSum)
	}
	for i := n; i < len(cost); i++ {
		tradedSum.add(i, math.Abs(holding[i]-previous[i]))
		cost[i] = math.FMA(-holding[i], next[i]-price[i], cost[i])
	}
}

// greater and lesser match the vector instructions, which unlike the built-in
// max and min return b on a tie or a NaN.
func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}
