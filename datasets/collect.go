package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// tally counts rows of some sort and remembers the first.
type tally struct {
	count int
	first int32
}

func (t *tally) add(row int32) {
	if t.count++; t.count == 1 {
		t.first = row
	}
}

func (r *reader) warnOf(t tally, what string) {
	switch {
	case t.count == 1:
		r.table.Warn("%s: %s", what, r.table.Locate(t.first))
	case t.count > 1:
		r.table.Warn("%s: %s and %d more", what, r.table.Locate(t.first), t.count-1)
	}
}

// strayRows are rows that are not data. At the end of the table they are a
// trailer; with data after them they are a fault.
type strayRows struct {
	tally
	fault error
}

var errSecondTable = errors.New("another table starts")

// cells are the vectors of a batch by their job.
type cells struct {
	*table.Batch
	value, date, clock *column.Vector
	tickers            []column.Vector
}

// collect reads the rows in file order.
func (r *reader) collect() error {
	columns := append(slices.Clone(r.filter.Columns), r.value)
	for _, t := range r.tickers {
		columns = append(columns, t.col)
	}
	if r.dates != nil {
		if columns = append(columns, r.dates.col); r.dates.clock >= 0 {
			columns = append(columns, r.dates.clock)
		}
	}
	err := r.table.Scan(columns, func(b *table.Batch) error {
		c := r.assign(b)
		r.reserve(len(b.Rows))
		for i := range b.Rows {
			if err := r.row(&c, i); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil && !errors.Is(err, errSecondTable) {
		return err
	}
	return r.finish(err != nil)
}

func (r *reader) assign(b *table.Batch) cells {
	v := b.Vectors[len(r.filter.Columns):]
	c := cells{Batch: b, value: &v[0], tickers: v[1 : 1+len(r.tickers)]}
	if v = v[1+len(r.tickers):]; len(v) > 0 {
		c.date, c.clock = &v[0], &v[len(v)-1]
	}
	return c
}

// reserve makes room for a batch in few large steps, since append's small ones
// would copy a long series many times over.
func (r *reader) reserve(rows int) {
	s := &r.series
	if cap(s.Values)-len(s.Values) >= rows {
		return
	}
	room := max(rows, len(s.Values))
	// The table's size is trusted once a full batch has been kept and nothing filters the rest.
	if rest := r.table.RowsHint - len(s.Values); rest >= rows && len(s.Values) >= column.BatchRows && len(r.Where) == 0 && r.From+r.To == "" {
		room = rest
	}
	s.Values, r.rows = grown(s.Values, room), grown(r.rows, room)
	if r.dates != nil {
		s.stamps = grown(s.stamps, room)
	}
}

// grown, unlike slices.Grow, leaves the new memory untouched until it is used.
func grown[T any](s []T, room int) []T { return append(make([]T, 0, len(s)+room), s...) }

func (r *reader) row(c *cells, i int) error {
	row, shape := c.Rows[i], c.Shapes[i]
	switch {
	case shape&table.Repeat != 0 && r.stray != nil:
		return errSecondTable
	case shape&table.Repeat != 0:
		r.repeats.add(row)
		return nil
	case shape&table.Comment != 0:
		r.comments.add(row)
		return nil
	case !r.filter.Keep(c.Vectors, i):
		return nil
	}
	var stamp column.Stamp
	if r.dates != nil {
		var dated bool
		var err error
		if stamp, dated, err = r.date(c, i); !dated {
			return err
		}
	} else if r.isFootnote(c, i) {
		return nil
	}
	if r.stray != nil {
		return r.stray.fault
	}
	if wall := stamp.Wall(); wall.Compare(r.from) < 0 || wall.Compare(r.to) > 0 {
		r.outOfRange++
		return nil
	}
	return r.keep(c, i, stamp)
}

func (r *reader) date(c *cells, i int) (stamp column.Stamp, dated bool, err error) {
	row := c.Rows[i]
	stamp, err = r.dates.at(c.date, i, row)
	if err != nil && len(r.rows)+r.outOfRange+r.undated.count == 0 && isClock(cell.Trim(c.date.Text(i))) {
		err = errNoDate // Nasdaq put the day's live quote first, under its time
	}
	switch {
	case err == nil && r.dates.clock >= 0:
		if stamp, dated = r.dates.addClock(stamp, c.clock, i); !dated {
			err = r.table.Fault(row, r.dates.clock, "%s is not a time of day", column.Quote(c.clock.Text(i)))
		}
		return stamp, dated, err
	case err == nil:
		return stamp, true, nil
	case errors.Is(err, errNoDate):
		if r.stray == nil {
			r.series.Skipped++
			if !cell.Missing(cell.Trim(c.value.Text(i))) {
				r.undated.add(row)
			}
		}
		return stamp, false, nil
	case !errors.Is(err, errNotDate):
		return stamp, false, err
	}
	text := cell.Trim(c.date.Text(i))
	fault := func() error { return r.table.Fault(row, r.dates.col, "%s is not a date", column.Quote(text)) }
	if apart := r.stray != nil || c.Shapes[i]&table.AfterBlank != 0; apart && r.dates.counter == cell.YYYYMM {
		if _, year := cell.YYYY.Parse(text); year {
			r.addStray(row, fault)
			return stamp, false, errSecondTable
		}
	}
	// Digits beside a number are a bad date even in the last row, and typed files have no trailers.
	if !r.table.Typed && (text[0] < '0' || text[0] > '9' || !isNumber(cell.Trim(c.value.Text(i)))) {
		r.addStray(row, fault)
		return stamp, false, nil
	}
	return stamp, false, fault()
}

func (r *reader) addStray(row int32, fault func() error) {
	if r.stray == nil {
		r.stray = &strayRows{fault: fault()}
	}
	r.stray.add(row)
}

// isFootnote sets aside what could be a trailer in a table without dates: words
// after a blank row, or a sentence.
func (r *reader) isFootnote(c *cells, i int) bool {
	if c.value.Type != column.Text || r.table.Typed {
		return false
	}
	text := cell.Trim(c.value.Texts[i])
	apart := c.Shapes[i]&table.AfterBlank != 0 || r.stray != nil
	var footnote bool
	switch {
	case !apart:
		footnote = len(text) > 0 && text[0] >= 'A' && bytes.IndexByte(text, ' ') > 0 && !isNumber(text)
	case cell.Missing(text):
		footnote = r.stray != nil || c.Shapes[i]&table.Short != 0
	default:
		footnote = !isNumber(text)
	}
	if !footnote {
		return false
	}
	r.addStray(c.Rows[i], func() error { return r.table.Fault(c.Rows[i], r.value, "%s is not a number", column.Quote(text)) })
	return true
}

func (r *reader) keep(c *cells, i int, stamp column.Stamp) error {
	row, s := c.Rows[i], &r.series
	if c.Shapes[i]&table.Long != 0 {
		return r.table.TooManyCells(row)
	}
	x, present, err := r.numbers.At(c.value, i, row)
	if err != nil {
		return err
	}
	if !present || slices.Contains(r.codes, x) {
		s.Skipped++
		return nil
	}
	for j := range r.tickers {
		t, name := &r.tickers[j], cell.Trim(c.tickers[j].Text(i))
		if len(t.first) == 0 {
			t.first = bytes.Clone(name)
		} else if len(name) > 0 && !bytes.EqualFold(name, t.first) {
			return r.askWhere(t.col)
		}
	}
	if c.Shapes[i]&table.Short != 0 {
		r.short.add(row)
	}
	if s.Values, r.rows = append(s.Values, x), append(r.rows, row); r.dates != nil {
		s.stamps = append(s.stamps, stamp)
	}
	return nil
}

// finish checks what only the whole table can tell.
func (r *reader) finish(secondTable bool) error {
	t, kept := r.table, len(r.series.Values)
	if err := r.filter.Check(); err != nil {
		return err
	}
	switch {
	case kept == 0 && r.outOfRange > 0 && r.series.Skipped == 0:
		return fmt.Errorf("all %d rows lie outside --from and --to", r.outOfRange)
	case kept == 0 && r.stray != nil:
		return r.stray.fault
	case r.undated.count > kept+r.outOfRange:
		return t.Fault(r.undated.first, r.dates.col, "this row and most others have no date: name another column with --date-column, or none")
	case kept == 0:
		return fmt.Errorf("column %s has no values: name another with --column", t.Label(r.value))
	case r.DateOrder != "" && !r.dates.text.Ordered:
		return fmt.Errorf("--date-order does not apply: the dates in column %s can be read in one way only", t.Label(r.dates.col))
	case secondTable:
		t.Warn("only the first table was read; another starts at %s", t.Locate(r.stray.first))
	case r.stray != nil:
		r.warnOf(r.stray.tally, "text below the data was left out")
	}
	r.warnOf(r.undated, "a value without a date was skipped")
	r.warnOf(r.short, "fewer cells than the header, so a value may be cut short or out of place")
	r.warnOf(r.repeats, "a repeat of the header was left out")
	r.warnOf(r.comments, "a comment was left out")
	if _, saved := savedKind(t.Columns[r.value].Name); saved {
		return nil
	}
	return r.numbers.CheckScale()
}
