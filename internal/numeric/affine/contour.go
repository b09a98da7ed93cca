package affine

import (
	"math"
	"math/cmplx"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

const (
	// tilt is the angle between a contour's arms and the vertical: half of the
	// angle at which a Gaussian stops decaying.
	tilt = math.Pi / 8
	// A contour is z(y) for y up to reach, where |z| is about 1e15.
	reach      = 36
	firstStep  = 0.125
	levels     = 7
	chunkNodes = 32
)

// A contour yields, per level, the nodes that halving the step adds.
type contour [levels]func() []chunk

// A chunk is a run of nodes. Each adds e^size·cos(2π·phase) to the integral.
type chunk struct{ size, phase linear }

// linear holds, per node, a function of k and v.
type linear struct{ constant, perK, perV [chunkNodes]float64 }

func (l *linear) set(node int, constant, perK, perV float64) {
	l.constant[node], l.perK[node], l.perV[node] = constant, perK, perV
}

func (l *linear) eval(dst []float64, k, v float64) {
	kernel.AddScaled(dst, l.constant[:], l.perK[:], k)
	kernel.AddScaled(dst, dst, l.perV[:], v)
}

// nodes lays out the upper half of a contour; the lower is its mirror image.
func (in *Inverse) nodes(lean float64, level int) []chunk {
	step := math.Ldexp(firstStep, -level)
	first, gap := step, 2*step
	if level == 0 {
		first, gap = 0, step
	}
	across, up := math.Sincos(lean * tilt)
	chunks := make([]chunk, int(reach/gap)/chunkNodes)
	for i := range len(chunks) * chunkNodes {
		y := first + float64(i)*gap
		sinh, cosh := math.Sinh(y), math.Cosh(y)
		z := complex(0.5+across*(cosh-1), up*sinh)
		weight := complex(up*cosh, -across*sinh) * complex(step/math.Pi, 0) / z // z′/(iπz)
		if in.quantity == CappedMean {
			weight /= 1 - z
		}
		if y == 0 {
			weight /= 2
		}
		a, b := in.law.Exponent(z)
		a += cmplx.Log(weight)
		const turn = 2 * math.Pi
		c := &chunks[i/chunkNodes]
		c.size.set(i%chunkNodes, real(a), 0.5-real(z), real(b))
		c.phase.set(i%chunkNodes, imag(a)/turn, -imag(z)/turn, imag(b)/turn)
	}
	return chunks
}
