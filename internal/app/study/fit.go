package study

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/base/calendar"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/report"
)

// RunFit carries out the fit command.
func (l *Loader) RunFit(ctx context.Context, values flags.Values) (*document.Fit, error) {
	r := flags.NewReader(l.command(flags.Fit), values)
	from, model := readSourceFlags(r), market.Model(r.Text("model"))
	givenPerYear := readPerYear(r, 0)
	if r.Err() != nil {
		return nil, r.Err()
	}
	series, err := l.read(ctx, from)
	if err != nil {
		return nil, err
	}
	returns := series.Values
	if series.Kind == datasets.Prices {
		if returns, err = series.Returns(); err != nil {
			return nil, err
		}
	}
	fitted, err := market.Fit(ctx, model, returns)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", from.name, err)
	}
	doc := &document.Fit{
		Schema: report.Schema, Model: string(model), Observations: fitted.Observations, LogLikelihood: fitted.LogLikelihood,
		Parameters: parametersOf(fitted), Input: readingOf(series), Warnings: append(listOf(series.Warnings), fitted.Warnings...),
	}
	unit := 1.0
	if series.Kind == datasets.Percent || series.Kind == datasets.LogPercent {
		unit = 0.01
	}
	perYear, _, _ := series.PeriodsPerYear()
	doc.PeriodsPerYear = cmp.Or(givenPerYear, perYear)
	doc.Input.Use = stepLine(series, doc.PeriodsPerYear)
	reproduce(doc, fitted, unit)
	return doc, nil
}

func parametersOf(fitted *market.Fitted) map[string]report.Estimate {
	parameters := map[string]report.Estimate{}
	for _, p := range fitted.Parameters {
		parameters[p.Name] = report.Estimate{Value: p.Value, Low: p.Low, High: p.High, Method: p.Method}
	}
	return parameters
}

// reproduce sets the flags for a spot of 100. unit turns a return into a fraction.
func reproduce(f *document.Fit, fitted *market.Fitted, unit float64) {
	var text string
	var mean float64
	switch nu := fitted.Value("nu"); market.Model(f.Model) {
	case market.GaussianModel:
		text, mean = fmt.Sprintf("--market gaussian --sigma %.6g", replayBase*unit*fitted.Value("sigma")), fitted.Value("mean")
	case market.StudentTModel:
		sigma := replayBase * unit * fitted.Value("scale") * math.Sqrt(nu/(nu-2))
		text, mean = fmt.Sprintf("--market student-t --nu %.7g --sigma %.6g", nu, sigma), fitted.Value("location")
	default:
		shocks := "gaussian"
		if market.Model(f.Model) == market.GARCHTModel {
			shocks = fmt.Sprintf("student-t --nu %.7g", nu)
		}
		text, mean = fmt.Sprintf("--market garch --shocks %s --omega %.6g --alpha %.6g --beta %.6g --start-vol %.6g",
			shocks, unit*unit*fitted.Value("omega"), fitted.Value("alpha"), fitted.Value("beta"),
			unit*math.Sqrt(fitted.NextVariance*f.PeriodsPerYear)), fitted.Value("mu")
	}
	if f.PeriodsPerYear != calendar.TradingDays {
		text += fmt.Sprintf(" --periods-per-year %.10g", f.PeriodsPerYear)
	}
	f.Drift = unit * mean * f.PeriodsPerYear
	if nu, fat := f.Parameters["nu"]; !fat || nu.Value > 2 {
		f.RunFlags = &text
	}
}
