package mle

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/numeric/order"
)

// Estimate is a fitted model, in the units of its data.
type Estimate struct {
	Mean, Omega, Alpha, Beta float64
	Nu                       float64 // +Inf for Gaussian shocks
	LogLikelihood            float64
	NextVariance             float64 // h of the observation after the last

	// OnBound tells, by position, which parameters ended on a bound.
	OnBound   [parameters]bool
	Converged bool
	// Collapsed means that h shrank towards zero around repeated values, where
	// the likelihood has no maximum. The other fields then mean nothing.
	Collapsed bool

	model Model
	units units
	top   point
}

// Fit estimates a model from finite data. It fails if there are too few, if
// they are constant, or if ctx ends.
//
// warm, if not nil, is a fit to the first part of the same data. It is tried
// as a starting point along with the usual ones.
func Fit(ctx context.Context, model Model, data []float64, warm *Estimate) (*Estimate, error) {
	if len(data) < model.MinObservations() {
		return nil, fmt.Errorf("the model needs at least %d observations, and there are %d", model.MinObservations(), len(data))
	}
	// Returns on a steadily compounding price differ by rounding alone.
	if slices.Max(data)-slices.Min(data) <= 1e-10*math.Abs(data[0]) {
		return nil, fmt.Errorf("all %d observations are %.9g, so there is no variation to fit", len(data), data[0])
	}
	u := unitsOf(model, data)
	if !(u.scale > 1e-100) {
		return nil, fmt.Errorf("the observations differ by about %.1g, too little to fit: rescale them", u.scale)
	}
	starts := model.starts(len(data))
	if warm != nil {
		starts = append(starts, point{(warm.Mean - u.center) / u.scale, warm.Omega / (u.scale * u.scale), warm.Alpha, warm.Beta, 1 / warm.Nu})
	}
	return best(ctx, model, u, data, starts)
}

// Extend fits data that have grown a little since e was fitted, by climbing
// from e alone. That is much faster than [Fit], but stays on the same peak.
func (e *Estimate) Extend(ctx context.Context, data []float64) (*Estimate, error) {
	return best(ctx, e.model, e.units, data, []point{e.top})
}

func best(ctx context.Context, model Model, u units, data []float64, starts []point) (*Estimate, error) {
	s := u.sample(model, data)
	var winner *Estimate
	fitting := stage.Begin(ctx, "fitting")
	defer fitting.End()
	for _, start := range starts {
		stepped, ended := fitting.Search(1/float64(len(starts)), usualSteps, mostSteps)
		top, converged := s.climb(ctx, start, stepped)
		ended()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e := u.estimate(s, top, converged)
		if limit.Finite(e.LogLikelihood+e.NextVariance) && (winner == nil || e.beats(winner)) {
			winner = e
		}
	}
	if winner == nil {
		return nil, errors.New("the observations span too many orders of magnitude to fit")
	}
	return winner, nil
}

func (e *Estimate) beats(other *Estimate) bool {
	if e.Collapsed != other.Collapsed {
		return other.Collapsed
	}
	return e.LogLikelihood > other.LogLikelihood+1e-6
}

// units turns data into numbers of order one, so that nothing else depends on
// whether they are fractions, percent or dollars.
type units struct{ center, scale float64 }

// unitsOf uses medians for Student-t shocks, which pay outliers little heed.
func unitsOf(model Model, data []float64) units {
	if !model.StudentT {
		mean, sd := stat.PopMeanStdDev(data, nil)
		return units{mean, sd}
	}
	sorted := order.Sorted(data)
	median := sorted[len(sorted)/2]
	distances := sorted[:0]
	for _, x := range sorted {
		if x != median {
			distances = append(distances, math.Abs(x-median))
		}
	}
	order.Sort(distances)
	const normalQuartile = 0.6745
	return units{median, distances[len(distances)/2] / normalQuartile}
}

func (u units) sample(model Model, data []float64) *sample {
	s := &sample{model: model, y: make([]float64, len(data))}
	for i, x := range data {
		y := (x - u.center) / u.scale
		s.y[i] = y
		s.mean += y
		s.meanSquare += y * y
	}
	s.mean /= float64(len(data))
	s.meanSquare /= float64(len(data))
	return s
}

func (u units) estimate(s *sample, top point, converged bool) *Estimate {
	e := &Estimate{Converged: converged, model: s.model, units: u}
	for _, a := range s.model.axes() {
		e.top[a.parameter], e.OnBound[a.parameter] = a.snap(top[a.parameter])
	}
	fit := s.evaluate(e.top, nil)
	e.Mean, e.Omega, e.Nu = u.restore(Mean, e.top[Mean]), u.restore(Omega, e.top[Omega]), u.restore(Nu, e.top[Nu])
	e.Alpha, e.Beta = e.top[Alpha], e.top[Beta]
	e.LogLikelihood = fit.logLikelihood - float64(len(s.y))*math.Log(u.scale)
	e.NextVariance = u.restore(Omega, fit.next)
	e.Collapsed = fit.smallest < collapsedVariance && (!s.model.GARCH || s.repeats())
	return e
}

// repeats tells a collapsed GARCH from one whose quiet spells are just very quiet.
func (s *sample) repeats() bool {
	repeated := 0
	for i, y := range s.y[1:] {
		if y == s.y[i] {
			repeated++
		}
	}
	return repeated*100 > len(s.y)
}

// restore gives one coordinate of a point in the data's units.
func (u units) restore(parameter int, x float64) float64 {
	switch parameter {
	case Mean:
		return u.center + u.scale*x
	case Omega:
		return u.scale * u.scale * x
	case Nu:
		return 1 / x
	}
	return x
}

// Advance returns the h that follows an observation y whose own h was variance.
func (e *Estimate) Advance(variance, y float64) float64 {
	return e.Omega + e.Alpha*(y-e.Mean)*(y-e.Mean) + e.Beta*variance
}

// Residuals returns the ε of each observation that e was fitted to.
func (e *Estimate) Residuals(data []float64) []float64 {
	start := stat.MomentAbout(2, data, e.Mean, nil)
	variance := e.Omega + (e.Alpha+e.Beta)*start
	residuals := make([]float64, len(data))
	for i, y := range data {
		residuals[i] = (y - e.Mean) / math.Sqrt(variance)
		variance = e.Advance(variance, y)
	}
	return residuals
}
