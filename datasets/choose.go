package datasets

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/header"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

func isText(c table.Column) bool { return c.Type == column.Text }

func isTemporal(c table.Column) bool {
	return c.Type == column.Date || c.Type == column.Timestamp || c.Type == column.Clock
}

func isNumber(text []byte) bool { _, ok := cell.ParseNumber(text); return ok }

// mostly reports whether a sample is of some sort, allowing for junk and a trailer.
func mostly(cells []string, test func([]byte) bool) bool {
	passed := 0
	for _, text := range cells {
		if test([]byte(text)) {
			passed++
		}
	}
	return 2*passed > len(cells) || len(cells) > 0 && len(cells) < 20 && test([]byte(cells[0]))
}

// counts reports whether a sample runs up in steps of one, as row numbers do.
func counts(cells []string) bool {
	for i, text := range cells {
		if text != strconv.Itoa(i) && text != strconv.Itoa(i+1) {
			return false
		}
	}
	return len(cells) > 0
}

// bestOf returns the columns that rank highest, and that rank.
func bestOf(columns []int, rank func(col int) int) (best []int, top int) {
	for _, c := range columns {
		r := rank(c)
		if r > top {
			best, top = nil, r
		}
		if r == top {
			best = append(best, c)
		}
	}
	return best, top
}

// chooseValue takes the adjusted close, then the close, then the only numeric column.
func (r *reader) chooseValue() (int, error) {
	t := r.table
	free := slices.DeleteFunc(t.Select(func(c table.Column) bool { return !isTemporal(c) }), func(c int) bool {
		return slices.Contains(r.filter.Columns, c) || r.dates != nil && (c == r.dates.col || c == r.dates.clock)
	})
	candidates, rank := bestOf(free, func(c int) int { return t.Columns[c].Rank(header.Name.PriceRank) })
	if rank == 0 {
		candidates, rank = r.bestWithoutTicker(free)
	}
	if rank == 0 {
		var err error
		if candidates, err = r.numericColumns(free); err != nil {
			return 0, err
		}
	}
	switch {
	case len(candidates) == 0 && len(free) == 0:
		return 0, errors.New("there is no column of values")
	case len(candidates) == 0:
		return 0, fmt.Errorf("no column of numbers found among %s: name one with --column", t.Labels(free))
	case len(candidates) > 1:
		return 0, fmt.Errorf("several columns could be the series: choose one of %s with --column", t.Labels(candidates))
	case t.Columns[candidates[0]].Is(header.Name.Size) && rank == 0 && len(free) > 1:
		return 0, fmt.Errorf("the only numbers found are in %s, which is not a price: choose one of %s with --column", t.Label(candidates[0]), t.Labels(free))
	}
	return candidates[0], nil
}

// bestWithoutTicker ranks names that share a ticker which is also a word, as in MA.Open and MA.Close.
func (r *reader) bestWithoutTicker(columns []int) (best []int, top int) {
	texts := make([]string, len(columns))
	for i, c := range columns {
		texts[i] = r.table.Columns[c].Name
	}
	names := header.Distinguishing(texts)
	return bestOf(columns, func(c int) int { i, _ := slices.BinarySearch(columns, c); return names[i].PriceRank() })
}

func (r *reader) numericColumns(columns []int) ([]int, error) {
	t := r.table
	columns = slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return t.Columns[c].Type == column.Other })
	if err := t.LoadSamples(slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return t.Columns[c].Type == column.Float })); err != nil {
		return nil, err
	}
	var numeric, labels []int
	for _, c := range columns {
		cells, complete := t.Sample(c)
		col, numbers := t.Columns[c], numbersIn(cells)
		switch {
		case col.Type == column.Float:
			numeric = append(numeric, c)
		case len(cells) == 0 && !complete && col.Name != "": // its numbers may start further down
			numeric = append(numeric, c)
		case !mostly(cells, isNumber):
		case col.Is(header.Name.Ticker) && isWhole(numbers), labelsRows(col, c, numbers):
			labels = append(labels, c)
		default:
			numeric = append(numeric, c)
		}
	}
	if len(numeric) == 0 && len(labels) == 1 {
		return labels, nil
	}
	return numeric, nil
}

func numbersIn(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(text string) bool { return !isNumber([]byte(text)) })
}

func isWhole(cells []string) bool {
	return !slices.ContainsFunc(cells, func(text string) bool { return strings.Trim(text, "0123456789") != "" })
}

// labelsRows recognises row numbers, such as the index that pandas saves, and years or days.
func labelsRows(c table.Column, position int, cells []string) bool {
	switch {
	case strings.HasPrefix(c.Name, "__index_level_"):
		return true
	case c.Name == "" && len(c.Levels) > 0 && position == 0:
		return isWhole(cells)
	}
	return c.Is(header.Name.Counter) && counts(cells) || c.Rank(header.Name.DateRank) > 1 && isWhole(cells)
}

// ticker is a column that must hold one value throughout, or the series would
// splice instruments even where their dates do not collide.
type ticker struct {
	col   int
	first []byte
}

func (r *reader) findTickers() (tickers []ticker, err error) {
	t := r.table
	named := t.Select(func(c table.Column) bool {
		return (isText(c) || c.Type == column.Int) && len(c.Levels) > 0 && c.Levels[0].Ticker()
	})
	// With one instrument selected, a second name for it may change over the years.
	if slices.ContainsFunc(named, func(c int) bool { return slices.Contains(r.filter.Columns, c) }) {
		return nil, nil
	}
	if err := t.LoadSamples(named); err != nil {
		return nil, err
	}
	for _, c := range named {
		cells, _ := t.Sample(c)
		prices := mostly(cells, isNumber) && !isWhole(cells) // as in Date, Stock, Bond
		if !prices && c != r.value && (r.dates == nil || c != r.dates.col) {
			tickers = append(tickers, ticker{col: c})
		}
	}
	return tickers, nil
}

func (r *reader) askWhere(col int) error {
	values, err := r.table.Distinct(col)
	if err != nil {
		return err
	}
	return fmt.Errorf("column %s holds several series (%s): choose one with --where %s", r.table.Label(col), values, column.Quote(r.table.Name(col)+"=VALUE"))
}
