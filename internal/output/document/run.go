// Package document defines what the commands print. A document survives JSON
// whole, and holds all that its tables and pictures need.
package document

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/report"
)

// Outcome is what run, replay, risk or sweep came to.
type Outcome struct {
	Vary []string // the flags that a sweep varies
	Runs []*Run   // one, or a sweep's points in grid order
}

// Of returns the outcome that is one result.
func Of(result *report.Result) *Outcome { return &Outcome{Runs: []*Run{(*Run)(result)}} }

// Command returns the command that gives this outcome, and the setting that is its argument.
func (o *Outcome) Command() (name, argument string) {
	switch run := o.Runs[0]; {
	case o.Vary != nil:
		return "sweep", ""
	case run.Book != nil:
		return "risk", "book"
	case run.IsReplay():
		return "replay", "source"
	}
	return "run", ""
}

// Run is one run, replay or book. One made by the library has no settings.
type Run report.Result

// IsReplay reports whether the paths were windows of a history.
func (r *Run) IsReplay() bool {
	return r.Settings["lookback"] != nil || len(r.Strategies[0].WorstWindows) > 0
}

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
	plain.Strategies, plain.Hedges = slices.Clone(r.Strategies), nil
	for i := range plain.Strategies {
		s := &plain.Strategies[i]
		s.Distribution, s.Tail = nil, slices.Clone(s.Tail)
		if s.Rolled != nil {
			s.Rolled = new(*s.Rolled)
			s.Rolled.Record = nil
		}
		for l, tail := range s.Tail {
			if tail.Backtest != nil {
				s.Tail[l].Backtest = new(*tail.Backtest)
				s.Tail[l].Backtest.Forecasts = nil
			}
		}
	}
	return &plain
}
