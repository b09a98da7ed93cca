package datasets

import (
	"fmt"
	"slices"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

const (
	tradingDays = 252
	daysInYear  = 365.25
)

// calendars are the regular spacings longer than a day. Their bounds, in days,
// allow for a period's last trading day moving with holidays.
var calendars = []struct {
	rule            string
	perYear         float64
	shortest, limit float64
}{
	{"weekly rows", 52, 5.5, 8.5},
	{"monthly rows", 12, 25, 36},
	{"quarterly rows", 4, 84, 98},
	{"yearly rows", 1, 355, 376},
}

// PeriodsPerYear returns how many rows make a year, and the rule that says so in
// a few words: 252 for daily rows, 365 if they include weekends, 52, 12, 4 or 1,
// and otherwise the steps over the years that they span. Holidays and gaps do
// not change the rule. With fewer than two dates it returns 252 and false.
func (s *Series) PeriodsPerYear() (perYear float64, rule string, dated bool) {
	if !s.dated() {
		return PeriodsPerYear(nil)
	}
	return s.periodsPerYear()
}

// PeriodsPerYear is [Series.PeriodsPerYear] for any rising times, such as those that several series share.
func PeriodsPerYear(times []time.Time) (perYear float64, rule string, dated bool) {
	s := &Series{stamps: make([]column.Stamp, len(times))}
	for i, t := range times {
		_, offset := t.Zone()
		s.stamps[i] = column.Stamp{Unix: t.Unix(), Nano: int32(t.Nanosecond()), Offset: int32(offset)}
	}
	s.intraday = slices.ContainsFunc(s.stamps, hasClock)
	return s.periodsPerYear()
}

func (s *Series) periodsPerYear() (perYear float64, rule string, dated bool) {
	if len(s.stamps) < 2 || s.stamps[0].Compare(s.stamps[len(s.stamps)-1]) >= 0 {
		return tradingDays, "no dates", false
	}
	if s.daily() {
		switch s.daysPerWeek() {
		case 5:
			return tradingDays, "daily rows, five to the week", true
		case 7:
			return 365, "daily rows with weekends", true
		}
	}
	for _, c := range calendars {
		if s.shareOfSteps(c.shortest, c.limit) > 0.6 && s.shareOfSteps(0, c.shortest/2) <= 0.2 {
			return c.perYear, c.rule, true
		}
	}
	n := len(s.stamps)
	days := daysBetween(s.stamps[0], s.stamps[n-1])
	return float64(n-1) * daysInYear / days, fmt.Sprintf("%d rows over %s", n, spanInWords(days)), true
}

func daysBetween(from, to column.Stamp) float64 {
	return (float64(to.Unix-from.Unix) + float64(to.Nano-from.Nano)/1e9) / column.Day
}

func spanInWords(days float64) string {
	switch {
	case days >= 2*daysInYear:
		return fmt.Sprintf("%.1f years", days/daysInYear)
	case days >= 2:
		return fmt.Sprintf("%.1f days", days)
	}
	return fmt.Sprintf("%.3g hours", 24*days)
}

// shareOfSteps is the share of steps that last from shortest up to limit days.
func (s *Series) shareOfSteps(shortest, limit float64) float64 {
	count := 0
	for i := 1; i < len(s.stamps); i++ {
		if days := daysBetween(s.stamps[i-1], s.stamps[i]); shortest <= days && days < limit {
			count++
		}
	}
	return float64(count) / float64(max(1, len(s.stamps)-1))
}

// withinDay reports several rows to a day. Daily rows can have a time of day too.
func (s *Series) withinDay() bool { return s.intraday && s.shareOfSteps(0, 0.6) > 0.25 }

// daily reports rows of which at least half follow on the next day, or on the Monday after a Friday.
func (s *Series) daily() bool {
	next := 0
	for i := 1; i < len(s.stamps); i++ {
		if days := int(daysBetween(s.stamps[i-1], s.stamps[i]) + 0.5); days == 1 || days == 3 && weekdayOf(s.stamps[i]) == time.Monday {
			next++
		}
	}
	return next > 0 && 2*next >= len(s.stamps)-1 && !s.withinDay()
}

// daysPerWeek counts the days of the week that have rows as a rule, so that a
// market open from Sunday to Thursday has five.
func (s *Series) daysPerWeek() (days int) {
	var rows [7]int
	for _, stamp := range s.stamps {
		rows[weekdayOf(stamp)]++
	}
	usual := func(day time.Weekday) bool { return 14*rows[day] >= len(s.stamps) }
	if len(s.stamps) < 30 { // too few to tell a holiday from a rule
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

// dayOf counts days from 1970 on the file's own clock.
func dayOf(s column.Stamp) int64 {
	wall := s.Wall().Unix
	if wall < 0 {
		wall -= column.Day - 1
	}
	return wall / column.Day
}

func weekdayOf(s column.Stamp) time.Weekday {
	return time.Weekday((dayOf(s)%7 + 7 + int64(time.Thursday)) % 7)
}
