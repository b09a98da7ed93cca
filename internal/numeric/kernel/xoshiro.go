package kernel

import (
	"math"
	"math/bits"
)

// Xoshiro is eight xoshiro256++ generators (Blackman and Vigna), indexed by state
// word and then by generator. No generator's four words may all be zero.
//
// Lane i of a request comes from generator i mod 8. All eight advance together, so
// a request is rounded up to a multiple of eight words and the surplus is dropped.
type Xoshiro [4][laneGroup]uint64

// words stores the bits of a random word in each lane.
func (g *Xoshiro) words(dst []float64) {
	if len(dst) == 0 {
		return
	}
	for lane := range laneGroup {
		a, b, c, d := g[0][lane], g[1][lane], g[2][lane], g[3][lane]
		for round := 0; round < len(dst); round += laneGroup {
			if i := round + lane; i < len(dst) {
				dst[i] = math.Float64frombits(bits.RotateLeft64(a+d, 23) + a)
			}
			a, b, c, d = a^b^d, a^b^c, a^c^b<<17, bits.RotateLeft64(b^d, 45)
		}
		g[0][lane], g[1][lane], g[2][lane], g[3][lane] = a, b, c, d
	}
}

// Uniform fills dst with draws from (0, 1), the midpoints of 2⁵² equal cells.
func (g *Xoshiro) Uniform(dst []float64) {
	n := vectorLanes(len(dst))
	if n > 0 {
		uniformVector(dst[:n], g)
	}
	g.words(dst[n:])
	for i := n; i < len(dst); i++ {
		dst[i] = uniform(math.Float64bits(dst[i]))
	}
}

func uniform(word uint64) float64 {
	return math.Float64frombits(word>>(64-mantissaBits)|oneBits) - (1 - 0x1p-53)
}
