// Package random provides keyed random streams and the shocks drawn from them.
package random

import (
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/tdist"
)

// A Stream is eight interleaved xoshiro256++ generators. Reset it before use.
// Each request takes one word per lane, rounded up to a multiple of eight.
type Stream struct {
	generators kernel.Xoshiro
}

// Reset starts the stream that belongs to a seed and a key, such as a block number.
func (s *Stream) Reset(seed uint64, key int64) {
	// Two SplitMix64 sequences are added up: with one, the 128 bits of seed and key
	// would shrink to 64, and some of a long run's 2³¹ blocks would share state words.
	bySeed := splitMix(seed)
	byKey := splitMix(bySeed.next() ^ uint64(key))
	byKey = splitMix(byKey.next())
	for word := range s.generators {
		for lane := range s.generators[word] {
			s.generators[word][lane] = bySeed.next() + byKey.next()
		}
	}
}

// Uniform fills dst with draws from the open interval (0, 1).
func (s *Stream) Uniform(dst []float64) { s.generators.Uniform(dst) }

// splitMix is the state of a SplitMix64 generator (Steele, Lea and Flood).
type splitMix uint64

func (s *splitMix) next() uint64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Shocks is a Student-t distribution with unit variance. It is safe for concurrent use.
type Shocks struct {
	sampler *kernel.Sampler
}

// NewShocks takes ν > 2 degrees of freedom, or +Inf for the Gaussian.
func NewShocks(nu float64) *Shocks {
	return &Shocks{kernel.NewSampler(func(p float64) float64 { return tdist.TailQuantile(nu, p) })}
}

// Draw fills dst with independent shocks. Equal streams give the same quantiles
// of the distribution whatever ν is.
func (d *Shocks) Draw(dst []float64, s *Stream) { d.sampler.Draw(dst, &s.generators) }

// Move sets dst = from + scale·shock, rounded once, with the shocks that Draw would give. The slices must not overlap.
func (d *Shocks) Move(dst, from []float64, scale float64, s *Stream) {
	d.sampler.Move(dst, from, scale, &s.generators)
}
