package cell

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// Counter is a way to write a date as a bare number.
type Counter int

// Those before Serial spell the calendar; the last four count from 1970.
const (
	NoCounter Counter = iota
	YYYYMMDD
	YYYYMMDDhhmm
	YYYYMMDDhhmmss
	YYYYMMDDhhmmssSSS
	YYYYMM
	YYYY
	YYMMDD
	YearDotMonth // 1901.08, where 1901.1 is October
	Serial       // a spreadsheet's days since 1900
	Serial1904   // never detected: only the workbook can tell
	Seconds
	Milliseconds
	Microseconds
	Nanoseconds
)

// Hint is how strongly a column's name and place suggest dates.
type Hint int

// From weakest to strongest.
const (
	Unnamed   Hint = iota
	First          // the first column
	Index          // the first column, unnamed in a header
	NamedTime      // such as quote_time
	NamedDate      // such as Date, or chosen by the user
)

// IsEpoch reports whether c counts from 1970.
func (c Counter) IsEpoch() bool { return c >= Seconds }

// DetectCounter tells how a sample of numbers are dates, if they are. The more
// easily a form could be a price or a volume, the stronger the hint it needs.
func DetectCounter(cells []string, hint Hint) Counter {
	var values []float64
	for _, text := range cells {
		if x, err := parseCount(text); err == nil && !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	if len(values) == 0 {
		return NoCounter
	}
	if c := calendarCounter(cells, values, hint); c != NoCounter {
		return c
	}
	sorted := slices.Sorted(slices.Values(values))
	size := max(-sorted[len(sorted)/10], sorted[len(sorted)*9/10])
	if !slices.ContainsFunc(values, func(x float64) bool { return RecentUnit(x) == NoCounter }) {
		size = values[0] // the unit may change further down
	}
	unit, size := epochUnit(size)
	switch {
	case size >= 1e10:
	case hint >= NamedTime && size >= 1e7:
		return unit
	case size < 3e8 || size > 4e9 || len(slices.Compact(sorted)) < len(values):
	case slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }):
	case hint >= First, len(values) > 9 && monotonic(values):
		return unit
	}
	return NoCounter
}

// parseCount takes either decimal mark, since dates never group their thousands.
func parseCount(text string) (float64, error) {
	return strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
}

func calendarCounter(cells []string, values []float64, hint Hint) Counter {
	switch {
	case hint >= Index && shortDates(cells):
		return YYMMDD
	case (hint >= Index || hint == First && len(values) > 11) && dottedMonths(values):
		return YearDotMonth
	}
	for _, c := range []Counter{YYYYMMDD, YYYYMMDDhhmm, YYYYMMDDhhmmss, YYYYMMDDhhmmssSSS, YYYYMM, YYYY, Serial} {
		needs := [...]Hint{YYYYMM: Index, YYYY: Index, Serial: NamedDate}[c]
		if hint >= needs && c.fits(values) {
			return c
		}
	}
	return NoCounter
}

// epochUnit returns the unit that an epoch time of this size must have, and the time in seconds.
func epochUnit(size float64) (Counter, float64) {
	unit := Seconds
	for ; size >= 1e10 && unit < Nanoseconds; unit++ {
		size /= 1000
	}
	return unit, size
}

// RecentUnit returns the unit in which x is an epoch time from 2001 to 2096, if there is one.
func RecentUnit(x float64) Counter {
	if unit, seconds := epochUnit(x); 1e9 <= seconds && seconds < 4e9 {
		return unit
	}
	return NoCounter
}

func monotonic(x []float64) bool {
	reversed := slices.Clone(x)
	slices.Reverse(reversed)
	return slices.IsSorted(x) || slices.IsSorted(reversed)
}

// fits allows a few misfits, so that they are reported as bad dates later.
func (c Counter) fits(values []float64) bool {
	// Monthly tables are often followed by one of years.
	for c == YYYYMM && len(values) > 1 && values[len(values)-1] < 1e4 {
		values = values[:len(values)-1]
	}
	good := 0
	for i, x := range values {
		if 4*(i-good) > len(values) {
			break
		}
		stamp, ok := c.FromInt(int64(x))
		year := stamp.Time().Year()
		if c == Serial {
			ok = ok && 1927 <= year && year < 2100
		} else {
			ok = ok && x == math.Trunc(x) && 1600 <= year && year < 2200
		}
		if ok {
			good++
		}
	}
	return 4*good >= 3*len(values)
}

// Parse reads a trimmed cell.
func (c Counter) Parse(text []byte) (column.Stamp, bool) {
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	n, err := strconv.ParseInt(string(whole), 10, 64)
	if err == nil && len(bytes.Trim(fraction, "0")) == 0 {
		return c.FromInt(n)
	}
	x, err := parseCount(string(text))
	switch {
	case err != nil || !(math.Abs(x) < 9e18):
	case c == Serial, c == Serial1904:
		return FromSerial(x, c == Serial1904)
	case c == YearDotMonth:
		return fromDottedMonth(x)
	case c == Seconds && math.Abs(x) < 1e12:
		return column.StampOf(int64(math.Round(x*1e6)), 1e6), true
	case c == Milliseconds && math.Abs(x) < 1e15:
		return column.StampOf(int64(math.Round(x*1e3)), 1e6), true
	case x == math.Trunc(x):
		return c.FromInt(int64(x))
	}
	return column.Stamp{}, false
}

// FromInt reads a whole number.
func (c Counter) FromInt(n int64) (column.Stamp, bool) {
	switch c {
	case NoCounter, YearDotMonth:
		return column.Stamp{}, false
	case Serial, Serial1904:
		return FromSerial(float64(n), c == Serial1904)
	case YYMMDD:
		d, ok := dateOf(int(n/1e4), 2, int(n/100%100), int(n%100))
		return d.Stamp, ok && n < 1e6
	case YYYYMMDDhhmmssSSS:
		stamp, ok := YYYYMMDDhhmmss.FromInt(n / 1000)
		stamp.Nano = int32(n % 1000 * 1e6)
		return stamp, ok
	case Seconds, Milliseconds, Microseconds, Nanoseconds:
		stamp := column.StampOf(n, int64(math.Pow10(3*int(c-Seconds))))
		return stamp, math.Abs(float64(stamp.Unix)) < 1e11 // further out, the unit has changed
	}
	scale := [...]int64{YYYYMMDD: 1e6, YYYYMMDDhhmm: 100, YYYYMMDDhhmmss: 1, YYYYMM: 1e8, YYYY: 1e10}[c]
	if n < 1e13/scale || n >= 1e14/scale { // years have four digits
		return column.Stamp{}, false
	}
	n = n*scale + [...]int64{YYYYMM: 1e6, YYYY: 101e6}[c]
	day, ok := Civil(int(n/1e10), int(n/1e8%100), int(n/1e6%100))
	clock, okClock := CompactClock(int(n%1e6), 6)
	return column.Stamp{Unix: day + clock.Unix}, ok && okClock
}

// FromSerial converts a spreadsheet's count of days, to the millisecond.
func FromSerial(days float64, from1904 bool) (column.Stamp, bool) {
	const serial1970, serial1904, serial10000 = 25569, 1462, 2958466
	switch {
	case from1904:
		days += serial1904
	case days < 60: // Excel counts a 29 February 1900
		days++
	}
	if !(days >= 2 && days < serial10000) {
		return column.Stamp{}, false
	}
	return column.StampOf(int64(math.Round((days-serial1970)*column.Day*1000)), 1000), true
}
