// Package calendar tells from the dates of a history how long its steps are.
package calendar

import (
	"fmt"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// Days in a year, for a market and for the calendar.
const (
	TradingDays = 252
	DaysInYear  = 365.25
)

// spacings are the regular spacings longer than a day. Their bounds, in days,
// allow for a period's last trading day moving with holidays.
var spacings = []struct {
	rule            string
	perYear         float64
	shortest, limit float64
}{
	{"weekly rows", 52, 5.5, 8.5},
	{"monthly rows", 12, 25, 36},
	{"quarterly rows", 4, 84, 98},
	{"yearly rows", 1, 355, 376},
}

// Rows are the dates of a history, oldest first.
type Rows []column.Stamp

// PeriodsPerYear is [Rows.PerYear] for times that are each on their own clock.
func PeriodsPerYear(dates []time.Time) (perYear float64, rule string) {
	rows := make(Rows, len(dates))
	for i, t := range dates {
		_, offset := t.Zone()
		rows[i] = column.Stamp{Unix: t.Unix(), Nano: int32(t.Nanosecond()), Offset: int32(offset)}
	}
	return rows.PerYear()
}

// PerYear returns how many rows make a year, and the rule that says so in a few
// words. Holidays and gaps do not change the rule.
func (r Rows) PerYear() (perYear float64, rule string) {
	if len(r) < 2 || r[0].Compare(r[len(r)-1]) >= 0 {
		return TradingDays, "no dates"
	}
	if r.Daily() {
		switch r.DaysPerWeek() {
		case 5:
			return TradingDays, "daily rows, five a week"
		case 7:
			return 365, "daily rows with weekends"
		}
	}
	for _, c := range spacings {
		if r.ShareOfSteps(c.shortest, c.limit) > 0.6 && r.ShareOfSteps(0, c.shortest/2) <= 0.2 {
			return c.perYear, c.rule
		}
	}
	n := len(r)
	days := DaysBetween(r[0], r[n-1])
	return float64(n-1) * DaysInYear / days, fmt.Sprintf("%d rows over %s", n, spanInWords(days))
}

// DaysBetween is the time from one instant to another.
func DaysBetween(from, to column.Stamp) float64 {
	return (float64(to.Unix-from.Unix) + float64(to.Nano-from.Nano)/1e9) / column.Day
}

func spanInWords(days float64) string {
	switch {
	case days >= 2*DaysInYear:
		return fmt.Sprintf("%.1f years", days/DaysInYear)
	case days >= 2:
		return fmt.Sprintf("%.1f days", days)
	}
	return fmt.Sprintf("%.3g hours", 24*days)
}

// recent are rows enough to tell a spacing by: over 100 years of days.
func (r Rows) recent() Rows { return r[max(0, len(r)-40_000):] }

// ShareOfSteps is the share of recent steps that last from shortest up to limit days.
func (r Rows) ShareOfSteps(shortest, limit float64) float64 {
	r = r.recent()
	count := 0
	for i := 1; i < len(r); i++ {
		if days := DaysBetween(r[i-1], r[i]); shortest <= days && days < limit {
			count++
		}
	}
	return float64(count) / float64(max(1, len(r)-1))
}

// WithinDay reports several rows to a day. Daily rows can have a time of day too.
func (r Rows) WithinDay() bool { return r.ShareOfSteps(0, 0.6) > 0.25 }

// Daily reports rows of which at least half follow on the next day, or on the Monday after a Friday.
func (r Rows) Daily() bool {
	r = r.recent()
	next := 0
	for i := 1; i < len(r); i++ {
		if days := int(DaysBetween(r[i-1], r[i]) + 0.5); days == 1 || days == 3 && WeekdayOf(r[i]) == time.Monday {
			next++
		}
	}
	return next > 0 && 2*next >= len(r)-1 && !r.WithinDay()
}

// DaysPerWeek counts the days of the week that have rows as a rule, so that a
// market open from Sunday to Thursday has five.
func (r Rows) DaysPerWeek() (days int) {
	var rows [7]int
	for _, stamp := range r {
		rows[WeekdayOf(stamp)]++
	}
	usual := func(day time.Weekday) bool { return 14*rows[day] >= len(r) }
	if len(r) < 30 { // too few to tell a holiday from a rule
		if usual(time.Saturday) && usual(time.Sunday) {
			return 7
		}
		return 5
	}
	for day := range time.Saturday + 1 {
		if usual(day) {
			days++
		}
	}
	return days
}

// DayOf counts days from 1970 on the file's own clock.
func DayOf(s column.Stamp) int64 {
	wall := s.Wall().Unix
	if wall < 0 {
		wall -= column.Day - 1
	}
	return wall / column.Day
}

// WeekdayOf goes by the file's own clock.
func WeekdayOf(s column.Stamp) time.Weekday {
	return time.Weekday((DayOf(s)%7 + 7 + int64(time.Thursday)) % 7)
}
