package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/prose"
	"github.com/hedgelab/hedgelab/internal/base/version"
	"github.com/hedgelab/hedgelab/notice"
)

// Validation is the backtest of a user's own forecasts.
type Validation struct {
	Schema  int    `json:"schema"`
	Version string `json:"version"` // of hedgelab
	// Settings are the flags of the backtest command that made the result, if one did.
	Settings map[string]json.RawMessage `json:"settings"`
	Level    float64                    `json:"level"`
	Input    ForecastReading            `json:"input"`
	Labels   []string                   `json:"labels,omitempty"` // the file's columns that change no figure
	Backtest *Backtest                  `json:"backtest"`
	// Assumptions are what the tests rest on.
	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`
	// Notices are the Warnings, with the settings and rows that they concern.
	Notices notice.List `json:"-"`
}

// ForecastReading says how a file of forecasts was read.
type ForecastReading struct {
	Source  string                   `json:"source"`
	SHA256  string                   `json:"sha256"`
	Dated   bool                     `json:"dated"` // if not, rows of the file stand for dates
	Skipped int                      `json:"skipped"`
	Columns datasets.ForecastColumns `json:"columns,omitzero"`
}

// Validate tests the VaR on every row of a record, and the ES on those that have one.
// The rows' periods must not overlap.
func Validate(f *datasets.Forecasts) (*Validation, error) {
	if f == nil {
		return nil, errors.New("there are no forecasts")
	}
	all := Record{Dates: f.Dates, Losses: f.Losses, ValueAtRisk: f.ValueAtRisk}
	if f.Dates == nil {
		for i := range f.Losses {
			all.Dates = append(all.Dates, strconv.Itoa(i+1))
		}
	}
	backtest, err := all.Backtest(f.Level)
	if err != nil {
		return nil, err
	}
	v := &Validation{
		Schema: Schema, Version: version.Number, Level: f.Level, Labels: f.Labels, Backtest: backtest, Notices: slices.Clone(f.Notices),
		Input: ForecastReading{Source: f.Source, SHA256: f.SHA256, Dated: f.Dates != nil && !f.Undated, Skipped: f.Skipped, Columns: f.Columns},
	}
	if err := v.testShortfall(all, f.ExpectedShortfall); err != nil {
		return nil, err
	}
	if backtest.Clustered {
		v.Notices.Add("the breaches cluster, so Kupiec's test and the zones, which take them to be independent, are less sure than they look")
	}
	v.Assumptions, v.Warnings = v.assumptions(), v.Notices.Words(notice.Plain)
	return v, nil
}

func (v *Validation) assumptions() []string {
	forecasts := "each VaR was forecast for its own row"
	if v.Backtest.ShortfallZ2 != nil {
		forecasts = "each VaR and ES was forecast for its own row"
	}
	list := []string{forecasts + ", at " + prose.Percent(v.Level, 6), "the rows' periods do not overlap"}
	if !v.Input.Dated {
		list = append(list, "the oldest row comes first")
	}
	if v.Input.Columns.PnL != "" {
		return append(list, "a gain is positive")
	}
	return append(list, "a loss is positive")
}

func (v *Validation) testShortfall(all Record, shortfalls []float64) error {
	if shortfalls != nil && len(shortfalls) != len(all.Losses) {
		return fmt.Errorf("there are %d losses, but %d forecasts of the ES", len(all.Losses), len(shortfalls))
	}
	var some Record
	for i, shortfall := range shortfalls {
		if !math.IsNaN(shortfall) {
			some.Dates, some.Losses = append(some.Dates, all.Dates[i]), append(some.Losses, all.Losses[i])
			some.ValueAtRisk, some.ExpectedShortfall = append(some.ValueAtRisk, all.ValueAtRisk[i]), append(some.ExpectedShortfall, shortfall)
		}
	}
	if len(some.Losses) < len(shortfalls) {
		v.Notices.Add("only %d of the %d rows have an ES, and its tests use those alone", len(some.Losses), len(all.Losses))
	}
	if len(some.Losses) == 0 {
		return nil
	}
	tested, err := some.Backtest(v.Level)
	if err != nil {
		return err
	}
	v.Backtest.ShortfallZ2, v.Backtest.ShortfallP = tested.ShortfallZ2, tested.ShortfallP
	if tested.ShortfallZ2 == nil {
		v.Notices.Add("the ES is not tested, since on a breach it is not above 0")
	}
	return nil
}
