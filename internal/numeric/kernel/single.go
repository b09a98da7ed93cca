package kernel

import "math"

// Single precision has twice the lanes, and AVX2 chooses among eight float32 with one permutation.
// So a single table has eight pieces, an octave each.
const (
	singlePieces       = 8
	mostSingleTerms    = 11
	singleMantissaBits = 23
	singleOneBits      = 127 << singleMantissaBits
)

// inSingleBand reports whether y lies in the eight octaves from start, a power of two.
func inSingleBand(y, start float32) bool {
	return (math.Float32bits(y)-math.Float32bits(start))>>singleMantissaBits < singlePieces
}

// A singleTable holds a polynomial for each octave, in y's offset from the octave's middle.
// The assembly relies on its layout.
type singleTable struct {
	rows  [mostSingleTerms][singlePieces]float32 // highest power first
	terms int
}

// singleRun is the most lanes that Go looks up together.
const singleRun = 32

func placeSingle(y float32) (piece uint32, offset float32) {
	bits := math.Float32bits(y)
	return bits >> singleMantissaBits % singlePieces, math.Float32frombits(singleOneBits|bits&(1<<singleMantissaBits-1)) - 1.5
}

func (t *singleTable) at(y float32) float32 {
	piece, offset := placeSingle(y)
	rows := t.rows[:t.terms]
	sum := rows[0][piece]
	for i := 1; i < len(rows); i++ {
		sum = fma32(sum, offset, rows[i][piece])
	}
	return sum
}

// pin makes the value at y exact. That works at an octave's middle, and for a value of 0 at its start.
func (t *singleTable) pin(y, value float32) {
	piece, _ := placeSingle(y)
	constant := &t.rows[t.terms-1][piece]
	*constant = 0
	*constant = value - t.at(y)
}

// fitSingle approximates f on the eight octaves from start with as few terms as will do. It
// returns nil if on some octave it would err by more than is allowed for the largest |f| there.
func fitSingle(f func(y float64) float64, start float64, allowed func(largest float64) float64) *singleTable {
	const order = mostSingleTerms + 2
	var samples [order + 1]float64
	var series [singlePieces][order + 1]float64
	cosines, t := halfTurns(order), &singleTable{terms: 2}
	samples[order] = f(start)
	for octave := range singlePieces {
		low := math.Ldexp(start, octave)
		samples[0] = samples[order]
		largest := math.Abs(samples[0])
		for j := 1; j <= order; j++ {
			samples[j] = f(low + float64(low*(1-cosines[j])/2))
			largest = max(largest, math.Abs(samples[j]))
		}
		// The position, the constant term and the last sum are each rounded.
		tolerance := allowed(largest) - float64(3*0x1p-24*largest)
		kept := truncate(chebyshevSeries(series[octave][:], samples[:], cosines), tolerance)
		if kept == nil || len(kept) > mostSingleTerms || !(tolerance > 0 && largest < 1e30) {
			return nil
		}
		t.terms = max(t.terms, len(kept))
	}
	for octave := range singlePieces {
		piece, _ := placeSingle(float32(math.Ldexp(start, octave)))
		for power, c := range powerSeries(series[octave][:t.terms], 0.5) {
			t.rows[t.terms-1-power][piece] = float32(c)
		}
	}
	return t
}

// flipSingleSign is flipSign for a float32.
func flipSingleSign(v float32, bits uint32) float32 {
	return math.Float32frombits(math.Float32bits(v) ^ bits)
}
