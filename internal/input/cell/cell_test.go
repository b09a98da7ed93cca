package cell

import (
	"math"
	"strconv"
	"testing"
	"time"
)

var numbers = map[string]Number{
	"12": {Value: 12}, "+1e3": {Value: 1000}, "1 234": {Value: 1234}, "5.": {Value: 5, Mark: Point},
	"-.5": {Value: -0.5, Mark: Point}, "0.123": {Value: 0.123, Mark: Point}, "1234,567": {Value: 1234.567, Mark: Comma},
	"1.234": {Value: 1.234, IfComma: 1234, Mark: Either}, "-$1,234": {Value: -1234, IfComma: -1.234, Mark: Either},
	"1,234,567": {Value: 1234567, Mark: Point}, "1,23,456.5": {Value: 123456.5, Mark: Point}, "1'234.5": {Value: 1234.5, Mark: Point},
	"R$ 1.234,5": {Value: 1234.5, Mark: Comma}, "1,5E-2": {Value: 0.015, Mark: Comma}, "12 zł": {Value: 12}, "Rs.12": {Value: 12},
	"($5)": {Value: -5}, "5-": {Value: -5}, "−5": {Value: -5}, "-1,04 %": {Value: -1.04, Mark: Comma, Percent: true},
	"0.1000000000000000055511": {Value: 0.1, Mark: Point}, "0,1000000000000000055511": {Value: 0.1, Mark: Comma},
}

func TestParseNumber(t *testing.T) {
	for text, want := range numbers {
		if got, ok := ParseNumber([]byte(text)); !ok || got != want {
			t.Errorf("%q: got %+v, %t", text, got, ok)
		}
	}
	for _, text := range []string{"", "-", ".", "inf", "NaN", "1e999", "0x10", "1_000", "--1", "(1", "1)", "1()", "3M", "1 2", "1.2.3",
		"13.01.2020", "2020-01-13", "12,34,5", "1,234.5,6", "1e", "about 5", "5+", "$5%", "99-16"} {
		if got, ok := ParseNumber([]byte(text)); ok {
			t.Errorf("%q read as %+v", text, got)
		}
	}
}

var dates = map[string]string{
	"2020-01-13": "2020-01-13T00:00:00Z", "2020/1/3": "2020-01-03T00:00:00Z", "13.01.2020": "2020-01-13T00:00:00Z",
	"1/13/20 12:05 AM": "2020-01-13T00:05:00Z", "1/13/1999 12:05:01 pm": "1999-01-13T12:05:01Z", "3-Sept-62": "1962-09-03T00:00:00Z",
	"Monday, January 13th, 2020": "2020-01-13T00:00:00Z", "13 de março de 2020": "2020-03-13T00:00:00Z", "13JAN2020": "2020-01-13T00:00:00Z",
	"2020-02": "2020-02-01T00:00:00Z", "2020M02": "2020-02-01T00:00:00Z", "2020-Q2": "2020-04-01T00:00:00Z", "Feb 2020": "2020-02-01T00:00:00Z",
	"20200113 093000": "2020-01-13T09:30:00Z", "20200113T09:30": "2020-01-13T09:30:00Z", "2020-01-13T09:30:00.25Z": "2020-01-13T09:30:00.25Z",
	"2020-01-13 09:30:00+0530": "2020-01-13T09:30:00+05:30", "2020-01-13 09:30:00-05": "2020-01-13T09:30:00-05:00",
	"2020-07-13 09:30 EDT": "2020-07-13T09:30:00-04:00", "20200113 09:30:00 US/Eastern": "2020-01-13T09:30:00Z",
	"2020-01-13 09:30:00 America/New_York": "2020-01-13T09:30:00Z", "Mon Jan 13 09:30:00 2020": "2020-01-13T09:30:00Z",
	"Mon Jan 13 2020 09:30:00 GMT+0100 (CET)": "2020-01-13T09:30:00+01:00", "2020-01-13 24:00": "2020-01-14T00:00:00Z",
}

func TestParseDate(t *testing.T) {
	for text, want := range dates {
		if d, ok := ParseDate([]byte(text)); !ok || d.Time().Format(time.RFC3339Nano) != want {
			t.Errorf("%q: got %v, %t", text, d.Time(), ok)
		}
	}
	for _, text := range []string{"2021-02-29", "13/13/2020", "20200113", "2020.01", "1.234.567", "2020-01-13 25:00", "2020-01-13 13:00 PM",
		"2020-01-13 09:30 or so", "Copyright 2020", "09:30:00", "2020-01-134", "13 jui 2020"} {
		if d, ok := ParseDate([]byte(text)); ok {
			t.Errorf("%q read as %v", text, d.Time())
		}
	}
	if d, _ := ParseDate([]byte("01/02/1970 00:01")); d.Order != Either || d.Unix != 31*86400+60 || d.IfMonthFirst != 86400+60 {
		t.Errorf("got %+v", d)
	}
}

// FuzzNumber checks against strconv wherever both accept the text.
func FuzzNumber(f *testing.F) {
	for text := range numbers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := ParseNumber(Trim([]byte(text)))
		if !ok {
			return
		}
		if math.IsNaN(n.Value) || math.IsInf(n.Value, 0) {
			t.Fatalf("%q read as %v", text, n.Value)
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && (n.Value != want || n.Mark == Comma) {
			t.Fatalf("%q read as %+v, want %v", text, n, want)
		}
	})
}

// FuzzDate checks against package time wherever both accept the text.
func FuzzDate(f *testing.F) {
	for text := range dates {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for c := NoCounter; c <= Nanoseconds; c++ {
			if stamp, ok := c.Parse([]byte(text)); ok && (stamp.Nano < 0 || stamp.Nano >= 1e9) {
				t.Fatalf("%q read as %+v", text, stamp)
			}
		}
		d, ok := ParseDate([]byte(text))
		for _, layout := range []string{time.RFC3339, time.DateTime, "2006/1/2", "Jan 2, 2006", "2.1.2006 15:04"} {
			if want, err := time.Parse(layout, text); ok && err == nil && !d.Time().Equal(want) {
				t.Fatalf("%q read as %v, want %v", text, d.Time(), want)
			}
		}
	})
}
