package datasets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// order puts the series oldest first, with one value per date.
func (r *reader) order() error {
	s := &r.series
	if r.dates == nil {
		return nil
	}
	s.intraday = slices.ContainsFunc(s.stamps, func(stamp column.Stamp) bool { return !stamp.Midnight() })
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
		r.sort()
	case falls > 0:
		slices.Reverse(s.stamps)
		slices.Reverse(s.Values)
		slices.Reverse(r.rows)
	}
	if err := r.collapse(); err != nil {
		return err
	}
	if r.dates.text.ShortYears {
		// Only a file in order vouches for the century, and for the year coming last.
		if rises > 0 && falls > 0 {
			return fmt.Errorf("the years in column %s have two digits and, read as 1950 to 2049, the dates are out of order: save them with four digits", r.table.Label(r.dates.col))
		}
		r.table.Warn("years have two digits and were read as 1950 to 2049")
	}
	return nil
}

func (r *reader) sort() {
	type entry struct {
		stamp column.Stamp
		value float64
		row   int32
	}
	s := &r.series
	entries := make([]entry, len(s.Values))
	for i := range entries {
		entries[i] = entry{s.stamps[i], s.Values[i], r.rows[i]}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(a.stamp.Compare(b.stamp), int(a.row-b.row)) })
	for i, e := range entries {
		s.stamps[i], s.Values[i], r.rows[i] = e.stamp, e.value, e.row
	}
}

// collapse drops a row that repeats the date and value of the one before.
func (r *reader) collapse() error {
	s := &r.series
	var duplicates tally
	last := 0
	for i := 1; i < len(s.Values); i++ {
		switch {
		case s.stamps[i].Compare(s.stamps[last]) != 0:
			if last++; last < i {
				s.stamps[last], s.Values[last], r.rows[last] = s.stamps[i], s.Values[i], r.rows[i]
			}
		case s.Values[i] == s.Values[last]:
			duplicates.add(max(r.rows[i], r.rows[last]))
		default:
			return r.conflict(last, i)
		}
	}
	s.stamps, s.Values, r.rows = s.stamps[:last+1], s.Values[:last+1], r.rows[:last+1]
	s.Skipped += duplicates.count
	r.warnOf(duplicates, "a duplicate row, with the same date and value as another, was dropped")
	return nil
}

func (r *reader) conflict(i, j int) error {
	s, t := &r.series, r.table
	if r.rows[i] > r.rows[j] {
		i, j = j, i
	}
	advice := "correct the file, or give --date-column a finer column of times, or none to keep every row in file order"
	if col, found := t.Differing(r.rows[i], r.rows[j], r.value, r.dates.col, r.dates.clock); found {
		advice = r.askWhere(col).Error()
	} else if len(t.Columns) > 2 {
		advice = "select one series with --where, " + advice
	}
	return fmt.Errorf("%s has two values in column %s: %v in %s and %v in %s; %s",
		s.Date(i), t.Label(r.value), s.Values[i], t.Locate(r.rows[i]), s.Values[j], t.Locate(r.rows[j]), advice)
}
