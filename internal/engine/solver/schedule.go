package solver

import (
	"cmp"
	"slices"

	"github.com/hedgelab/hedgelab/option"
)

// schedule is what European options of one expiry owe together: a straight line
// between each strike and the next. The zero value owes nothing.
type schedule struct {
	strikes []float64
	lines   []line // one more than strikes
}

// line is exact at from, so that a distant strike costs no digits nearby.
type line struct{ from, value, slope float64 }

func (l line) at(price float64) float64 { return l.value + l.slope*(price-l.from) }

func newSchedule(rows []option.Position, discount float64) schedule {
	var s schedule
	if len(rows) == 0 {
		return s
	}
	slices.SortStableFunc(rows, func(a, b option.Position) int { return cmp.Compare(a.Strike, b.Strike) })
	l := line{from: rows[0].Strike * discount}
	for _, row := range rows {
		switch {
		case row.Payoff.IsPut() && row.Payoff.IsDigital():
			l.value -= row.Quantity * discount
		case row.Payoff.IsPut():
			l.value, l.slope = l.value-row.Quantity*(row.Strike*discount-l.from), l.slope+row.Quantity
		}
	}
	s.lines = append(s.lines, l)
	for _, row := range rows {
		strike := row.Strike * discount
		l = line{strike, l.at(strike), l.slope}
		if row.Payoff.IsDigital() {
			l.value -= direction(row.Payoff) * row.Quantity * discount
		} else {
			l.slope -= row.Quantity
		}
		s.strikes, s.lines = append(s.strikes, strike), append(s.lines, l)
	}
	return s
}

func (s *schedule) at(price float64) float64 {
	if s.lines == nil {
		return 0
	}
	i, _ := slices.BinarySearch(s.strikes, price)
	return s.lines[i].at(price)
}
