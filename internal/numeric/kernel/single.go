package kernel

import "math"

// Single precision has twice the lanes, and one permutation chooses from twice the pieces.
const (
	singlePieces       = 2 * tablePieces
	singleTerms        = 6
	singleMantissaBits = 23
	singleOneBits      = 127 << singleMantissaBits
)

// A singleGrid is a [grid] for float32. Thirty-two pieces make a band.
type singleGrid uint

const (
	singleHalfOctaves    singleGrid = singleMantissaBits - 1
	singleQuarterOctaves singleGrid = singleMantissaBits - 2
)

// inBand reports whether y lies in the band that begins at start.
func (g singleGrid) inBand(y, start float32) bool {
	return (math.Float32bits(y)^math.Float32bits(start))>>(g&31) < singlePieces
}

func (g singleGrid) piece(y float32) uint32 { return math.Float32bits(y) >> (g & 31) % singlePieces }

// offset returns where y lies relative to the middle of its piece.
func (g singleGrid) offset(y float32) float32 {
	size := uint32(1) << (g & 31)
	return math.Float32frombits(singleOneBits|math.Float32bits(y)&(size-1)) - math.Float32frombits(singleOneBits|size/2)
}

// A singlePolynomial has its highest power first, and is padded for the loads of AVX2.
type singlePolynomial [8]float32

// at rounds each product, because Go has no fused operation for float32.
func (p *singlePolynomial) at(u float32) float32 {
	return float32((float32((float32((float32((float32(p[0]*u)+p[1])*u)+p[2])*u)+p[3])*u)+p[4])*u) + p[5]
}

// A singleTable holds the polynomials of one band twice: by power, and by piece.
type singleTable struct {
	rows   [singleTerms][singlePieces]float32
	pieces [singlePieces]singlePolynomial
}

func (t *singleTable) set(piece int, p singlePolynomial) {
	t.pieces[piece] = p
	for term := range t.rows {
		t.rows[term][piece] = p[term]
	}
}

// fitSingle approximates f on the band that begins at start, or returns nil if on
// some piece it would err by more than is allowed for the largest |f| there.
func fitSingle(f func(y float64) float64, g singleGrid, start float32, allowed func(largest float64) float64) *singleTable {
	const order = singleTerms + 2
	var samples, series [order + 1]float64
	cosines, t := halfTurns(order), new(singleTable)
	edge := func(piece int) float64 {
		return float64(math.Float32frombits(math.Float32bits(start) + uint32(piece)<<g))
	}
	samples[order] = f(edge(0))
	for piece := range singlePieces {
		low, high := edge(piece), edge(piece+1)
		samples[0] = samples[order]
		largest := math.Abs(samples[0])
		for j := 1; j <= order; j++ {
			samples[j] = f(low + float64((high-low)*(1-cosines[j])/2))
			largest = max(largest, math.Abs(samples[j]))
		}
		chebyshevSeries(series[:], samples[:], cosines)
		// The position, the constant term and the last sum are each rounded.
		worst := float64(3 * 0x1p-24 * largest)
		for _, dropped := range series[singleTerms:] {
			worst += math.Abs(dropped)
		}
		if !(worst <= allowed(largest)) || largest > 1e30 {
			return nil
		}
		var p singlePolynomial
		for power, c := range powerSeries(series[:singleTerms], float64(int(1)<<g)*0x1p-24) {
			p[singleTerms-1-power] = float32(c)
		}
		t.set(piece, p)
	}
	return t
}

// flipSingleSign is flipSign for a float32.
func flipSingleSign(v float32, bits uint32) float32 {
	return math.Float32frombits(math.Float32bits(v) ^ bits)
}
