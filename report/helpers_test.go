package report_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

var threeHedges = []strategy.Named{
	{Name: "student-t", Strategy: strategy.StudentT{Nu: 3}},
	{Name: "gaussian", Strategy: strategy.Gaussian{}},
	{Name: "unhedged", Strategy: strategy.Unhedged{}},
}

func written(payoff option.Payoff, strike float64, steps int) option.Book {
	return option.Written(option.Option{Payoff: payoff, Strike: strike, Steps: steps})
}

func paperStudy(paths int64) sim.Study {
	return sim.Study{
		Market: market.StudentT{Spot: 100, Sigma: 1, Nu: 3}, Book: written(option.Call, 100, 7),
		Strategies: threeHedges, Paths: paths, Seed: 1,
	}
}

func run(t testing.TB, study sim.Study, opt report.Options) *report.Result {
	t.Helper()
	r, err := report.Run(t.Context(), study, opt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// runKeeping also returns each strategy's losses in ascending order.
func runKeeping(t *testing.T, study sim.Study, opt report.Options) (*report.Result, [][]float64) {
	t.Helper()
	r, losses := runInOrder(t, study, opt)
	for _, l := range losses {
		slices.Sort(l)
	}
	return r, losses
}

// runInOrder also returns each strategy's losses, path by path.
func runInOrder(t *testing.T, study sim.Study, opt report.Options) (*report.Result, [][]float64) {
	t.Helper()
	losses := make([][]float64, len(study.Strategies))
	opt.Visit = func(b *sim.Block) error {
		for i, o := range b.Outcomes {
			for lane, cost := range o.Cost {
				losses[i] = append(losses[i], cost-b.Premium[lane])
			}
		}
		return nil
	}
	return run(t, study, opt), losses
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one with %q", err, words)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v within %.3g", what, got, want, tolerance)
	}
}

// within allows four standard errors, and the doubt in the reference itself.
func within(t *testing.T, what string, e report.Estimate, want, doubt float64) {
	t.Helper()
	if e.Low == nil {
		t.Fatalf("%s has no interval", what)
	}
	near(t, what, e.Value, want, 4*(*e.High-*e.Low)/3.92+doubt)
}

func warns(r *report.Result, words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}
