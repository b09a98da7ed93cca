package calendar

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

// days returns the days from a Monday on that pass the test.
func days(count int, keep func(i int, day time.Time) bool) (dates []time.Time) {
	for i := range count {
		if day := time.Date(1965, 1, 4+i, 0, 0, 0, 0, time.UTC); keep(i, day) {
			dates = append(dates, day)
		}
	}
	return dates
}

func except(closed ...time.Weekday) func(int, time.Time) bool {
	return func(_ int, day time.Time) bool { return !slices.Contains(closed, day.Weekday()) }
}

// lastOf keeps the last trading day of each period, in a market that has a holiday every 23 days.
func lastOf(period func(time.Time) int) (dates []time.Time) {
	open := days(4000, trading)
	for i, day := range open[:len(open)-1] {
		if period(day) != period(open[i+1]) {
			dates = append(dates, day)
		}
	}
	return dates
}

func trading(i int, day time.Time) bool {
	return i%23 != 4 && except(time.Saturday, time.Sunday)(i, day)
}

func TestPeriodsPerYear(t *testing.T) {
	var hours, closes []time.Time
	for i := range 100 {
		hours = append(hours, time.Date(2020, 1, 1, i, 0, 0, 0, time.UTC))
	}
	for i, day := range days(400, trading) { // late on Friday in Tokyo, or early on Monday, with summer time
		closes = append(closes, time.Date(day.Year(), day.Month(), day.Day(), i/100%2, 0, 0, 0, time.FixedZone("", 9*3600)))
	}
	for name, c := range map[string]struct {
		dates []time.Time
		want  float64
		rule  string
	}{
		"holidays":           {days(4000, trading), 252, "daily"},
		"a gap of two years": {days(1500, func(i int, day time.Time) bool { return trading(i, day) && (i < 300 || i > 1030) }), 252, "daily"},
		"a stray Saturday":   {days(400, func(i int, day time.Time) bool { return trading(i, day) || i == 5 }), 252, "daily"},
		"Sunday to Thursday": {days(400, except(time.Friday, time.Saturday)), 252, "daily"},
		"a time of day":      {closes, 252, "daily"},
		"Friday and Monday":  {days(8, func(i int, _ time.Time) bool { return i == 4 || i == 7 }), 252, "daily"},
		"every day":          {days(400, func(i int, _ time.Time) bool { return i%50 != 7 }), 365, "weekends"},
		"one week":           {days(7, except()), 365, "weekends"},
		"six days a week":    {days(701, except(time.Saturday)), 600 * 365.25 / 700, "601 rows over 700.0 days"},
		"three days a week":  {days(701, except(time.Tuesday, time.Thursday, time.Saturday, time.Sunday)), 300 * 365.25 / 700, "rows over"},
		"fortnights":         {days(1401, func(i int, _ time.Time) bool { return i%14 == 0 }), 365.25 / 14, "3.8 years"},
		"ends of weeks":      {lastOf(func(d time.Time) int { _, week := d.ISOWeek(); return week }), 52, "weekly"},
		"ends of months":     {lastOf(func(d time.Time) int { return int(d.Month()) }), 12, "monthly"},
		"months with a gap":  {slices.Delete(lastOf(func(d time.Time) int { return int(d.Month()) }), 20, 80), 12, "monthly"},
		"ends of quarters":   {lastOf(func(d time.Time) int { return int(d.Month()-1) / 3 }), 4, "quarterly"},
		"ends of years":      {lastOf(time.Time.Year), 1, "yearly"},
		"hours":              {hours, 24 * 365.25, "100 rows"},
		"one date":           {hours[:1], 252, "no dates"},
		"dates that go back": {[]time.Time{hours[1], hours[0]}, 252, "no dates"},
	} {
		if got, rule := PeriodsPerYear(c.dates); math.Abs(got/c.want-1) > 1e-12 || !strings.Contains(rule, c.rule) {
			t.Errorf("%s: got %v (%s), want %v (%s)", name, got, rule, c.want, c.rule)
		}
	}
}
