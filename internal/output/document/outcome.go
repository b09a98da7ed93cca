package document

import "github.com/hedgelab/hedgelab/report"

// Outcome is what run, replay, risk or sweep came to. With one run and neither
// Vary nor Each, it is saved as that run alone.
type Outcome struct {
	Schema int      `json:"schema"`
	Vary   []string `json:"vary,omitempty"` // the flags that a sweep varies
	Each   []string `json:"each,omitempty"` // the series that were replayed
	Runs   []*Run   `json:"runs"`           // in the order of the grid, or of Each
	Pooled []Pooled `json:"pooled,omitzero"`
	// Warnings concern the runs together. Each run has its own too.
	Warnings []string `json:"warnings"`
}

// Pooled compares a strategy with the first over many series.
type Pooled struct {
	Name    string `json:"name"`
	Against string `json:"against"`
	// LowerIn is the number of series in which its variance is the lower.
	LowerIn int `json:"lower_in"`
	// VarianceRatio is the geometric mean over series of its variance over the first's.
	VarianceRatio report.Estimate `json:"variance_ratio"`
	// Ratios has that of each series, or nil where a variance is 0.
	Ratios []*report.Estimate `json:"ratios"`
}

// Of returns the outcome that is one result.
func Of(result *report.Result) *Outcome { return &Outcome{Runs: []*Run{(*Run)(result)}} }

// IsSingle reports whether the outcome is one run, and no sweep or set of series.
func (o *Outcome) IsSingle() bool { return o.Vary == nil && o.Each == nil }

// Command returns the command that gives this outcome, and the setting that is its argument.
func (o *Outcome) Command() (name, argument string) {
	switch run := o.Runs[0]; {
	case o.Vary != nil:
		return "sweep", ""
	case run.IsRisk():
		return "risk", "book"
	case run.IsReplay():
		return "replay", "source"
	}
	return "run", ""
}

// Label says which run this is among the outcome's, as in "nu 3, steps 21" or "AAPL".
func (o *Outcome) Label(run int) string {
	if o.Each != nil {
		return o.Each[run]
	}
	return o.Runs[run].Label(o.Vary)
}
