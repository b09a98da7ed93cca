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

// Run is one run, replay or book. One made by the library has no settings.
type Run report.Result

// IsReplay reports whether the paths were windows of a history.
func (r *Run) IsReplay() bool { return len(r.Strategies[0].WorstWindows) > 0 }

// IsRisk reports whether the run shares out the risk of a book among its rows.
func (r *Run) IsRisk() bool { return r.Book != nil && r.Strategies[0].Tail[0].Contributions != nil }

// Label gives the values of some terms, as in "nu 3, steps 21".
func (r *Run) Label(names []string) string {
	var parts []string
	for _, name := range names {
		parts = append(parts, name+" "+r.Term(name))
	}
	return strings.Join(parts, ", ")
}

// Term returns the value of a term of the description. A number that is left out there is 0.
func (r *Run) Term(name string) string {
	if d := r.Description; d != nil {
		for _, terms := range [...][]report.Term{d.Point, d.Trade, d.Parameters} {
			for _, term := range terms {
				if term.Name == name {
					return term.Value
				}
			}
		}
	}
	return "0"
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
	plain.Strategies, plain.Hedges, plain.Bands = slices.Clone(r.Strategies), nil, nil
	for i := range plain.Strategies {
		s := &plain.Strategies[i]
		s.Distribution, s.Tail = nil, slices.Clone(s.Tail)
		if s.Rolled != nil {
			s.Rolled = new(*s.Rolled)
			s.Rolled.Record, s.Rolled.Days = nil, nil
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
