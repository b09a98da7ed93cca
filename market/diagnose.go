package market

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/numeric/mle"
	"github.com/hedgelab/hedgelab/internal/numeric/order"
	"github.com/hedgelab/hedgelab/notice"
)

// diagnosis looks for reasons to distrust a fit.
type diagnosis struct {
	law       mle.Model
	fit       *mle.Estimate
	intervals map[int]mle.Interval
	returns   []float64
}

// diagnosisShare is of the time that a fit takes after its search. The intervals take the rest.
const diagnosisShare = 0.5

// warnings may be incomplete if ctx ends.
func (d diagnosis) warnings(ctx context.Context, parameters []Parameter, checking *stage.Stage) notice.List {
	tails := d.gaussianTails
	if d.law.StudentT {
		tails = d.studentTails
	}
	all := notice.List{d.convergence(parameters), d.bounds(), tails(ctx), d.persistence(), d.clustering()}
	checking.Advance(diagnosisShare / 2)
	all = append(all, d.staleness(), d.size())
	return slices.DeleteFunc(all, func(warning *notice.Notice) bool { return warning == nil })
}

func (d diagnosis) convergence(parameters []Parameter) *notice.Notice {
	switch {
	case !d.fit.Converged:
		return notice.New("the optimiser did not converge: these are the best values it reached, and they have no intervals")
	case !slices.ContainsFunc(parameters, func(p Parameter) bool { return p.Low != nil }):
		return notice.New("the likelihood is flat around its maximum: the data do not pin the parameters down, and they have no intervals")
	}
	return nil
}

func (d diagnosis) bounds() *notice.Notice {
	if !d.law.GARCH {
		return nil
	}
	if d.fit.Alpha == 0 {
		return notice.New("alpha is on its boundary of 0: the data show no volatility clustering, so omega and beta cannot be told apart and have no intervals")
	}
	var names []string
	for position, name := range []string{mle.Omega: "omega", mle.Alpha: "alpha", mle.Beta: "beta"} {
		if d.fit.OnBound[position] {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil
	}
	return notice.New("the fit ends on the boundary for %s: there is no interval there, and the others take that value as known", strings.Join(names, " and "))
}

func (d diagnosis) studentTails(ctx context.Context) *notice.Notice {
	// Half of χ²(1)'s 90% point: the Gaussian lies on the edge of the t family,
	// which makes this a likelihood-ratio test at 5%.
	const significantGain = 2.706 / 2
	switch {
	case d.fit.Nu <= 2:
		return notice.New("nu %.4g is not above 2: the fitted variance is infinite, so no market can be run with it", d.fit.Nu)
	case d.fit.OnBound[mle.Nu] && d.fit.Nu < 3:
		return notice.New("nu is on its boundary of %.4g: the data ask for nu at or below 2, where the variance is infinite", d.fit.Nu)
	}
	// An interval this narrow puts the Gaussian some ten standard errors away, which needs no second fit.
	const narrow = 1.25
	if interval, known := d.intervals[mle.Nu]; known && interval.High < min(narrow*d.fit.Nu, mle.MaxNu) {
		return nil
	}
	gaussian, err := mle.Fit(ctx, mle.Model{GARCH: d.law.GARCH}, d.returns, nil)
	if fatter := err != nil || d.fit.LogLikelihood-gaussian.LogLikelihood > significantGain; fatter {
		return nil
	}
	if d.fit.OnBound[mle.Nu] {
		return notice.New("the data are no fatter than Gaussian: nu stops at its boundary of %d", mle.MaxNu)
	}
	return notice.New("the data are no fatter than Gaussian, as far as %d observations can tell: any larger nu fits about as well", len(d.returns))
}

// gaussianTails checks the sandwich's one demand, a finite fourth moment.
func (d diagnosis) gaussianTails(ctx context.Context) *notice.Notice {
	shocks, err := mle.Fit(ctx, mle.Model{StudentT: true}, d.fit.Residuals(d.returns), nil)
	if tooFat := err == nil && !shocks.Collapsed && shocks.Nu <= 4; !tooFat {
		return nil
	}
	affected, remedy := "the interval for sigma is", StudentTModel
	if d.law.GARCH {
		affected, remedy = "the intervals for omega, alpha and beta are", GARCHTModel
	}
	return notice.New("the shocks have tails too fat for a fourth moment (tail exponent about %.2g), so %s too narrow: try {model} %s",
		shocks.Nu, affected, remedy)
}

func (d diagnosis) persistence() *notice.Notice {
	if d.fit.Alpha+d.fit.Beta < 1 {
		return nil
	}
	return notice.New("alpha + beta = %.6g is not below 1: the variance has no long-run level", d.fit.Alpha+d.fit.Beta)
}

// clustering tests whether big moves follow big moves. Capping the sizes keeps
// the test's level under fat tails.
func (d diagnosis) clustering() *notice.Notice {
	if d.law.GARCH {
		return nil
	}
	const lags, standardErrors = 5, 4
	sizes := d.fit.Residuals(d.returns)
	for i, z := range sizes {
		sizes[i] = min(math.Abs(z), 3)
	}
	sum := 0.0
	for lag := 1; lag <= lags; lag++ {
		sum += stat.Correlation(sizes[lag:], sizes[:len(sizes)-lag], nil)
	}
	if sum > standardErrors*math.Sqrt(lags/float64(len(sizes))) {
		return notice.New("volatility clusters in these data, so the intervals, which assume independent returns, are too narrow: try {model} %s", GARCHTModel)
	}
	return nil
}

func (d diagnosis) staleness() *notice.Notice {
	if repeated := repetition(d.returns); repeated != "" {
		return notice.New("%s (stale or coarsely rounded prices?), which can distort the fitted tails", repeated)
	}
	return nil
}

func (d diagnosis) size() *notice.Notice {
	enough := 100
	if d.law.GARCH {
		enough = 1000
	}
	if len(d.returns) >= enough {
		return nil
	}
	return notice.New("%d observations are few for this model: below about %d the intervals tend to be too narrow", len(d.returns), enough)
}

// repetition describes a value that makes up 5% or more of the returns, if any does.
func repetition(returns []float64) string {
	value, count := commonest(returns)
	if count < 5 || count*20 < len(returns) {
		return ""
	}
	return fmt.Sprintf("%d of the %d returns are exactly %v", count, len(returns), value)
}

// commonest returns the value that occurs most often, and how often.
func commonest(values []float64) (value float64, count int) {
	sorted := order.Sorted(values)
	first := 0
	for i, v := range sorted {
		if v != sorted[first] {
			first = i
		}
		if i-first >= count {
			value, count = v, i-first+1
		}
	}
	if value == 0 {
		value = 0 // files may hold -0
	}
	return value, count
}
