package portfolio

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/notice"
)

// Series is the history of a price, an exchange rate or an implied volatility.
type Series struct {
	Name  string
	Dates []time.Time // oldest first
	// Prices, one per date, give the changes. NaN is a missing value.
	Prices []float64
	// Closes, if set, give the spot: they are the plain closes where Prices are adjusted.
	Closes []float64
	// Currency is the code of the unit that its prices are in, such as USD or GBX, if that is known.
	Currency string
	// Relative says that only the changes of Prices mean anything, as when they are compounded from returns.
	Relative bool
	// Warnings from reading it, or Err if that failed, reach the caller only if the series is needed.
	Warnings []string
	Err      error

	notices notice.List // the warnings of a series from [SeriesOf]
}

// SeriesOf returns the series that [datasets.ReadAll] found, and those that it could not read.
// Read them only up to the as-of date, so that later rows cannot sway how the others are read.
func SeriesOf(c *datasets.Collection) []Series {
	if c == nil {
		return nil
	}
	var all []Series
	var dates, room []time.Time
	for _, s := range c.Series {
		series := Series{Name: s.Name, Closes: s.PlainClose, Currency: s.Currency, Relative: s.Kind != datasets.Prices, notices: s.Notices}
		series.Prices, series.Err = s.Prices()
		room = datesOf(s, room[:0])
		if len(room) == 0 {
			series.Err = advised{notice.New("it has no dates"), notice.New("name them with {date-column}")}
		}
		// The series of one table mostly have the same dates, and then share one copy.
		if !slices.Equal(room, dates) {
			dates = slices.Clone(room)
		}
		series.Dates = dates
		all = append(all, series)
	}
	for _, u := range c.Unread {
		all = append(all, Series{Name: u.Name, Err: u.Err})
	}
	return all
}

// datesOf appends a date for each price. That before a first return is a row earlier.
func datesOf(s *datasets.Series, dates []time.Time) []time.Time {
	for i := range s.Values {
		date, dated := s.Time(i)
		if !dated {
			return nil
		}
		dates = append(dates, date)
	}
	if s.Kind == datasets.Prices || len(dates) == 0 {
		return dates
	}
	before := dates[0].AddDate(0, 0, -1)
	if perYear, _, _ := s.PeriodsPerYear(); isWeekdays(perYear) {
		for isWeekend(before) {
			before = before.AddDate(0, 0, -1)
		}
	} else if len(dates) > 1 {
		before = dates[0].Add(-dates[1].Sub(dates[0]))
	}
	return slices.Insert(dates, 0, before)
}

// known returns the rows of a series that have a value, up to the as-of date.
func (s *Series) known(asOf time.Time) (rows []int, err error) {
	if s.Err != nil {
		return nil, notice.Errorf("the series %.40q cannot be used: %w", s.Name, s.Err)
	}
	if len(s.Prices) != len(s.Dates) || s.Closes != nil && len(s.Closes) != len(s.Dates) {
		return nil, fmt.Errorf("the series %.40q needs one price for each of its %d dates", s.Name, len(s.Dates))
	}
	end := wall(asOf)
	if end%secondsInDay == 0 {
		end += secondsInDay - 1
	}
	rows = make([]int, 0, len(s.Dates))
	for i, date := range s.Dates {
		if !asOf.IsZero() && wall(date) > end || math.IsNaN(s.Prices[i]) {
			continue
		}
		if n := len(rows); n > 0 && !date.After(s.Dates[rows[n-1]]) {
			return nil, fmt.Errorf("the series %.40q is not in order of date at %s", s.Name, date.Format(time.DateOnly))
		}
		rows = append(rows, i)
	}
	switch {
	case len(rows) > 0:
		return rows, nil
	case asOf.IsZero():
		return nil, fmt.Errorf("the series %.40q has no values", s.Name)
	}
	return nil, notice.Errorf("the series %.40q has no value up to {as-of} %s", s.Name, asOf.Format(time.DateOnly))
}

// lastRowBy returns the last of some rows that is not after a day.
func (s *Series) lastRowBy(rows []int, day int64) (row int, found bool) {
	later := sort.Search(len(rows), func(i int) bool { return dayOf(s.Dates[rows[i]]) > day })
	return rows[max(later-1, 0)], later > 0
}
