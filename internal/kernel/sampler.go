package kernel

import (
	"math"
	"sync/atomic"
)

const (
	// A sampler looks a word up at y = 4p, for a one-sided tail probability p. The
	// top band then holds all but 2⁻¹⁶ of the words, and three more hold the rest.
	topSamplerBand = exponentBias / tablePieces
	samplerBands   = 4
	// samplerTolerance is relative to the largest quantile in an octave.
	samplerTolerance = 1e-10
)

// A Sampler draws from a symmetric distribution by inverting its CDF, one random
// word per draw. It is safe for concurrent use.
//
// A word's lowest bit is the sign, and the other 63 are the two-sided tail
// probability, so the rarest draws lie at a one-sided probability of 2⁻⁶⁵.
type Sampler struct {
	quantile func(p float64) float64
	tables   [samplerBands]atomic.Pointer[table]
}

// NewSampler takes the x that is exceeded with probability p, for p in (0, ½].
// The function must be safe for concurrent use.
func NewSampler(quantile func(p float64) float64) *Sampler {
	s := &Sampler{quantile: quantile}
	s.table(topSamplerBand)
	return s
}

func (s *Sampler) table(band int) *table {
	return lazily(&s.tables[topSamplerBand-band], func() *table {
		f := func(y float64) float64 { return s.quantile(y / 4) }
		return newTable(fitBand(f, octaves, band, 14, func(_ int, largest float64) float64 {
			return samplerTolerance * largest
		}))
	})
}

// Draw fills dst with independent draws.
func (s *Sampler) Draw(dst []float64, g *Xoshiro) {
	g.words(dst)
	s.transform(dst)
}

// transform replaces the word in each lane by its draw.
func (s *Sampler) transform(lanes []float64) {
	top := s.table(topSamplerBand)
	for active != plainGo && top.unfit == 0 && len(lanes) >= tableGroup {
		done := quantileVector(lanes[:len(lanes)&^(tableGroup-1)], top.rows, top.pairs)
		if done == 0 {
			done = tableGroup
			s.transformGo(lanes[:done])
		}
		lanes = lanes[done:]
	}
	s.transformGo(lanes)
}

func (s *Sampler) transformGo(lanes []float64) {
	top := s.table(topSamplerBand)
	for i, lane := range lanes {
		word := math.Float64bits(lane)
		y, t := 2*uniform(word), top
		if octaves.band(y) != topSamplerBand {
			y = (float64(word>>1) + 0.5) * 0x1p-62
			t = s.table(octaves.band(y))
		}
		var x float64
		if piece := octaves.piece(y); t.fits(piece) {
			x = t.at(piece, octaves.offset(y))
		} else {
			x = s.quantile(y / 4)
		}
		lanes[i] = math.Float64frombits(math.Float64bits(x) ^ word<<63)
	}
}

// At returns the draw that a random word stands for.
func (s *Sampler) At(word uint64) float64 {
	lane := [1]float64{math.Float64frombits(word)}
	s.transformGo(lane[:])
	return lane[0]
}
