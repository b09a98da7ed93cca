package document

import (
	"errors"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/report"
)

// Validation is the document of the validate command.
type Validation report.Validation

// Columns names those that were read. A result of release 1.1.0 has them only among its settings.
func (v *Validation) Columns() datasets.ForecastColumns {
	if v.Input.Columns.VaR != "" {
		return v.Input.Columns
	}
	setting := v.Run().Setting
	columns := datasets.ForecastColumns{PnL: setting("pnl"), Loss: setting("loss"), VaR: setting("var")}
	if setting("es") != "none" {
		columns.ES = setting("es")
	}
	return columns
}

// Run returns the settings as those of a run, which knows how to show them.
func (v *Validation) Run() *Run { return &Run{Settings: v.Settings} }

// Check finds what would keep a saved document from being shown.
func (v *Validation) Check() error {
	if v == nil {
		return errors.New("there is no result")
	}
	if b := v.Backtest; b == nil || b.Windows < 1 || len(b.Forecasts) != b.Windows || !(0 < v.Level && v.Level < 1) {
		return errors.New("the result lacks its level or some of its forecasts")
	}
	return nil
}
