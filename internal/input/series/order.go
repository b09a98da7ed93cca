package series

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/calendar"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/input/table"
	"github.com/hedgelab/hedgelab/notice"
)

// order puts the series oldest first, with one value per date.
func (d *draft) order() error {
	s := &d.series
	if d.dates == nil {
		return nil
	}
	s.Intraday = slices.ContainsFunc(s.Stamps, hasClock)
	rises, falls := 0, 0
	for i := 1; i < len(s.Stamps); i++ {
		switch c := s.Stamps[i].Compare(s.Stamps[i-1]); {
		case c > 0:
			rises++
		case c < 0:
			falls++
		}
	}
	switch {
	case rises > 0 && falls > 0:
		d.sort()
	case falls > 0:
		slices.Reverse(s.Stamps)
		slices.Reverse(s.Values)
		slices.Reverse(d.rows)
	}
	if err := d.collapse(); err != nil {
		return err
	}
	d.dropLiveRow()
	if d.dates.ShortYears() {
		// Only a file in order vouches for the century, and for the year coming last.
		if rises > 0 && falls > 0 {
			return fmt.Errorf("the years in column %s have two digits and, read as 1950 to 2049, the dates are out of order: save them with four digits", d.table.Label(d.dates.Col))
		}
		d.table.Warn("years have two digits and were read as 1950 to 2049")
	}
	return nil
}

func (d *draft) sort() {
	type entry struct {
		stamp column.Stamp
		value float64
		row   int32
	}
	s := &d.series
	entries := make([]entry, len(s.Values))
	for i := range entries {
		entries[i] = entry{s.Stamps[i], s.Values[i], d.rows[i]}
	}
	stage.Sort(d.table.Context(), entries, func(a, b entry) int { return cmp.Or(a.stamp.Compare(b.stamp), int(a.row-b.row)) })
	for i, e := range entries {
		s.Stamps[i], s.Values[i], d.rows[i] = e.stamp, e.value, e.row
	}
}

// collapse drops a row that repeats the date and value of the one before.
func (d *draft) collapse() error {
	s := &d.series
	var duplicates table.Tally
	last := 0
	for i := 1; i < len(s.Values); i++ {
		switch {
		case s.Stamps[i].Compare(s.Stamps[last]) != 0:
			last++
			if last < i {
				s.Stamps[last], s.Values[last], d.rows[last] = s.Stamps[i], s.Values[i], d.rows[i]
			}
		case s.Values[i] == s.Values[last]:
			duplicates.Add(max(d.rows[i], d.rows[last]))
		default:
			return d.conflict(last, i)
		}
	}
	d.truncate(last + 1)
	d.warnOf(duplicates, "a duplicate row, with the same date and value as another, was dropped")
	return nil
}

// dropLiveRow removes the quote that a download during trading hours adds below
// that day's own row. It would count as one more day, in which little happened.
func (d *draft) dropLiveRow() {
	s := &d.series
	last := len(s.Stamps) - 1
	if !s.Intraday || last < 3 {
		return
	}
	before := s.Stamps[:last]
	timed := slices.ContainsFunc(before, hasClock)
	switch {
	case calendar.DayOf(s.Stamps[last]) == calendar.DayOf(s.Stamps[last-1]) && before.ShareOfSteps(0, 0.9) == 0:
		d.warn("the last row, of %s, repeats the day before it and was dropped as a live quote: %s", s.Date(last), d.table.Locate(d.rows[last]))
		d.truncate(last)
		s.Intraday = timed
	case !timed:
		d.warn("only the last row, of %s, has a time of day, so it may be a live quote and no close: {to} %s leaves it out", s.Date(last), s.Stamps[last-1])
	}
}

func hasClock(stamp column.Stamp) bool { return !stamp.Midnight() }

// conflictError is a date with two values.
type conflictError struct {
	cause     *notice.Notice
	differing func() (col int, found bool) // a column of words that tells the two rows apart; needs the table open
}

func (e *conflictError) Error() string { return e.cause.Error() }
func (e *conflictError) Unwrap() error { return e.cause }

func (d *draft) conflict(i, j int) error {
	s, t := &d.series, d.table
	if d.rows[i] > d.rows[j] {
		i, j = j, i
	}
	differing := func() (int, bool) {
		if d.key.Col >= 0 {
			return 0, false
		}
		return t.Differing(d.rows[i], d.rows[j], d.Col, d.dates.Col, d.dates.ClockCol())
	}
	advice := notice.Errorf("correct the file, or give {date-column} a finer column of times, or none to keep every row in file order")
	col, found := 0, false
	if !d.many { // the search is a scan, too slow to make for each of many series
		col, found = differing()
	}
	if found {
		advice = d.askWhere(col)
	} else if len(t.Columns) > 2 && (!d.many || d.key.Col >= 0) {
		advice = notice.Errorf("select one series with {where}, %w", advice)
	}
	return &conflictError{table.AtRow(d.rows[j], "%s has two values in column %s: %v in %s and %v in %s; %w",
		s.Date(i), t.Label(d.Col), s.Values[i], t.Locate(d.rows[i]), s.Values[j], t.Locate(d.rows[j]), advice), differing}
}
