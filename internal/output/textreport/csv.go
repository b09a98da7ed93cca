package textreport

import (
	"slices"
	"strconv"

	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

// record is one row of CSV, built together with its header so that the two agree.
type record struct {
	columns []Column
	cells   []Cell
}

func (r *record) add(column Column, value string) {
	r.columns, r.cells = append(r.columns, column), append(r.cells, Cell{Value: value})
}

func (r *record) text(name, value string)       { r.add(Column{Name: name, Text: true}, value) }
func (r *record) number(name string, x float64) { r.add(Column{Name: name}, Full(x)) }
func (r *record) optional(name string, x *float64) {
	r.add(Column{Name: name}, optional(x, Full, ""))
}

func (r *record) estimate(name string, value, low, high *float64) {
	r.optional(name, value)
	r.optional(name+"_low", low)
	r.optional(name+"_high", high)
}

func (r *record) known(name string, e report.Estimate) { r.estimate(name, &e.Value, e.Low, e.High) }

func (r *record) has(name string) bool {
	return slices.ContainsFunc(r.columns, func(c Column) bool { return c.Name == name })
}

func (r *record) addTo(t *Table) { t.Columns, t.Rows = r.columns, append(t.Rows, r.cells) }

// outcomeCSV has a row per grid point and strategy. A book adds a row per
// strategy and position, which holds its contributions.
func outcomeCSV(o *document.Outcome) Table {
	var t Table
	for _, run := range o.Runs {
		for i := range run.Strategies {
			figures := strategyRecord(run, i)
			var row record
			for _, name := range o.Vary {
				if !figures.has(name) {
					row.add(Column{Name: name}, run.Setting(name))
				}
			}
			row.columns, row.cells = append(row.columns, figures.columns...), append(row.cells, figures.cells...)
			row.addTo(&t)
		}
	}
	if o.Runs[0].Book != nil {
		addPositions(&t, o.Runs[0])
	}
	return t
}

func strategyRecord(run *document.Run, i int) *record {
	s, r := run.Strategies[i], new(record)
	r.text("strategy", s.Name)
	r.number("paths", float64(run.Paths))
	r.number("premium", run.Premium)
	r.known("mean", s.Mean)
	r.known("variance", s.Variance)
	r.number("sample_variance", s.SampleVariance)
	r.optional("exact_variance", s.ExactVariance)
	if i == 0 {
		r.estimate("variance_difference", nil, nil, nil)
	} else {
		r.known("variance_difference", run.Comparisons[i-1].VarianceDifference)
	}
	r.number("mean_fees", s.MeanFees)
	r.number("mean_turnover", s.MeanTurnover)
	r.number("worst", s.Worst)
	r.estimate("tail_index", s.TailIndex.Value, s.TailIndex.Low, s.TailIndex.High)
	for l, tail := range s.Tail {
		r.number(ofLevel("level", l), tail.Level)
		r.known(ofLevel("value_at_risk", l), tail.ValueAtRisk)
		r.known(ofLevel("expected_shortfall", l), tail.ExpectedShortfall)
		if b := tail.Backtest; b != nil {
			r.number(ofLevel("windows", l), float64(b.Windows))
			r.number(ofLevel("breaches", l), float64(b.Breaches))
			r.number(ofLevel("kupiec_p", l), b.KupiecP)
			r.number(ofLevel("christoffersen_p", l), b.ChristoffersenP)
			r.text(ofLevel("zone", l), b.Zone)
		}
	}
	return r
}

// ofLevel numbers the columns of every level after the first.
func ofLevel(name string, level int) string {
	if level == 0 {
		return name
	}
	return name + "_" + strconv.Itoa(level+1)
}

func addPositions(t *Table, run *document.Run) {
	figuresEnd := len(t.Columns)
	header := record{columns: t.Columns}
	for l := range run.Strategies[0].Tail {
		header.add(Column{Name: ofLevel("contribution", l)}, "")
	}
	header.columns = append(header.columns, bookColumns()...)
	for _, name := range run.Book.ExtraColumns {
		for header.has(name) {
			name = "book_" + name
		}
		header.text(name, "")
	}
	t.Columns = header.columns
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], make([]Cell, len(t.Columns)-figuresEnd)...)
	}
	for _, s := range run.Strategies {
		for i, position := range run.Book.Rows {
			row := make([]Cell, figuresEnd)
			row[0].Value = s.Name
			for _, tail := range s.Tail {
				row = append(row, Cell{Value: Full(tail.Contributions[i])})
			}
			t.Rows = append(t.Rows, append(row, bookCells(position)...))
		}
	}
}
