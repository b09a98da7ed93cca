// Package render turns a [report.Result] into the table, CSV or page that the
// backtest command gives. Names in a result stay text in all three.
package render

import (
	"io"

	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/internal/output/htmlreport"
	"github.com/hedgelab/hedgelab/internal/output/textreport"
	"github.com/hedgelab/hedgelab/report"
)

// Text writes the conclusion, tables and warnings, for a terminal.
func Text(w io.Writer, result *report.Result) error { return printAs("table", w, result) }

// CSV writes a row per strategy, and for a book one more per strategy and position.
// It has no place for the result's warnings, which the caller should show.
func CSV(w io.Writer, result *report.Result) error { return printAs("csv", w, result) }

// HTML writes one self-contained page. Most pictures need [report.Options.Detail].
func HTML(w io.Writer, result *report.Result) error {
	outcome := document.Of(result)
	if err := outcome.Check(); err != nil {
		return err
	}
	return htmlreport.Write(w, outcome)
}

func printAs(format string, w io.Writer, result *report.Result) error {
	outcome := document.Of(result)
	if err := outcome.Check(); err != nil {
		return err
	}
	return textreport.Printer{Format: format, Out: w, Notes: io.Discard}.Outcome(outcome)
}
