package datasets

import (
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/header"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// block is a run of columns that share their dates. Most tables are one block;
// a terminal's export has one per instrument, side by side.
type block struct {
	dates    *dateColumn // nil without dates
	from, to int
	beside   bool // there are others
}

func blockOf(blocks []block, col int) block {
	return blocks[slices.IndexFunc(blocks, func(b block) bool { return col < b.to })]
}

// freeColumns are those that could hold values.
func (r *reader) freeColumns(blocks ...block) (free []int) {
	for _, b := range blocks {
		for c := b.from; c < b.to; c++ {
			if !isTemporal(r.table.Columns[c]) && !slices.Contains(r.filter.Columns, c) && !b.dates.uses(c) {
				free = append(free, c)
			}
		}
	}
	return free
}

func (r *reader) chooseBlocks() ([]block, error) {
	t := r.table
	whole := func(dates *dateColumn, err error) ([]block, error) {
		return []block{{dates: dates, to: len(t.Columns)}}, err
	}
	if strings.EqualFold(r.DateColumn, "none") {
		return whole(nil, nil)
	}
	if r.DateColumn != "" {
		return whole(r.namedDates())
	}
	candidates, err := r.dateCandidates()
	if err != nil {
		return nil, err
	}
	if len(candidates) == 0 {
		return whole(nil, r.checkUndated())
	}
	best, _ := bestOf(candidates, r.dateMerit)
	if blocks, err := r.sideBySide(candidates, best); blocks != nil || err != nil {
		return blocks, err
	}
	if len(best) > 1 {
		t.Warn("dates were taken from column %s; --date-column can choose among %s", t.Label(best[0]), t.Labels(best))
	}
	return whole(r.completeDates(r.dateReader(best[0], false)))
}

// sideBySide returns nil unless columns of dates take turns with columns of numbers.
func (r *reader) sideBySide(candidates, best []int) ([]block, error) {
	t := r.table
	starts := slices.Sorted(slices.Values(candidates))
	even := evenlySpaced(starts, len(t.Columns))
	starts = slices.DeleteFunc(starts, func(c int) bool { return !r.headsBlock(c, best, even) })
	if len(starts) < 2 {
		return nil, nil
	}
	numeric, err := r.numericColumns(slices.DeleteFunc(r.freeColumns(block{to: len(t.Columns)}), func(c int) bool { return slices.Contains(candidates, c) }))
	if err != nil || len(numeric) == 0 {
		return nil, err
	}
	datesLast := numeric[0] < starts[0] && numeric[len(numeric)-1] < starts[len(starts)-1]
	blocks := make([]block, len(starts))
	empty := 0
	for i := range blocks {
		b := &blocks[i]
		switch b.beside, b.to = true, len(t.Columns); {
		case i+1 == len(starts):
		case datesLast:
			b.to = starts[i] + 1
		default:
			b.to = starts[i+1]
		}
		if i > 0 {
			b.from = blocks[i-1].to
		}
		if at, _ := slices.BinarySearch(numeric, b.from); at == len(numeric) || numeric[at] >= b.to {
			empty++
		}
	}
	if 4*empty > len(blocks) { // an export may have an instrument for which nothing was found
		return nil, nil
	}
	for i, col := range starts {
		if blocks[i].dates, err = r.completeDates(r.dateReader(col, false)); err != nil {
			return nil, err
		}
	}
	return blocks, nil
}

// evenlySpaced reports starts that cut a table into equal blocks, perhaps with an empty column between them.
func evenlySpaced(starts []int, width int) bool {
	if len(starts) < 2 {
		return false
	}
	size := starts[1] - starts[0]
	for i, start := range starts {
		if start != starts[0]+i*size {
			return false
		}
	}
	last := width - starts[len(starts)-1]
	return last == size || last == size-1
}

// headsBlock reports dates that are as good as the best, are named like Date.1
// or after the column that follows, or stand where a block of the same size
// would start. A date of settlement or expiry is none of these.
func (r *reader) headsBlock(col int, best []int, even bool) bool {
	t := r.table
	c, counter := t.Columns[col], r.dateReader(col, false).counter
	switch {
	case c.Name == "" && counter.IsEpoch(): // a bar's opening and closing times
		return false
	case slices.Contains(best, col), c.Is(header.Name.NumberedDate), col+1 < len(t.Columns) && header.DateOf(c.Name, t.Columns[col+1].Name):
		return true
	}
	cells, _ := t.Sample(col)
	distinct := len(cells) > 0 && len(slices.Compact(slices.Clone(cells))) == len(cells)
	return even && distinct && counter == cell.NoCounter && !c.Is(header.Name.Event)
}

// dateCandidates returns the columns that could date the rows.
func (r *reader) dateCandidates() ([]int, error) {
	t := r.table
	candidates := t.Select(func(c table.Column) bool { return c.Type == column.Date || c.Type == column.Timestamp })
	// Unless a stored date is plainly the one, text and integers compete with it.
	_, rank := bestOf(candidates, func(c int) int { return t.Columns[c].Rank(header.Name.DateRank) })
	if rank >= 3 {
		return candidates, nil
	}
	others := t.Select(func(c table.Column) bool {
		named := c.Rank(header.Name.DateRank) > rank
		return c.Type == column.Float && named || (isText(c) || c.Type == column.Int) && (named || len(candidates) == 0)
	})
	// In a wide table it pays to try the columns with telling names first.
	telling := func(c int) bool {
		col := t.Columns[c]
		return col.Rank(header.Name.DateRank) > 0 || col.Is(header.Name.Counter) || col.Is(header.Name.NumberedDate)
	}
	found, err := r.datesAmong(slices.DeleteFunc(slices.Clone(others), func(c int) bool { return !telling(c) }))
	const wide = 50
	if _, merit := bestOf(found, r.dateMerit); err == nil && (merit <= unnamedMerit || len(others) < wide) {
		found, err = r.datesAmong(others)
	}
	return append(candidates, found...), err
}

func (r *reader) datesAmong(columns []int) ([]int, error) {
	if err := r.table.LoadSamples(columns); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(columns, func(c int) bool { return c == r.chosen || r.dateReader(c, false) == nil }), nil
}
