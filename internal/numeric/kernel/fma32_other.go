//go:build !arm64

package kernel

import "math"

// Rounding a float64 to a float32 drops these bits, and is a tie at this value of them.
const droppedBits, tieBits = 1<<(mantissaBits-singleMantissaBits) - 1, 1 << (mantissaBits - singleMantissaBits - 1)

// fma32 is a·b + c, rounded once. The product is exact in float64. Rounding the sum twice
// errs only if the first lands on a tie of the second, or among the subnormal numbers.
func fma32(a, b, c float32) float32 {
	product := float64(a) * float64(b)
	sum := product + float64(c)
	if math.Float64bits(sum)&droppedBits == tieBits || math.Abs(sum) < 0x1p-126 {
		sum = sumToOdd(product, float64(c))
	}
	return float32(sum)
}

// lookUp replaces each of up to singleRun values y by [singleTable.at]. It takes a term for all
// lanes at a time, so that none waits for its own last rounding, and keeps the sums as float64.
func (t *singleTable) lookUp(y []float32) {
	var all [singleRun]laneSum
	lanes := all[:len(y)]
	for i := range lanes {
		piece, offset := placeSingle(y[i])
		lanes[i] = laneSum{float64(t.rows[0][piece]), float64(offset), piece}
	}
	for term := 1; term < t.terms; term++ {
		if !addTerm(lanes, &t.rows[term]) {
			for i := range y {
				y[i] = t.at(y[i])
			}
			return
		}
	}
	for i := range lanes {
		y[i] = float32(lanes[i].sum)
	}
}

type laneSum struct {
	sum, offset float64
	piece       uint32
}

// addTerm does a step of Horner's rule. It gives up where rounding twice is not safe.
func addTerm(lanes []laneSum, row *[singlePieces]float32) bool {
	const leastNormal = (exponentBias - 126) << mantissaBits
	for i := range lanes {
		l := &lanes[i]
		bits := math.Float64bits(l.sum*l.offset + float64(row[l.piece%singlePieces]))
		// The shift drops the sign, and 0 wraps round to pass.
		if bits&droppedBits == tieBits || bits<<1-1 < leastNormal<<1 {
			return false
		}
		l.sum = math.Float64frombits((bits + tieBits) &^ droppedBits)
	}
	return true
}

// sumToOdd rounds an inexact a + b to the neighbour whose last bit is set, which a second rounding cannot spoil.
func sumToOdd(a, b float64) float64 {
	sum := a + b
	part := sum - a
	if lost := (a - (sum - part)) + (b - part); lost != 0 && math.Float64bits(sum)&1 == 0 {
		return math.Nextafter(sum, math.Copysign(math.Inf(1), lost))
	}
	return sum
}
