package document

import (
	"slices"

	"github.com/hedgelab/hedgelab/report"
)

// Upgraded returns the outcome with what a result saved by release 1.0.0 lacks, as
// far as that follows from what it has. The original is left as it is.
func (o *Outcome) Upgraded() *Outcome {
	upgraded := *o
	upgraded.Runs = slices.Clone(o.Runs)
	for i, run := range o.Runs {
		if run.Objective == nil {
			upgraded.Runs[i] = run.upgraded()
		}
	}
	return &upgraded
}

func (r *Run) upgraded() *Run {
	run := *r
	run.Objective = &report.Objective{Kind: report.Variance}
	run.Strategies, run.Comparisons = slices.Clone(r.Strategies), slices.Clone(r.Comparisons)
	for i := range run.Strategies {
		s := &run.Strategies[i]
		s.Objective, s.PnL = s.Variance, report.Estimate{Value: r.Premium - s.Mean.Value, Method: s.Mean.Method}
		// In a replay the premium varies too, so the interval of the cost says nothing of the P&L.
		if s.Mean.Low != nil && s.Mean.High != nil && !r.IsReplay() {
			s.PnL.Low, s.PnL.High = new(r.Premium-*s.Mean.High), new(r.Premium-*s.Mean.Low)
		}
	}
	for i, c := range run.Comparisons {
		run.Comparisons[i].ObjectiveDifference = c.VarianceDifference
	}
	return &run
}
