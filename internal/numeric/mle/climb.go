package mle

import (
	"context"
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/hedgelab/hedgelab/internal/base/limit"
)

// axis maps the whole real line onto a parameter's range, because gonum's
// optimisers know no bounds. The map is flat at a bound, which turns a maximum
// there into an ordinary one that Newton's method reaches quickly.
type axis struct {
	parameter int
	low, high float64
}

func (a axis) value(u float64) (x, slope float64) {
	switch {
	case math.IsInf(a.low, -1):
		return u, 1
	case math.IsInf(a.high, 1):
		return a.low + u*u, 2 * u
	}
	sin, cos := math.Sincos(u)
	return a.low + (a.high-a.low)*sin*sin, 2 * (a.high - a.low) * sin * cos
}

// coordinate inverts value, but keeps off the bounds: a climb could not leave them.
func (a axis) coordinate(x float64) float64 {
	const margin = 1e-3
	switch {
	case math.IsInf(a.low, -1):
		return x
	case math.IsInf(a.high, 1):
		return max(math.Sqrt(max(x-a.low, 0)), margin)
	}
	share := min(max((x-a.low)/(a.high-a.low), 0), 1)
	return min(max(math.Asin(math.Sqrt(share)), margin), math.Pi/2-margin)
}

// snap moves x onto a bound that it has all but reached.
func (a axis) snap(x float64) (snapped float64, onBound bool) {
	reach := 1e-7
	if math.IsInf(a.high, 1) {
		reach = a.low
	}
	switch {
	case x-a.low < reach:
		return a.low, true
	case a.high-x < reach:
		return a.high, true
	}
	return x, false
}

// climber minimises the negative mean log-likelihood over the axes' coordinates.
type climber struct {
	sample  *sample
	axes    []axis
	stepped func()

	// The last evaluation: gonum asks for value, gradient and Hessian in turn.
	at, gradient []float64
	loss         float64
	// gain is twice the fall in loss that the next Newton step promises.
	gain float64
}

// A climb takes about usualSteps, which serves only to tell the time left, and is given up after mostSteps.
const usualSteps, mostSteps = 10, 200

// climb finds the local maximum above start, and calls stepped after each step.
func (s *sample) climb(ctx context.Context, start point, stepped func()) (top point, converged bool) {
	c := &climber{sample: s, axes: s.model.axes(), stepped: stepped, gain: math.Inf(1)}
	c.gradient = make([]float64, len(c.axes))
	u := make([]float64, len(c.axes))
	for i, a := range c.axes {
		u[i] = a.coordinate(start[a.parameter])
	}
	problem := optimize.Problem{
		Func: c.value, Grad: c.slope, Hess: c.curvature,
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	method := &optimize.Newton{Linesearcher: &optimize.Backtracking{ContractionFactor: 0.3, MinimumStepSize: 1e-8}}
	// An error is usually a line search stalled by rounding at the very top,
	// so the gain that is left judges the result instead.
	result, _ := optimize.Minimize(problem, u, &optimize.Settings{Converger: c, MajorIterations: mostSteps}, method)
	if result == nil || math.IsInf(result.F, 0) {
		return start, false
	}
	return c.point(result.X), c.gain*float64(len(s.y)) < 1e-3
}

// Init implements optimize.Converger.
func (*climber) Init(int) {}

// Converged implements optimize.Converger.
func (c *climber) Converged(*optimize.Location) optimize.Status {
	c.stepped()
	if c.gain < 1e-13 {
		return optimize.Success
	}
	return optimize.NotTerminated
}

func (c *climber) point(u []float64) point {
	var p point
	for i, a := range c.axes {
		p[a.parameter], _ = a.value(u[i])
	}
	return p
}

func (c *climber) value(u []float64) float64 {
	if floats.Equal(u, c.at) {
		return c.loss
	}
	c.at = append(c.at[:0], u...)
	fit, n := c.sample.evaluate(c.point(u), nil), float64(len(c.sample.y))
	c.loss = -fit.logLikelihood / n
	for i, a := range c.axes {
		_, slope := a.value(u[i])
		c.gradient[i] = -fit.gradient[a.parameter] * slope / n
	}
	if !limit.Finite(c.loss + floats.Sum(c.gradient)) {
		c.loss = math.Inf(1)
		clear(c.gradient)
	}
	return c.loss
}

func (c *climber) slope(dst, u []float64) {
	c.value(u)
	copy(dst, c.gradient)
}

// curvature is the Hessian with each eigenvalue made positive, and large enough
// to keep the step along it short. Flat ridges and saddles are common in short
// samples, and a plain Newton step leaps off them.
func (c *climber) curvature(dst *mat.SymDense, u []float64) {
	const longestStep = 0.5
	dim := len(u)
	gradient := make([]float64, dim)
	c.slope(gradient, u)
	hessian := hessianFrom(c.slope, u, &fd.JacobianSettings{Formula: fd.Forward, OriginValue: gradient, Step: 1e-7})

	dst.Zero()
	var eigen mat.EigenSym
	if !limit.Finite(mat.Sum(hessian)) || !eigen.Factorize(hessian, true) {
		c.gain = math.Inf(1)
		return
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	c.gain = 0
	for i, value := range eigen.Values(nil) {
		along := mat.Dot(vectors.ColView(i), mat.NewVecDense(dim, gradient))
		value = max(math.Abs(value), math.Abs(along)/longestStep, 1e-8)
		dst.SymRankOne(dst, value, vectors.ColView(i))
		c.gain += along * along / value
	}
}

// hessianFrom differentiates a gradient numerically.
func hessianFrom(gradient func(dst, x []float64), x []float64, settings *fd.JacobianSettings) *mat.SymDense {
	dim := len(x)
	jacobian := mat.NewDense(dim, dim, nil)
	fd.Jacobian(jacobian, gradient, x, settings)
	hessian := mat.NewSymDense(dim, nil)
	for i := range dim {
		for j := i; j < dim; j++ {
			hessian.SetSym(i, j, (jacobian.At(i, j)+jacobian.At(j, i))/2)
		}
	}
	return hessian
}
