package textreport

import (
	"fmt"
	"strings"

	"github.com/hedgelab/hedgelab/internal/output/document"
)

// FeeSharing says how a book's netted fees reach its rows.
const FeeSharing = "A row's contribution is its mean loss over the tail. Each netted fee is shared in proportion " +
	"to the rows' parts in the net trade, so a row that offsets the others is credited."

// Outcome prints the result of run, replay, risk or sweep.
func (p Printer) Outcome(o *document.Outcome) error {
	switch p.Format {
	case "json":
		return p.outcomeJSON(o)
	case "csv":
		var notes []string
		if input := o.Runs[0].Input; input != nil {
			notes = append(notes, ReadingLine(input))
		}
		return p.csv(outcomeCSV(o), append(notes, labelled(Warnings(o))...))
	}
	var text page
	text.paragraph(Heading(o)...)
	text.paragraph(Conclusion(o)...)
	if o.Vary != nil {
		text.table(SweepTable(o))
	} else {
		text.run(o.Runs[0])
	}
	text.paragraph(Legend(o)...)
	text.warnings(Warnings(o))
	return text.writeTo(p.Out)
}

func (p *page) run(run *document.Run) {
	tables := []Table{VarianceTable(run), RiskTable(run), DetailTable(run), BacktestTable(run), WorstWindowsTable(run)}
	for level := 0; run.Book != nil && level < len(run.Strategies[0].Tail); level++ {
		tables = append(tables, ContributionsTable(run, level))
	}
	for _, t := range tables {
		if len(t.Rows) > 0 {
			p.table(t)
		}
	}
}

func sweepVarianceMethod(o *document.Outcome) string {
	byIdentity := 0
	for _, run := range o.Runs {
		if strings.HasPrefix(run.Strategies[0].Variance.Method, "variance identity") {
			byIdentity++
		}
	}
	switch byIdentity {
	case 0:
		return "Variances are sample variances."
	case len(o.Runs):
		return "Variances come from the variance identity."
	}
	return "Variances come from the variance identity where it holds, and are the noisier sample variances elsewhere."
}

// Legend gives the premium and the units, and says how to read the tables.
func Legend(o *document.Outcome) []string {
	run := o.Runs[0]
	legend := []string{
		"Amounts are in " + Units(run) + "; variances in their square.",
		"Loss is cost less premium. Brackets hold 95% intervals; ~ marks a difference that may be noise.",
	}
	if o.Vary != nil {
		if paths := sharedSetting(o, "paths"); paths != "" && paths != "varied" {
			legend[0] = plural(run.Paths, "path") + " at each point. " + legend[0]
		}
		return append(legend, sweepVarianceMethod(o))
	}
	premium := "Premium"
	if run.IsReplay() {
		premium = "Mean premium"
	}
	legend[0] = fmt.Sprintf("%s %s; %s. %s", premium, Number(run.Premium), plural(run.Paths, PathsName(run)), legend[0])
	legend = append(legend, "Variance: "+run.Strategies[0].Variance.Method+".")
	if run.Book != nil {
		legend = append(legend, FeeSharing)
	}
	return legend
}
