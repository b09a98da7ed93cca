// Package leastsq minimises a sum of squares over a box, by Levenberg and Marquardt's method.
package leastsq

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Problem is residuals of a few variables, which should be of about the same scale.
type Problem struct {
	// Residuals fills dst, or reports false where they cannot be worked out.
	Residuals func(dst, x []float64) bool
	Count     int // of the residuals
	Low, High []float64
	// Tolerance ends the search when steps gain less than this share of the sum.
	Tolerance float64
	MaxSteps  int
	// Stepped, if set, is called after each step.
	Stepped func()
}

const (
	// difference is well above the noise of residuals that come from a quadrature.
	difference = 1e-5
	// longestStep keeps an early step, taken on a poor linear model, from leaving the valley.
	longestStep = 1
	// The damping starts mild, and beyond its limit no step downhill is left.
	firstDamping, leastDamping, mostDamping = 1e-3, 1e-12, 1e8
)

// Minimize returns the local minimum below a start, and the sum there, which is +Inf if the start has none.
func (p Problem) Minimize(ctx context.Context, start []float64) (x []float64, sum float64, err error) {
	x = p.clamp(slices.Clone(start))
	residuals, trial := make([]float64, p.Count), make([]float64, p.Count)
	if !p.Residuals(residuals, x) {
		return x, math.Inf(1), nil
	}
	sum = floats.Dot(residuals, residuals)
	damping, slow := firstDamping, 0
	for step := 0; step < p.MaxSteps && slow < 2 && damping < mostDamping; step++ {
		if err := ctx.Err(); err != nil {
			return x, sum, err
		}
		model := p.linearise(x, residuals)
		for ; damping < mostDamping; damping *= 5 {
			next, ok := model.step(x, damping)
			if !ok || !p.Residuals(trial, p.clamp(next)) {
				continue
			}
			gain := sum - floats.Dot(trial, trial)
			if !(gain > 0) {
				continue
			}
			slow++
			if gain > p.Tolerance*sum {
				slow = 0
			}
			x, residuals, trial = next, trial, residuals
			sum, damping = floats.Dot(residuals, residuals), max(damping/10, leastDamping)
			break
		}
		if p.Stepped != nil {
			p.Stepped()
		}
	}
	return x, sum, nil
}

func (p Problem) clamp(x []float64) []float64 {
	for i := range x {
		x[i] = min(max(x[i], p.Low[i]), p.High[i])
	}
	return x
}

// linear is the residuals' linear model: JᵀJ and Jᵀr.
type linear struct {
	normal   *mat.SymDense
	gradient []float64
}

// linearise holds still a variable that is at a bound and would go further.
func (p Problem) linearise(x, residuals []float64) linear {
	model := linear{mat.NewSymDense(len(x), nil), make([]float64, len(x))}
	slopes := make([][]float64, len(x))
	for i := range x {
		h, moved := difference, slices.Clone(x)
		if x[i]+h > p.High[i] {
			h = -h
		}
		moved[i] += h
		slopes[i] = make([]float64, p.Count)
		known := p.Residuals(slopes[i], moved)
		floats.Sub(slopes[i], residuals)
		floats.Scale(1/h, slopes[i])
		uphill := floats.Dot(slopes[i], residuals)
		if !known || x[i] <= p.Low[i] && uphill > 0 || x[i] >= p.High[i] && uphill < 0 {
			clear(slopes[i])
			continue
		}
		model.gradient[i] = uphill
		for j := range i + 1 {
			model.normal.SetSym(i, j, floats.Dot(slopes[i], slopes[j]))
		}
	}
	return model
}

func (l linear) step(x []float64, damping float64) ([]float64, bool) {
	n := len(x)
	damped := mat.NewSymDense(n, nil)
	damped.CopySym(l.normal)
	ridge := damping * l.normal.Trace() / float64(n)
	for i := range n {
		damped.SetSym(i, i, damped.At(i, i)+ridge)
	}
	var factors mat.Cholesky
	step := make([]float64, n)
	if !factors.Factorize(damped) || factors.SolveVecTo(mat.NewVecDense(n, step), mat.NewVecDense(n, l.gradient)) != nil {
		return nil, false
	}
	return floats.AddScaledTo(step, x, -min(longestStep/floats.Norm(step, math.Inf(1)), 1), slices.Clone(step)), true
}
