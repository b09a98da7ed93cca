// Package order sorts long runs of numbers several times as fast as comparing them does.
package order

import (
	"math"
	"slices"
)

const (
	// Three digits hold a number's sign, its exponent and its first 21 bits, which few others share.
	digits, digitBits = 3, 11
	lowBits           = 64 - digits*digitBits
	// Below fewest numbers, the tables of digits cost more than they save.
	fewest = 512
)

// Sort puts numbers in ascending order. None may be NaN.
func Sort(x []float64) {
	if len(x) < fewest || slices.IsSorted(x) {
		slices.Sort(x)
		return
	}
	// After an odd number of passes the numbers are back in x.
	from, to := slices.Clone(x), x
	for shift := 0; shift < digits*digitBits; shift += digitBits {
		byDigit(to, from, shift)
		from, to = to, from
	}
	for first := 0; first < len(x); {
		end := first + 1
		for end < len(x) && head(x[end]) == head(x[first]) {
			end++
		}
		if end > first+1 {
			slices.Sort(x[first:end])
		}
		first = end
	}
}

// Sorted returns a sorted copy.
func Sorted(x []float64) []float64 {
	x = slices.Clone(x)
	Sort(x)
	return x
}

// head is the first digits of a number, as an integer that grows with it.
func head(x float64) uint64 {
	bits := math.Float64bits(x)
	return (bits ^ (uint64(int64(bits)>>63) | 1<<63)) >> lowBits
}

// byDigit copies numbers in the order of one digit, and keeps the order of those that share it.
func byDigit(dst, x []float64, shift int) {
	var places [1 << digitBits]int
	digit := func(v float64) uint64 { return head(v) >> (shift & 63) % (1 << digitBits) }
	for _, v := range x {
		places[digit(v)]++
	}
	before := 0
	for d, count := range &places {
		places[d], before = before, before+count
	}
	for _, v := range x {
		place := &places[digit(v)]
		dst[*place] = v
		*place++
	}
}
