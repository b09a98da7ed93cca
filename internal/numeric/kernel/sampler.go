package kernel

import (
	"math"
	"slices"
	"sync/atomic"
)

const (
	// The body of a distribution is all but 2⁻¹⁶ of the words. It is looked up in single
	// precision at the square root of a word's leading 48 bits, which folds 16 octaves into 8.
	rankShift = 16
	firstRoot = 0x1p16
	// bodyTolerance is relative to the largest quantile in an octave of the root.
	bodyTolerance = 5e-7

	// Other words are looked up in float64 at y = 4p, for a one-sided tail probability p.
	// The top band is then the body again, and three more hold the rest.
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
	body     *singleTable // nil if the quantile is too rough for it
	tables   [samplerBands]atomic.Pointer[table]
}

// NewSampler takes the x that is exceeded with probability p, for p in (0, ½].
// The function must be safe for concurrent use.
func NewSampler(quantile func(p float64) float64) *Sampler {
	atRoot := func(root float64) float64 { return quantile(float64(root*root) * 0x1p-49) }
	allowed := func(largest float64) float64 { return bodyTolerance * largest }
	return &Sampler{quantile: quantile, body: fitSingle(atRoot, firstRoot, allowed)}
}

func (s *Sampler) table(band int) *table {
	return lazily(&s.tables[topSamplerBand-band], func() *table {
		f := func(y float64) float64 { return s.quantile(y / 4) }
		allowed := func(_ int, largest float64) float64 { return samplerTolerance * largest }
		return newTable(fitBand(f, octaves, band, 14, allowed))
	})
}

// Draw fills dst with independent draws.
func (s *Sampler) Draw(dst []float64, g *Xoshiro) { s.Move(dst, nil, 1, g) }

// Move sets dst = from + scale·draw, rounded once, with the draws of Draw. From must not
// overlap dst. If it is nil, dst gets the draws as they are.
func (s *Sampler) Move(dst, from []float64, scale float64, g *Xoshiro) {
	for active != plainGo && s.body != nil && len(dst) >= tableGroup() {
		n, before := min(len(dst)&^(tableGroup()-1), drawnTogether), *g
		if from != nil {
			_ = from[n-1] // the assembly does not check
		}
		if drawVector(dst[:n], from, scale, s.body, g) {
			s.mendRare(dst[:n], from, scale, &before)
		}
		dst = dst[n:]
		if from != nil {
			from = from[n:]
		}
	}
	if len(dst) == 0 {
		return
	}
	g.words(dst)
	s.transform(dst)
	for i := 0; from != nil && i < len(dst); i++ {
		dst[i] = math.FMA(dst[i], scale, from[i])
	}
}

// drawnTogether is so few lanes that under 1% of such runs have a word outside the body.
const drawnTogether = 512

// mendRare makes a run's words again, and replaces what the assembly made of those outside the body.
func (s *Sampler) mendRare(dst, from []float64, scale float64, g *Xoshiro) {
	var words [drawnTogether]float64
	g.words(words[:len(dst)])
	for i := range dst {
		word := math.Float64bits(words[i])
		if inSingleBand(rootOfRank(word), firstRoot) {
			continue
		}
		dst[i] = s.inDouble(word)
		if from != nil {
			dst[i] = math.FMA(dst[i], scale, from[i])
		}
	}
}

func rootOfRank(word uint64) float32 {
	return float32(math.Sqrt(float64(float32(int64(word >> rankShift)))))
}

// transform replaces the word in each lane by its draw.
func (s *Sampler) transform(lanes []float64) {
	var roots, body [singleRun]float32
	for run := range slices.Chunk(lanes, singleRun) {
		for i, lane := range run {
			roots[i] = rootOfRank(math.Float64bits(lane))
		}
		if s.body != nil {
			body = roots
			s.body.lookUp(body[:len(run)])
		}
		for i, lane := range run {
			if word := math.Float64bits(lane); s.body != nil && inSingleBand(roots[i], firstRoot) {
				run[i] = float64(flipSingleSign(body[i], uint32(word<<31)))
			} else {
				run[i] = s.inDouble(word)
			}
		}
	}
}

// At returns the draw that a random word stands for.
func (s *Sampler) At(word uint64) float64 {
	lane := [1]float64{math.Float64frombits(word)}
	s.transform(lane[:])
	return lane[0]
}

func (s *Sampler) inDouble(word uint64) float64 {
	y := min((float64(word>>1)+0.5)*0x1p-62, 2-0x1p-52)
	t, piece := s.table(octaves.band(y)), octaves.piece(y)
	if !t.fits(piece) {
		return flipSign(s.quantile(y/4), word<<63)
	}
	return flipSign(t.at(piece, octaves.offset(y)), word<<63)
}
