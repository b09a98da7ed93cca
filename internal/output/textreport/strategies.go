package textreport

import (
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/report"
)

type strategiesDocument struct {
	Schema        int                    `json:"schema"`
	Strategies    []study.StrategyKind   `json:"strategies"`
	CommonOptions []study.StrategyOption `json:"common_options"`
}

// Strategies prints the names and options that --strategy takes.
func (p Printer) Strategies() error {
	if p.Format == "json" {
		return printJSON(p, strategiesDocument{report.Schema, study.StrategyKinds, study.CommonOptions})
	}
	t := Table{Columns: words("strategy", "option", "description")}
	for _, kind := range study.StrategyKinds {
		t.Rows = append(t.Rows, cells(kind.Name, "", kind.Description))
		for _, o := range kind.Options {
			t.Rows = append(t.Rows, cells(kind.Name, o.Name, o.Description))
		}
	}
	for _, o := range study.CommonOptions {
		t.Rows = append(t.Rows, cells("any", o.Name, o.Description))
	}
	if p.Format == "csv" {
		return p.csv(t, nil)
	}
	var text page
	text.table(t)
	text.paragraph("Example: backtest run --cost 0.001 --strategy student-t --strategy student-t:band=0.05,every=2")
	return text.writeTo(p.Out)
}
