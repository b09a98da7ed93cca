package kernel

import "math"

// OneIf compiles without a branch, which a condition that is random from lane to lane would mispredict.
func OneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// ZeroIf returns 0 if the condition holds and else x, without a branch.
func ZeroIf(condition bool, x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) & uint64(OneIf(condition)-1))
}
