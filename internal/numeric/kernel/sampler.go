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
		allowed := func(_ int, largest float64) float64 { return samplerTolerance * largest }
		return newTable(fitBand(f, octaves, band, 14, allowed))
	})
}

// Draw fills dst with independent draws.
func (s *Sampler) Draw(dst []float64, g *Xoshiro) {
	top := s.table(topSamplerBand)
	for group := tableGroup(); active != plainGo && top.unfit == 0 && len(dst) >= group; {
		n := len(dst) &^ (group - 1)
		done := drawVector(dst[:n], top.rows, top.pairs, g)
		if done < n {
			// The assembly met a rare word, and left its group as words.
			s.transform(dst[done : done+group])
			done += group
		}
		dst = dst[done:]
	}
	g.words(dst)
	s.transform(dst)
}

// transform replaces the word in each lane by its draw.
func (s *Sampler) transform(lanes []float64) {
	top := s.table(topSamplerBand)
	for ; len(lanes) >= 4; lanes = lanes[4:] {
		w0, w1 := math.Float64bits(lanes[0]), math.Float64bits(lanes[1])
		w2, w3 := math.Float64bits(lanes[2]), math.Float64bits(lanes[3])
		y0, y1, y2, y3 := 2*uniform(w0), 2*uniform(w1), 2*uniform(w2), 2*uniform(w3)
		if top.unfit != 0 || !octaves.shareBand(topSamplerBand, y0, y1, y2, y3) {
			lanes[0], lanes[1], lanes[2], lanes[3] = s.At(w0), s.At(w1), s.At(w2), s.At(w3)
			continue
		}
		x0, x1, x2, x3 := top.atFour(octaves, y0, y1, y2, y3)
		lanes[0], lanes[1] = flipSign(x0, w0<<63), flipSign(x1, w1<<63)
		lanes[2], lanes[3] = flipSign(x2, w2<<63), flipSign(x3, w3<<63)
	}
	for i, lane := range lanes {
		lanes[i] = s.At(math.Float64bits(lane))
	}
}

// At returns the draw that a random word stands for.
func (s *Sampler) At(word uint64) float64 {
	y := 2 * uniform(word)
	if octaves.band(y) != topSamplerBand {
		y = (float64(word>>1) + 0.5) * 0x1p-62
	}
	t, piece := s.table(octaves.band(y)), octaves.piece(y)
	if !t.fits(piece) {
		return flipSign(s.quantile(y/4), word<<63)
	}
	return flipSign(t.at(piece, octaves.offset(y)), word<<63)
}
