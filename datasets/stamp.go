package datasets

import (
	"errors"
	"strconv"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

var (
	errNoDate  = errors.New("no date")
	errNotDate = errors.New("not a date")
)

// read returns the date of row i, or errNoDate, errNotDate or a final error.
func (d *dateColumn) read(b *table.Batch, i int) (column.Stamp, error) {
	stamp, err := d.at(d.cells.of(b), i, b.Rows[i])
	if err == nil && len(d.parts) > 0 {
		stamp, err = d.addParts(stamp, b, i)
	}
	if err != nil || d.clock.col < 0 {
		return stamp, err
	}
	stamp, ok := d.addClock(stamp, d.clock.of(b), i)
	if !ok {
		return stamp, d.table.Fault(b.Rows[i], d.clock.col, "%s is not a time of day", column.Quote(d.clock.text(b, i)))
	}
	return stamp, nil
}

// at returns the date in cell i, or errNoDate, errNotDate or a final error.
func (d *dateColumn) at(v *column.Vector, i int, row int32) (stamp column.Stamp, err error) {
	ok := true
	switch {
	case v.Null(i):
		return stamp, errNoDate
	case v.Type == column.Date || v.Type == column.Timestamp:
		stamp = v.Stamps[i]
	case v.Type == column.Int:
		stamp, ok = d.counter.FromInt(v.Ints[i])
	default:
		text := cell.Trim(v.Text(i))
		if cell.Missing(text) {
			return stamp, errNoDate
		}
		if d.counter != cell.NoCounter {
			stamp, ok = d.counter.Parse(text)
		} else if stamp, ok, err = d.text.Parse(text, row); err != nil {
			return stamp, err
		}
	}
	if d.counter.IsEpoch() {
		stamp, ok = d.followUnit(v, i, stamp, ok)
	}
	if !ok || !plausible(stamp) {
		return stamp, errNotDate
	}
	return stamp, nil
}

// plausible reaches well past year 9999, as long made-up series do, yet stays far from overflow.
func plausible(stamp column.Stamp) bool { return -1<<40 <= stamp.Unix && stamp.Unix <= 1<<40 }

// followUnit reads cell i again if the unit changes there, as where Binance
// went from milliseconds to microseconds: the time leaps by decades, and in
// another unit it would carry on.
func (d *dateColumn) followUnit(v *column.Vector, i int, stamp column.Stamp, ok bool) (column.Stamp, bool) {
	const decade = 3653 * column.Day
	near := func(s column.Stamp) bool { return max(s.Unix-d.previous, d.previous-s.Unix) < decade }
	if d.previous != 0 && (!ok || !near(stamp)) {
		text := cell.Trim(v.Text(i))
		number, _ := cell.ParseNumber(text)
		unit := cell.RecentUnit(number.Value)
		if again, valid := unit.Parse(text); valid && near(again) {
			d.counter, stamp, ok = unit, again, true
		}
	}
	if ok {
		d.previous = stamp.Unix
	}
	return stamp, ok
}

// addClock adds the time of day in cell i to a date.
func (d *dateColumn) addClock(date column.Stamp, v *column.Vector, i int) (column.Stamp, bool) {
	var clock column.Stamp
	ok := true
	if v.Type == column.Clock && !v.Null(i) {
		clock = v.Stamps[i]
	} else if text := cell.Trim(v.Text(i)); !cell.Missing(text) {
		if clock, ok = cell.ParseClock(text); !ok {
			clock, ok = compactClock(text, d.clockDigits)
		}
	}
	return cell.Date{Stamp: date}.At(clock).Stamp, ok
}

func isCompactClock(text []byte) bool { _, ok := compactClock(text, max(6, len(text))); return ok }

// compactClock reads HHMM, HHMMSS or HHMMSSmmm, which may have lost a leading zero.
func compactClock(text []byte, digits int) (column.Stamp, bool) {
	n, err := strconv.Atoi(string(text))
	width := digits + digits%2
	if digits > 6 {
		width = 9
	}
	clock, ok := cell.CompactClock(n, width)
	return clock, ok && err == nil
}
