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

// dateColumn reads the dates of a table.
type dateColumn struct {
	col         int
	clock       int // a separate column of times of day, or -1
	clockDigits int // the most digits of a time written without colons
	text        *table.Dates
	counter     cell.Counter // how numbers are dates, if they are
	previous    int64        // the latest epoch time read, in seconds
}

func isDate(text []byte) bool { _, ok := cell.ParseDate(text); return ok }

func isClock(text []byte) bool { _, ok := cell.ParseClock(text); return ok }

func (r *reader) chooseDates() (*dateColumn, error) {
	t := r.table
	if strings.EqualFold(r.DateColumn, "none") {
		return nil, nil
	}
	if r.DateColumn != "" {
		return r.namedDates()
	}
	candidates := t.Select(func(c table.Column) bool { return c.Type == column.Date || c.Type == column.Timestamp })
	// Unless a stored date is plainly the one, text and integers compete with it.
	if _, rank := bestOf(candidates, func(c int) int { return t.Columns[c].Rank(header.Name.DateRank) }); rank < 3 {
		others := t.Select(func(c table.Column) bool {
			named := c.Rank(header.Name.DateRank) > rank
			return c.Type == column.Float && named || (isText(c) || c.Type == column.Int) && (named || len(candidates) == 0)
		})
		if err := t.LoadSamples(others); err != nil {
			return nil, err
		}
		for _, c := range others {
			if c != r.value && r.dateReader(c, false) != nil {
				candidates = append(candidates, c)
			}
		}
	}
	if len(candidates) == 0 {
		return nil, r.checkUndated()
	}
	best, _ := bestOf(candidates, r.dateMerit)
	if len(best) > 1 {
		t.Warn("dates were taken from column %s; --date-column can choose among %s", t.Label(best[0]), t.Labels(best))
	}
	return r.withClock(r.dateReader(best[0], false))
}

// dateMerit goes by the name first. An index of dates beats a name such as
// earnings_date, written dates beat numbers, and anything beats a year or month.
func (r *reader) dateMerit(col int) int {
	c := r.table.Columns[col]
	merit := 1 + 3*c.Rank(header.Name.DateRank)
	switch counter := r.dateReader(col, false).counter; {
	case counter == cell.YYYY || counter == cell.YYYYMM:
		return 0
	case counter != cell.NoCounter:
		return merit
	case c.Is(header.Name.Counter):
		return 9
	}
	return merit + 1
}

func (r *reader) namedDates() (*dateColumn, error) {
	t := r.table
	col, err := t.Find("--date-column", r.DateColumn)
	if err != nil {
		return nil, err
	}
	if err := t.LoadSamples([]int{col}); err != nil {
		return nil, err
	}
	d := r.dateReader(col, true)
	if d == nil {
		return nil, r.notDates(col)
	}
	return r.withClock(d)
}

func (r *reader) notDates(col int) error {
	first := "it is empty"
	if cells, _ := r.table.Sample(col); len(cells) > 0 {
		first = "it starts with " + column.Quote(cells[0])
	}
	return fmt.Errorf("column %s cannot be read as dates (%s): write them as 2020-12-31, name another with --date-column, or keep the file's order with --date-column none", r.table.Label(col), first)
}

// checkUndated refuses to fall back on file order when a column promises
// dates: the file may well be newest first.
func (r *reader) checkUndated() error {
	t := r.table
	for c, col := range t.Columns {
		cells, _ := t.Sample(c)
		switch rank := col.Rank(header.Name.DateRank); {
		case c == r.value || rank < 2 || counts(numbersIn(cells)):
		case col.Type == column.Other:
			return t.LoadSamples([]int{c})
		case col.Is(header.Name.Date), len(cells) > 0 && !mostly(cells, isNumber):
			return r.notDates(c)
		}
	}
	if len(t.Columns) > 1 {
		t.Warn("no dates found, so the rows were taken in file order, oldest first; --date-column names the dates")
	}
	return nil
}

// dateReader returns nil if the column's sample is not dates.
func (r *reader) dateReader(col int, chosen bool) *dateColumn {
	t := r.table
	c := t.Columns[col]
	d := &dateColumn{col: col, clock: -1, text: t.Dates(col, r.dateOrder)}
	cells, _ := t.Sample(col)
	if c.Type == column.Date || c.Type == column.Timestamp || isText(c) && mostly(cells, isDate) {
		return d
	}
	if len(t.Columns) == 1 || !mostly(cells, isNumber) {
		return nil
	}
	rank := c.Rank(header.Name.DateRank)
	if !chosen && rank == 0 && (c.Is(header.Name.Size) || c.Is(header.Name.Ticker) || c.Rank(header.Name.PriceRank) > 0) {
		return nil
	}
	hint := cell.Unnamed
	switch {
	case chosen || rank > 1:
		hint = cell.NamedDate
	case rank == 1:
		hint = cell.NamedTime
	case col == 0 && c.Name == "" && len(c.Levels) > 0:
		hint = cell.Index
	case col == 0:
		hint = cell.First
	}
	if d.counter = cell.DetectCounter(cells, hint); d.counter == cell.NoCounter {
		return nil
	}
	return d
}

