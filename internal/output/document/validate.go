package document

import (
	"encoding/json"
	"errors"

	"github.com/hedgelab/hedgelab/report"
)

// Validation is the document of the validate command.
type Validation struct {
	Schema   int                        `json:"schema"`
	Version  string                     `json:"version"`
	Settings map[string]json.RawMessage `json:"settings"`
	Level    float64                    `json:"level"`
	Input    Forecasts                  `json:"input"`
	Backtest *report.Backtest           `json:"backtest"`
	Warnings []string                   `json:"warnings"`
}

// Forecasts says how a file of forecasts was read.
type Forecasts struct {
	Source  string `json:"source"`
	SHA256  string `json:"sha256"`
	Dated   bool   `json:"dated"` // if not, rows of the file stand for dates
	Skipped int    `json:"skipped"`
}

// Run returns the settings as those of a run, which knows how to show them.
func (v *Validation) Run() *Run { return &Run{Settings: v.Settings} }

// Check finds what would keep a saved document from being shown.
func (v *Validation) Check() error {
	if b := v.Backtest; b == nil || b.Windows < 1 || len(b.Forecasts) != b.Windows || !(0 < v.Level && v.Level < 1) {
		return errors.New("the result lacks its level or some of its forecasts")
	}
	return nil
}
