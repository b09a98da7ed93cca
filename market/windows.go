package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// maxImplied is an annual volatility of 10,000%.
const maxImplied = 100

// WithStride returns the same replay with windows that start every stride rows.
// The estimates are shared, not made again.
func (r *Replay) WithStride(stride int) *Replay {
	h := r.history
	h.Stride = stride
	return r.with(h)
}

// WithStart returns the same replay with another [History.Start]. The estimates
// are shared.
func (r *Replay) WithStart(row int) *Replay {
	h := r.history
	h.Start = row
	return r.with(h)
}

// WithImplied returns the same replay with another [History.Implied]. The
// estimates are shared.
func (r *Replay) WithImplied(implied []float64) *Replay {
	h := r.history
	h.Implied = implied
	return r.with(h)
}

func (r *Replay) with(h History) *Replay {
	other := *r
	other.history, other.first = h, h.firstStart()
	return &other
}

// firstStart returns the row of the first window.
func (h History) firstStart() int {
	quoted := slices.IndexFunc(h.Implied, func(v float64) bool { return !math.IsNaN(v) })
	if quoted < 0 {
		quoted = len(h.Implied)
	}
	return max(h.Lookback, h.Start, quoted)
}

// checkWindows vets the settings that can change after the estimates are made.
func (h History) checkWindows() error {
	switch {
	case h.Start < 0:
		return fmt.Errorf("start row %d must not be negative", h.Start)
	case h.Implied != nil && len(h.Implied) != len(h.Prices):
		return fmt.Errorf("the history has %d prices but %d implied volatilities", len(h.Prices), len(h.Implied))
	}
	for row := h.firstStart(); row < len(h.Implied); row++ {
		if v := h.Implied[row]; !(v > 0 && v <= maxImplied) {
			return fmt.Errorf("implied volatility %.6g %s must be above 0 and at most %d (0.2 is 20%%)", v, h.when(row), maxImplied)
		}
	}
	return checkStride(h.Stride)
}

// windows counts the windows of so many steps, and says why if there are none.
func (r *Replay) windows(steps int) (int64, error) {
	h := r.history
	rows := len(h.Prices)
	last := rows - 1 - steps
	switch {
	case last < h.Lookback:
		return 0, fmt.Errorf("the history has %d rows, but lookback %d and %d steps need %d rows", rows, h.Lookback, steps, h.Lookback+steps+1)
	case last < h.Start:
		return 0, fmt.Errorf("start is too late: the last window of %d steps starts %s", steps, h.when(last))
	case last < r.first:
		return 0, fmt.Errorf("the implied volatility has no value by the time the last window of %d steps starts, %s", steps, h.when(last))
	}
	return int64((last-r.first)/r.stride() + 1), nil
}

func (r *Replay) stride() int { return cmp.Or(r.history.Stride, 1) }

func (r *Replay) startRow(window int64) int { return r.first + int(window)*r.stride() }

// Start returns the index in Prices of a window's first price, and its date,
// or "" if there is none. Windows are numbered from 0.
func (r *Replay) Start(window int64) (row int, date string) {
	row = r.startRow(window)
	return row, r.Date(row)
}

// Date returns the date of a row of the history, or "" if there is none.
func (r *Replay) Date(row int) string {
	if row < 0 || row >= len(r.history.Prices) {
		return ""
	}
	return r.history.date(row)
}

// Label names a window in results: by its first date or, without dates, by the
// index of its first price.
func (r *Replay) Label(window int64) string {
	row, date := r.Start(window)
	if date == "" {
		return strconv.Itoa(row)
	}
	return date
}
