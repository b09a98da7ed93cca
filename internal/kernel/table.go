package kernel

import (
	"math"
	"sync/atomic"
)

const (
	// tablePieces is how many float64 one AVX-512 permutation chooses from.
	tablePieces = 16
	// tableGroup is the most lanes that the assembly looks up at a time.
	tableGroup = 32
)

// A grid cuts the positive floats into pieces by their leading bits. Its value is
// the number of low bits that run within a piece. Sixteen pieces make a band.
type grid uint

const (
	octaves     grid = mantissaBits
	halfOctaves grid = mantissaBits - 1
)

func (g grid) band(y float64) int  { return int(math.Float64bits(y) >> g / tablePieces) }
func (g grid) piece(y float64) int { return int(math.Float64bits(y) >> g % tablePieces) }

// start returns the lower end of a piece.
func (g grid) start(band, piece int) float64 {
	return math.Float64frombits(uint64(band*tablePieces+piece) << g)
}

// radius bounds the offset.
func (g grid) radius() float64 { return float64(int(1)<<g) * 0x1p-53 }

// offset returns where y lies relative to the middle of its piece.
func (g grid) offset(y float64) float64 {
	return math.Float64frombits(math.Float64bits(y)&(1<<g-1)|oneBits) - (1 + g.radius())
}

// A table holds a polynomial in the offset for each piece of one band.
type table struct {
	// rows holds the coefficients, highest power first.
	rows [][tablePieces]float64
	// pairs holds the rows two at a time, as AVX2 loads them, after a row of zeros if their number is odd.
	pairs [][tablePieces][2]float64
	// unfit has a bit for each piece that no polynomial met the tolerance on.
	unfit uint16
}

// newTable lays out polynomials that are given lowest power first, nil where unfit.
func newTable(polynomials *[tablePieces][]float64) *table {
	terms := 1
	for _, p := range polynomials {
		terms = max(terms, len(p))
	}
	t := &table{
		rows:  make([][tablePieces]float64, terms),
		pairs: make([][tablePieces][2]float64, (terms+1)/2),
	}
	for piece, p := range polynomials {
		if p == nil {
			t.unfit |= 1 << piece
		}
		for power, c := range p {
			t.rows[terms-1-power][piece] = c
			t.pairs[len(t.pairs)-1-power/2][piece][1-power%2] = c
		}
	}
	return t
}

func (t *table) fits(piece int) bool { return t.unfit>>uint(piece)&1 == 0 }

func (t *table) at(piece int, offset float64) float64 {
	sum := 0.0
	for i := range t.rows {
		sum = math.FMA(sum, offset, t.rows[i][piece])
	}
	return sum
}

// lazily returns what slot holds, building it if need be. Goroutines that race
// here build equal values, so none has to wait.
func lazily[T any](slot *atomic.Pointer[T], build func() *T) *T {
	if v := slot.Load(); v != nil {
		return v
	}
	slot.CompareAndSwap(nil, build())
	return slot.Load()
}
