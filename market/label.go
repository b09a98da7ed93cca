package market

import "strconv"

// Label names a window in results: by its first date or, without dates, by the
// index of its first price.
func (r *Replay) Label(window int64) string {
	row, date := r.Start(window)
	if date == "" {
		return strconv.Itoa(row)
	}
	return date
}