// withClock adds the column that holds the time of day, if the dates have none of their own.
func (r *reader) withClock(d *dateColumn) (*dateColumn, error) {
	t := r.table
	if d.counter == cell.Serial {
		t.Warn("the numbers in column %s were read as spreadsheet dates, counted from 1900", t.Label(d.col))
	}
	candidates := slices.DeleteFunc(t.Select(func(c table.Column) bool { return c.Type == column.Clock || isText(c) || c.Type == column.Int }), func(c int) bool {
		col := t.Columns[c]
		return c == d.col || c == r.value || !col.Is(header.Name.Time) && (c != d.col+1 || col.Name != "" && !col.Is(header.Name.Counter) && col.Type != column.Clock)
	})
	if len(candidates) == 0 {
		return d, nil
	}
	if err := t.LoadSamples(append(candidates, d.col)); err != nil {
		return nil, err
	}
	dates, _ := t.Sample(d.col)
	if d.counter.IsEpoch() || slices.ContainsFunc(dates, hasTimeOfDay) {
		return d, nil
	}
	for _, c := range candidates {
		cells, _ := t.Sample(c)
		// Short bare digits could be anything; 0930 and 93000 are times.
		compact := t.Columns[c].Is(header.Name.Time) && isWhole(cells) && mostly(cells, isCompactClock) &&
			slices.ContainsFunc(cells, func(text string) bool { return len(text) > 4 || len(text) == 4 && text[0] == '0' })
		if compact || mostly(cells, isClock) {
			d.clock = c
			d.clockDigits = len(slices.MaxFunc(cells, func(a, b string) int { return len(a) - len(b) }))
			break
		}
	}
	return d, nil
}

func hasTimeOfDay(text string) bool {
	d, ok := cell.ParseDate([]byte(text))
	return ok && !d.Midnight()
}

var (
	errNoDate  = errors.New("no date")
	errNotDate = errors.New("not a date")
)

// at returns the date in cell i, or errNoDate, errNotDate or a final error.
func (d *dateColumn) at(v *column.Vector, i int, row int32) (stamp column.Stamp, err error) {
	ok := true
	switch {
	case v.Null(i):
		return stamp, errNoDate
	case v.Type == column.Date || v.Type == column.Timestamp:
		stamp = v.Stamps[i]
	case v.Type == column.Int:
		stamp, ok = d.counter.FromInt(v.Ints[i])
	default:
		text := cell.Trim(v.Text(i))
		if cell.Missing(text) {
			return stamp, errNoDate
		}
		if d.counter != cell.NoCounter {
			stamp, ok = d.counter.Parse(text)
		} else if stamp, ok, err = d.text.Parse(text, row); err != nil {
			return stamp, err
		}
	}
	if d.counter.IsEpoch() {
		stamp, ok = d.followUnit(v, i, stamp, ok)
	}
	// Well past year 9999, yet far from overflow: long made-up series run that far.
	if !ok || stamp.Unix < -1<<40 || stamp.Unix > 1<<40 {
		return stamp, errNotDate
	}
	return stamp, nil
}

// followUnit reads cell i again if the unit changes there, as where Binance
// went from milliseconds to microseconds: the time leaps by decades, and in
// another unit it would carry on.
func (d *dateColumn) followUnit(v *column.Vector, i int, stamp column.Stamp, ok bool) (column.Stamp, bool) {
	const decade = 3653 * column.Day
	near := func(s column.Stamp) bool { return max(s.Unix-d.previous, d.previous-s.Unix) < decade }
	if d.previous != 0 && (!ok || !near(stamp)) {
		text := cell.Trim(v.Text(i))
		number, _ := cell.ParseNumber(text)
		unit := cell.RecentUnit(number.Value)
		if again, valid := unit.Parse(text); valid && near(again) {
			d.counter, stamp, ok = unit, again, true
		}
	}
	if ok {
		d.previous = stamp.Unix
	}
	return stamp, ok
}

// addClock adds the time of day in cell i to a date.
func (d *dateColumn) addClock(date column.Stamp, v *column.Vector, i int) (column.Stamp, bool) {
	var clock column.Stamp
	ok := true
	if v.Type == column.Clock && !v.Null(i) {
		clock = v.Stamps[i]
	} else if text := cell.Trim(v.Text(i)); !cell.Missing(text) {
		if clock, ok = cell.ParseClock(text); !ok {
			clock, ok = compactClock(text, d.clockDigits)
		}
	}
	return cell.Date{Stamp: date}.At(clock).Stamp, ok
}

func isCompactClock(text []byte) bool { _, ok := compactClock(text, 6); return ok }

// compactClock reads HHMM or HHMMSS, which may have lost a leading zero.
func compactClock(text []byte, digits int) (column.Stamp, bool) {
	n, err := strconv.Atoi(string(text))
	clock, ok := cell.CompactClock(n, digits+digits%2)
	return clock, ok && err == nil
}
