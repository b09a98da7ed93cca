package study

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/version"
	"github.com/hedgelab/hedgelab/report"
)

// Outcome is what run, replay, risk or sweep came to.
type Outcome struct {
	Command string
	Vary    []string // the flags that a sweep varies
	Runs    []*Run   // one, or a sweep's points in grid order
}

// Run is the document of one run, replay or book. It survives JSON whole.
type Run struct {
	report.Result
	Version string   `json:"version"`
	Input   *Reading `json:"input,omitempty"`
	// Fitted holds the parameters of a market that was fitted to Input.
	Fitted map[string]report.Estimate `json:"fitted,omitempty"`
	Book   *Book                      `json:"book,omitempty"`
}

// Book is a book as it was read. Contributions are in the order of its rows.
type Book struct {
	Source string `json:"source"`
	SHA256 string `json:"sha256"`
	// ExtraColumns names the Extra cells of each row.
	ExtraColumns []string  `json:"extra_columns"`
	Rows         []BookRow `json:"rows"`
}

// BookRow is one position.
type BookRow struct {
	Row      int      `json:"row"` // in the file
	Payoff   string   `json:"payoff"`
	Strike   float64  `json:"strike"`
	Steps    int      `json:"steps"`
	Quantity float64  `json:"quantity"`
	Extra    []string `json:"extra"`
}

func (j *Job) document(result *report.Result) *Run {
	run := &Run{Result: *result, Version: version.Number, Input: j.Input, Fitted: j.fitted}
	run.Settings, run.Warnings = j.settings, append(listOf(j.warnings), result.Warnings...)
	if j.Book == nil {
		return run
	}
	run.Book = &Book{Source: j.Book.Source, SHA256: j.Book.SHA256, ExtraColumns: listOf(j.Book.ExtraNames)}
	for i, p := range j.Book.Book {
		run.Book.Rows = append(run.Book.Rows, BookRow{
			Row: j.Book.Rows[i], Payoff: p.Payoff.String(), Strike: p.Strike, Steps: p.Steps, Quantity: p.Quantity,
			Extra: listOf(j.Book.Extra[i]),
		})
	}
	return run
}

// listOf copies a list so that it is [] in JSON when empty, and never null.
func listOf(texts []string) []string { return append([]string{}, texts...) }

// IsReplay reports whether the paths were windows of a history.
func (r *Run) IsReplay() bool { return r.Settings["lookback"] != nil }

// Setting returns a flag's value as it could be typed, or "" if it played no part.
// The values of a repeated flag are joined by commas.
func (r *Run) Setting(name string) string { return strings.Join(settingTexts(r.Settings[name]), ", ") }

// SettingNames returns the flags that played a part, in alphabetical order.
func (r *Run) SettingNames() []string { return slices.Sorted(maps.Keys(r.Settings)) }

// SettingValues returns each value of a flag as it could be typed.
func (r *Run) SettingValues(name string) []string { return settingTexts(r.Settings[name]) }

func settingTexts(raw json.RawMessage) []string {
	if raw == nil {
		return nil
	}
	var items []json.RawMessage
	if json.Unmarshal(raw, &items) != nil {
		items = []json.RawMessage{raw}
	}
	texts := make([]string, len(items))
	for i, item := range items {
		if json.Unmarshal(item, &texts[i]) != nil {
			texts[i] = string(item)
		}
	}
	return texts
}

// WithoutDetail returns the run less what only pictures need, so that asking for
// a report does not change the JSON.
func (r *Run) WithoutDetail() *Run {
	plain := *r
	plain.Strategies = slices.Clone(r.Strategies)
	for i := range plain.Strategies {
		s := &plain.Strategies[i]
		s.Distribution, s.Tail = nil, slices.Clone(s.Tail)
		for l, tail := range s.Tail {
			if tail.Backtest != nil {
				s.Tail[l].Backtest = new(*tail.Backtest)
				s.Tail[l].Backtest.Forecasts = nil
			}
		}
	}
	return &plain
}
