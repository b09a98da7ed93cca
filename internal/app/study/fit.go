package study

import (
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/report"
)

// Fit is the document of the fit command.
type Fit struct {
	Schema        int                        `json:"schema"`
	Model         market.Model               `json:"model"`
	Observations  int                        `json:"observations"`
	LogLikelihood float64                    `json:"log_likelihood"`
	Parameters    map[string]report.Estimate `json:"parameters"`
	// RunFlags make backtest run simulate the fitted market, with a row as a step
	// and without its mean. They are nil if the fitted variance is infinite.
	RunFlags *string `json:"run_flags"`
	// Drift is the value of --drift that adds the mean.
	Drift    float64  `json:"drift"`
	Input    *Reading `json:"input"`
	Warnings []string `json:"warnings"`

	Order []string `json:"-"` // of the parameters
}

// RunFit carries out the fit command.
func (l *Loader) RunFit(ctx context.Context, values flags.Values) (*Fit, error) {
	r := flags.NewReader(flags.Fit, values)
	from, model := readSourceFlags(r), market.Model(r.Text("model"))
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
	doc := &Fit{
		Schema: report.Schema, Model: model, Observations: fitted.Observations, LogLikelihood: fitted.LogLikelihood,
		Parameters: parametersOf(fitted), Input: readingOf(series), Warnings: append(listOf(series.Warnings), fitted.Warnings...),
	}
	for _, p := range fitted.Parameters {
		doc.Order = append(doc.Order, p.Name)
	}
	unit := 1.0
	if series.Kind == datasets.Percent {
		unit = 0.01
	}
	doc.reproduce(fitted, unit)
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
func (f *Fit) reproduce(fitted *market.Fitted, unit float64) {
	var text string
	var mean float64
	switch nu := fitted.Value("nu"); f.Model {
	case market.GaussianModel:
		text, mean = fmt.Sprintf("--market gaussian --sigma %.6g", replayBase*unit*fitted.Value("sigma")), fitted.Value("mean")
	case market.StudentTModel:
		sigma := replayBase * unit * fitted.Value("scale") * math.Sqrt(nu/(nu-2))
		text, mean = fmt.Sprintf("--market student-t --nu %.7g --sigma %.6g", nu, sigma), fitted.Value("location")
	default:
		shocks := "gaussian"
		if f.Model == market.GARCHTModel {
			shocks = fmt.Sprintf("student-t --nu %.7g", nu)
		}
		text, mean = fmt.Sprintf("--market garch --shocks %s --omega %.6g --alpha %.6g --beta %.6g --start-vol %.6g",
			shocks, unit*unit*fitted.Value("omega"), fitted.Value("alpha"), fitted.Value("beta"),
			unit*math.Sqrt(fitted.NextVariance*stepsPerYear)), fitted.Value("mu")
	}
	f.Drift = unit * mean * stepsPerYear
	if nu, fat := f.Parameters["nu"]; !fat || nu.Value > 2 {
		f.RunFlags = &text
	}
}
