package datasets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/calendar"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// order puts the series oldest first, with one value per date.
func (d *draft) order() error {
	s := &d.series
	if d.dates == nil {
		return nil
	}
	s.intraday = slices.ContainsFunc(s.stamps, hasClock)
	rises, falls := 0, 0
	for i := 1; i < len(s.stamps); i++ {
		switch c := s.stamps[i].Compare(s.stamps[i-1]); {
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
		slices.Reverse(s.stamps)
		slices.Reverse(s.Values)
		slices.Reverse(d.rows)
	}
	if err := d.collapse(); err != nil {
		return err
	}
	d.dropLiveRow()
	if d.dates.text.ShortYears {
		// Only a file in order vouches for the century, and for the year coming last.
		if rises > 0 && falls > 0 {
			return fmt.Errorf("the years in column %s have two digits and, read as 1950 to 2049, the dates are out of order: save them with four digits", d.table.Label(d.dates.col))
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
		entries[i] = entry{s.stamps[i], s.Values[i], d.rows[i]}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(a.stamp.Compare(b.stamp), int(a.row-b.row)) })
	for i, e := range entries {
		s.stamps[i], s.Values[i], d.rows[i] = e.stamp, e.value, e.row
	}
}

// collapse drops a row that repeats the date and value of the one before.
func (d *draft) collapse() error {
	s := &d.series
	var duplicates table.Tally
	last := 0
	for i := 1; i < len(s.Values); i++ {
		switch {
		case s.stamps[i].Compare(s.stamps[last]) != 0:
			if last++; last < i {
				s.stamps[last], s.Values[last], d.rows[last] = s.stamps[i], s.Values[i], d.rows[i]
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
	last := len(s.stamps) - 1
	if !s.intraday || last < 3 {
		return
	}
	before := s.stamps[:last]
	timed := slices.ContainsFunc(before, hasClock)
	switch {
	case calendar.DayOf(s.stamps[last]) == calendar.DayOf(s.stamps[last-1]) && before.ShareOfSteps(0, 0.9) == 0:
		d.warn("the last row, of %s, repeats the day before it and was dropped as a live quote: %s", s.Date(last), d.table.Locate(d.rows[last]))
		d.truncate(last)
		s.intraday = timed
	case !timed:
		d.warn("only the last row, of %s, has a time of day, so it may be a live quote and no close: --to %s leaves it out", s.Date(last), s.stamps[last-1])
	}
}

func hasClock(stamp column.Stamp) bool { return !stamp.Midnight() }

// conflictError is a date with two values.
type conflictError struct {
	text      string
	differing func() (col int, found bool) // a column of words that tells the two rows apart; needs the table open
}

func (e *conflictError) Error() string { return e.text }

func (d *draft) conflict(i, j int) error {
	s, t := &d.series, d.table
	if d.rows[i] > d.rows[j] {
		i, j = j, i
	}
	differing := func() (int, bool) {
		if d.key.col >= 0 {
			return 0, false
		}
		return t.Differing(d.rows[i], d.rows[j], d.col, d.dates.col, d.dates.clock.col)
	}
	advice := "correct the file, or give --date-column a finer column of times, or none to keep every row in file order"
	col, found := 0, false
	if !d.many { // the search is a scan, too slow to make for each of many series
		col, found = differing()
	}
	if found {
		advice = d.askWhere(col).Error()
	} else if len(t.Columns) > 2 && (!d.many || d.key.col >= 0) {
		advice = "select one series with --where, " + advice
	}
	return &conflictError{fmt.Sprintf("%s has two values in column %s: %v in %s and %v in %s; %s",
		s.Date(i), t.Label(d.col), s.Values[i], t.Locate(d.rows[i]), s.Values[j], t.Locate(d.rows[j]), advice), differing}
}
