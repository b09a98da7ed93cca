package market

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/numeric/mle"
	"github.com/hedgelab/hedgelab/notice"
)

// Model names a law of returns that [Fit] can estimate.
type Model string

// The models, with the names of their parameters.
const (
	StudentTModel Model = "student-t" // nu, location, scale
	GaussianModel Model = "gaussian"  // mean, sigma
	GARCHModel    Model = "garch"     // mu, omega, alpha, beta
	GARCHTModel   Model = "garch-t"   // mu, omega, alpha, beta, nu
)

// Fitted is a model estimated by maximum likelihood, in the units of the returns.
type Fitted struct {
	Model         Model
	Observations  int
	LogLikelihood float64
	Parameters    []Parameter
	Warnings      []string
	// Notices are the Warnings with the settings that they name.
	Notices notice.List `json:"-"`
	// NextVariance is the conditional variance of the return after the last.
	// Only the GARCH models set it.
	NextVariance float64
}

// Parameter is one estimate with its 95% interval.
type Parameter struct {
	Name      string
	Value     float64
	Low, High *float64 // nil if no interval can be given
	Method    string
}

// Value returns the estimate of a parameter, or NaN if the model has none of
// that name.
func (f *Fitted) Value(name string) float64 {
	for _, p := range f.Parameters {
		if p.Name == name {
			return p.Value
		}
	}
	return math.NaN()
}

// Fit estimates a model from returns in any unit, oldest first.
func Fit(ctx context.Context, model Model, returns []float64) (*Fitted, error) {
	var law mle.Model
	switch model {
	case StudentTModel, GaussianModel, GARCHModel, GARCHTModel:
		law.GARCH = model == GARCHModel || model == GARCHTModel
		law.StudentT = model == StudentTModel || model == GARCHTModel
	default:
		return nil, fmt.Errorf("unknown model %q: choose from %s, %s, %s, %s", model, StudentTModel, GaussianModel, GARCHModel, GARCHTModel)
	}
	for i, r := range returns {
		if !(math.Abs(r) <= limit.Magnitude) {
			return nil, checkNumber(fmt.Sprintf("return %d:", i+1), r)
		}
	}
	estimate, err := mle.Fit(ctx, law, returns, nil)
	if err != nil {
		return nil, fmt.Errorf("cannot fit %s: %w", model, err)
	}
	if estimate.Collapsed {
		return nil, fmt.Errorf("cannot fit %s: %s, and the model shrinks onto them: remove stale prices or use longer steps",
			model, cmp.Or(repetition(returns), "many returns are all but equal"))
	}
	checking := stage.Begin(ctx, "checking the fit")
	defer checking.End()
	intervals := estimate.Intervals(returns)
	checking.Advance(1 - diagnosisShare)
	fitted := &Fitted{Model: model, Observations: len(returns), LogLikelihood: estimate.LogLikelihood,
		Parameters: parameters(law, estimate, intervals)}
	if law.GARCH {
		fitted.NextVariance = estimate.NextVariance
	}
	fitted.Notices = diagnosis{law, estimate, intervals, returns}.warnings(ctx, fitted.Parameters, checking)
	fitted.Warnings = plain(fitted.Notices)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return fitted, nil
}

func parameters(law mle.Model, e *mle.Estimate, intervals map[int]mle.Interval) []Parameter {
	named := func(name string, position int, value float64) Parameter {
		interval, ok := intervals[position]
		if position == mle.Omega && !law.GARCH {
			value, interval = math.Sqrt(value), mle.Interval{Low: math.Sqrt(interval.Low), High: math.Sqrt(interval.High)}
		}
		if !ok {
			return Parameter{Name: name, Value: value, Method: "maximum likelihood"}
		}
		return Parameter{Name: name, Value: value, Low: &interval.Low, High: &interval.High, Method: "maximum likelihood, sandwich interval"}
	}
	nu := named("nu", mle.Nu, e.Nu)
	switch {
	case !law.GARCH && law.StudentT:
		return []Parameter{nu, named("location", mle.Mean, e.Mean), named("scale", mle.Omega, e.Omega)}
	case !law.GARCH:
		return []Parameter{named("mean", mle.Mean, e.Mean), named("sigma", mle.Omega, e.Omega)}
	}
	garch := []Parameter{named("mu", mle.Mean, e.Mean), named("omega", mle.Omega, e.Omega),
		named("alpha", mle.Alpha, e.Alpha), named("beta", mle.Beta, e.Beta)}
	if law.StudentT {
		return append(garch, nu)
	}
	return garch
}
