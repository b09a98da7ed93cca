package textreport

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

func estimateCell(e report.Estimate) Cell { return Cell{Number(e.Value), Interval(e)} }

func differenceCell(run *document.Run, strategy int) Cell {
	if strategy == 0 {
		return Cell{}
	}
	c := run.Comparisons[strategy-1]
	return Cell{Difference(c), Interval(c.VarianceDifference)}
}

// VarianceTable compares the strategies' costs.
func VarianceTable(run *document.Run) Table {
	t := Table{Columns: append(words("strategy"), figures("mean cost", "variance")...)}
	compared := len(run.Strategies) > 1
	if compared {
		t.Columns = append(t.Columns, Column{Name: "less the first"})
	}
	for i, s := range run.Strategies {
		row := []Cell{{Value: s.Name}, estimateCell(s.Mean), estimateCell(s.Variance)}
		if compared {
			row = append(row, differenceCell(run, i))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// RiskTable has a row per level and strategy.
func RiskTable(run *document.Run) Table {
	t := Table{Columns: append(words("strategy"), figures("level", "VaR", "ES")...)}
	for l := range run.Strategies[0].Tail {
		for _, s := range run.Strategies {
			tail := s.Tail[l]
			t.Rows = append(t.Rows, append(cells(s.Name, Level(tail.Level)), estimateCell(tail.ValueAtRisk), estimateCell(tail.ExpectedShortfall)))
		}
	}
	return t
}

// DetailTable has the figures that are neither the variance nor a quantile.
func DetailTable(run *document.Run) Table {
	t := Table{Columns: append(words("strategy"), figures("worst loss", "tail index", "above", "mean fees", "turnover", "sample variance")...)}
	anyExact := slices.ContainsFunc(run.Strategies, func(s report.Strategy) bool { return s.ExactVariance != nil })
	if anyExact {
		t.Columns = append(t.Columns, Column{Name: "exact"})
	}
	for _, s := range run.Strategies {
		var index Cell
		index.Value, index.Interval = TailIndex(s.TailIndex)
		row := slices.Concat(cells(s.Name, Number(s.Worst)), []Cell{index},
			cells(Number(s.TailIndex.Threshold), Number(s.MeanFees), Number(s.MeanTurnover), Number(s.SampleVariance)))
		if anyExact {
			row = append(row, Cell{Value: optional(s.ExactVariance, Number, missing)})
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// BacktestTable has no rows unless the run is a backtested replay.
func BacktestTable(run *document.Run) Table {
	t := Table{
		Title:   strings.TrimSpace("Backtest of the "+run.Setting("model")) + " model's VaR, on windows that do not overlap",
		Columns: slices.Concat(words("strategy"), figures("level", "windows", "breaches", "expected", "Kupiec p", "Christoffersen p"), words("zone")),
	}
	for l := range run.Strategies[0].Tail {
		for _, s := range run.Strategies {
			if b := s.Tail[l].Backtest; b != nil {
				t.Rows = append(t.Rows, cells(s.Name, Level(s.Tail[l].Level), Count(int64(b.Windows)), Count(int64(b.Breaches)),
					strconv.FormatFloat(b.Expected, 'f', 1, 64), PValue(b.KupiecP), PValue(b.ChristoffersenP), b.Zone))
			}
		}
	}
	return t
}

// WorstWindowsTable has no rows unless the run is a replay.
func WorstWindowsTable(run *document.Run) Table {
	t := Table{Title: "Worst windows, by the date they start", Rows: make([][]Cell, len(run.Strategies[0].WorstWindows))}
	if run.Input != nil && run.Input.First.Date == nil {
		t.Title = "Worst windows, by the row they start on"
	}
	for _, s := range run.Strategies {
		t.Columns = append(t.Columns, Column{Name: s.Name, Text: true}, Column{Name: "loss"})
		for rank, w := range s.WorstWindows {
			t.Rows[rank] = append(t.Rows[rank], cells(w.Start, Number(w.Loss))...)
		}
	}
	return t
}

func bookColumns() []Column {
	return slices.Concat(figures("row"), words("payoff"), figures("strike", "steps", "quantity"))
}

func bookCells(row report.BookRow) []Cell {
	return append(cells(strconv.Itoa(row.Row), row.Payoff, Full(row.Strike), strconv.Itoa(row.Steps), Full(row.Quantity)), cells(row.Extra...)...)
}

// ContributionsTable shares out a book's ES at the level of this index. Its last row is the total.
func ContributionsTable(run *document.Run, level int) Table {
	t := Table{
		Title:   "Contributions to ES at " + Level(run.Strategies[0].Tail[level].Level),
		Columns: append(bookColumns(), words(run.Book.ExtraColumns...)...),
	}
	total := make([]Cell, len(t.Columns))
	total[0].Value = "total"
	for _, row := range run.Book.Rows {
		t.Rows = append(t.Rows, bookCells(row))
	}
	for _, s := range run.Strategies {
		tail := s.Tail[level]
		t.Columns = append(t.Columns, Column{Name: s.Name})
		for i, share := range tail.Contributions {
			t.Rows[i] = append(t.Rows[i], Cell{Value: Number(share)})
		}
		total = append(total, Cell{Value: Number(tail.ExpectedShortfall.Value)})
	}
	t.Rows = append(t.Rows, total)
	return t
}

// SweepTable has a row per grid point and strategy.
func SweepTable(o *document.Outcome) Table {
	first := o.Runs[0]
	t := Table{Columns: slices.Concat(figures(o.Vary...), words("strategy"), figures("mean cost", "variance"))}
	compared := len(first.Strategies) > 1
	if compared {
		t.Columns = append(t.Columns, Column{Name: "less the first"})
	}
	anyFees := sharedSetting(o, "cost") != "0"
	if anyFees {
		t.Columns = append(t.Columns, Column{Name: "mean fees"})
	}
	for _, tail := range first.Strategies[0].Tail {
		level := " " + Level(tail.Level)
		if slices.Contains(o.Vary, "level") {
			level = ""
		}
		t.Columns = append(t.Columns, figures("VaR"+level, "ES"+level)...)
	}
	for _, run := range o.Runs {
		for i, s := range run.Strategies {
			row := append(pointCells(run, o.Vary), Cell{Value: s.Name}, estimateCell(s.Mean), estimateCell(s.Variance))
			if compared {
				row = append(row, Cell{Value: differenceCell(run, i).Value})
			}
			if anyFees {
				row = append(row, Cell{Value: Number(s.MeanFees)})
			}
			for _, tail := range s.Tail {
				row = append(row, estimateCell(tail.ValueAtRisk), estimateCell(tail.ExpectedShortfall))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

func pointCells(run *document.Run, vary []string) []Cell {
	var row []Cell
	for _, name := range vary {
		row = append(row, Cell{Value: run.Setting(name)})
	}
	return row
}
