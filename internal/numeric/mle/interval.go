package mle

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/internal/base/limit"
)

// Interval is a 95% confidence interval.
type Interval struct{ Low, High float64 }

// Intervals returns, by position, an interval for each parameter that has one:
// none if it is on a bound or the data do not pin it down. They come from the
// sandwich covariance H⁻¹·(Σ s·sᵀ)·H⁻¹, which holds even if the shocks do not
// follow the model's law. data must be what e was fitted to.
func (e *Estimate) Intervals(data []float64) map[int]Interval {
	if !e.Converged {
		return nil
	}
	free := e.freeAxes()
	covariance := e.sandwich(e.units.sample(e.model, data), free)
	if covariance == nil {
		return nil
	}
	quantile := distuv.StudentsT{Sigma: 1, Nu: float64(min(len(data)-len(free), 999))}.Quantile(0.975)
	intervals := make(map[int]Interval)
	for i, a := range free {
		x, reach := e.top[a.parameter], quantile*math.Sqrt(covariance.At(i, i))
		low, high := x-reach, x+reach
		switch a.parameter {
		case Omega:
			low, high = x*math.Exp(-reach), x*math.Exp(reach)
		case Nu:
			low, high = min(high, a.high), max(low, a.low)
		case Alpha, Beta:
			low, high = max(low, a.low), min(high, a.high)
		}
		low, high = e.units.restore(a.parameter, low), e.units.restore(a.parameter, high)
		if limit.Finite(high-low) && low < high {
			intervals[a.parameter] = Interval{low, high}
		}
	}
	return intervals
}

func (e *Estimate) freeAxes() []axis {
	// With alpha at 0, h is all but constant, and omega and beta trade off freely.
	unclustered := e.model.GARCH && e.Alpha == 0
	var free []axis
	for _, a := range e.model.axes() {
		tradesOff := unclustered && (a.parameter == Omega || a.parameter == Beta)
		if !e.OnBound[a.parameter] && !tradesOff {
			free = append(free, a)
		}
	}
	return free
}

// sandwich returns the covariance of the free parameters, omega's being that of
// its logarithm, or nil if the likelihood is not curved in every direction.
func (e *Estimate) sandwich(s *sample, free []axis) *mat.Dense {
	unit := point{1, e.top[Omega], 1, 1, 1}
	pick := func(dst []float64, gradient point) {
		for i, a := range free {
			dst[i] = -gradient[a.parameter] * unit[a.parameter]
		}
	}
	dim := len(free)
	hessian := hessianFrom(func(dst, shift []float64) {
		p := e.top
		for i, a := range free {
			p[a.parameter] += shift[i] * unit[a.parameter]
		}
		pick(dst, s.evaluate(p, nil).gradient)
	}, make([]float64, dim), &fd.JacobianSettings{Formula: fd.Central, Step: 1e-7})

	outer, score := make([]float64, dim*dim), make([]float64, dim)
	s.evaluate(e.top, func(gradient point) {
		pick(score, gradient)
		for i, a := range score {
			for j, b := range score {
				outer[i*dim+j] += a * b
			}
		}
	})

	var (
		cholesky   mat.Cholesky
		inverse    mat.SymDense
		covariance mat.Dense
	)
	if !limit.Finite(mat.Sum(hessian)) || !cholesky.Factorize(hessian) || cholesky.InverseTo(&inverse) != nil {
		return nil
	}
	covariance.Product(&inverse, mat.NewDense(dim, dim, outer), &inverse)
	return &covariance
}
