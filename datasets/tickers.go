package datasets

import (
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/header"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// chooseKey returns the column that best names the series of a long table.
func (r *reader) chooseKey(tickers []int) int {
	best, _ := bestOf(tickers, func(c int) int {
		if cells, complete := r.table.Sample(c); len(cells) == 0 && complete {
			return 0
		}
		return r.table.Columns[c].Rank(header.Name.TickerRank)
	})
	return best[0]
}

// tickerColumns returns the columns, other than that of the values, whose header says that they name instruments.
func (r *reader) tickerColumns(b block, value int) ([]int, error) {
	t := r.table
	named := slices.DeleteFunc(t.Select(func(c table.Column) bool {
		return (isText(c) || c.Type == column.Int) && len(c.Levels) > 0 && c.Levels[0].Ticker()
	}), func(c int) bool { return c == value || b.dates.uses(c) || c < b.from || c >= b.to })
	if err := t.LoadSamples(named); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(named, func(c int) bool {
		cells, _ := t.Sample(c)
		return mostly(cells, isNumber) && !isWhole(cells) // prices, as in Date, Stock, Bond
	}), nil
}

// ticker is a column that must hold one value throughout, or the series would
// splice instruments even where their dates do not collide.
type ticker struct {
	input
	first []byte
}

func (r *reader) findTickers(b block, value int) ([]int, error) {
	named, err := r.tickerColumns(b, value)
	// With one instrument selected, a second name for it may change over the years.
	if i := slices.IndexFunc(named, func(c int) bool { return slices.Contains(r.filter.Columns, c) }); i >= 0 {
		return named[i : i+1], err
	}
	return named, err
}

func (r *reader) askWhere(col int) error {
	values, err := r.table.Distinct(col)
	if err != nil {
		return err
	}
	return fmt.Errorf("column %s holds several series (%s): choose one with --where %s", r.table.Label(col), values, column.Quote(r.table.Name(col)+"=VALUE"))
}
