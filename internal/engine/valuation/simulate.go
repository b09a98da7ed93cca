package valuation

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
)

// leastGrowth stands for a fall to zero, whose log would be infinite.
const leastGrowth = 1e-30

var normalShocks = sync.OnceValue(func() *random.Shocks { return random.NewShocks(math.Inf(1)) })

// Simulation draws simple returns with mean zero, and adds them up over a horizon.
type Simulation struct {
	// Window is how many of the last changes give the covariance, as their mean of r rᵀ.
	Window, Horizon, Paths int
	Nu                     float64 // of the multivariate t; +Inf for the Gaussian
	Seed                   uint64
}

// Simulate returns the simulation's scenarios.
func (h History) Simulate(s Simulation) Scenarios {
	root := h.covarianceRoot(s.Window)
	return Scenarios{Count: s.Paths, open: func() reader {
		var stream random.Stream
		scale, shocks := make([]float64, blockSize), make([]float64, root.Rows*blockSize)
		fill := func(dst []float64, factor int) {
			kernel.Fill(dst, 0)
			for k := range min(factor+1, root.Rows) {
				kernel.AddScaled(dst, dst, shocks[k*blockSize:], root.Data[k*root.Stride+factor])
			}
			for i, r := range dst {
				dst[i] = max(1+r*scale[i], leastGrowth)
			}
			kernel.Log(dst, dst)
		}
		return func(block int) func([]float64, int) {
			stream.Reset(s.Seed, int64(block))
			s.drawScales(scale, &stream)
			normalShocks().Draw(shocks, &stream)
			return fill
		}
	}}
}

// covarianceRoot returns U, in its upper triangle, such that UᵀU is the covariance. It
// factors the returns themselves, which unlike Cholesky's method needs no full rank.
func (h History) covarianceRoot(window int) blas64.General {
	n := len(h)
	returns := blas64.General{Rows: window, Cols: n, Stride: n, Data: make([]float64, window*n)}
	for factor, changes := range h {
		for day, change := range changes[len(changes)-window:] {
			returns.Data[day*n+factor] = math.Expm1(change) / math.Sqrt(float64(window))
		}
	}
	// With the least workspace the factorisation is the unblocked one, on this goroutine.
	lapack64.Geqrf(returns, make([]float64, min(window, n)), make([]float64, n), n)
	returns.Rows = min(window, n)
	return returns
}

// drawScales draws what multiplies each path's normal returns. A day's t is a normal
// with a random variance, so a sum of days is a normal with the sum of their variances.
func (s Simulation) drawScales(dst []float64, stream *random.Stream) {
	var seeds [2]float64
	stream.Uniform(seeds[:])
	if math.IsInf(s.Nu, 1) {
		kernel.Fill(dst, math.Sqrt(float64(s.Horizon)))
		return
	}
	chiSquared := distuv.ChiSquared{K: s.Nu, Src: rand.NewPCG(math.Float64bits(seeds[0]), math.Float64bits(seeds[1]))}
	for i := range dst {
		variance := 0.0
		for range s.Horizon {
			variance += (s.Nu - 2) / chiSquared.Rand()
		}
		dst[i] = math.Sqrt(variance)
	}
}
