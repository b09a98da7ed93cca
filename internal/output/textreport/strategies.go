package textreport

import "github.com/hedgelab/hedgelab/internal/output/document"

// Strategies prints the names and options that --strategy takes.
func (p Printer) Strategies(s *document.Strategies) error {
	if p.Format == "json" {
		return printJSON(p, s)
	}
	t := Table{Columns: words("strategy", "option", "description")}
	for _, kind := range s.Strategies {
		t.Rows = append(t.Rows, cells(kind.Name, "", kind.Description))
		for _, o := range kind.Options {
			t.Rows = append(t.Rows, cells(kind.Name, o.Name, o.Description))
		}
	}
	for _, o := range s.CommonOptions {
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
