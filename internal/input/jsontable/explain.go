package jsontable

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// explain adds what a table's structure says of columns with short names or none.
func (t *Table) explain(zone *time.Location) {
	t.spellOutBars()
	t.nameCandles()
	for i, c := range t.Columns {
		if i == 0 && c.Name == "" && t.countsMilliseconds(c) {
			c.Levels = []string{"", "time"}
		}
		if zone != nil && c.Type == column.Int && c.isNamedDate() && t.countsSeconds(c) {
			c.Type, c.zone = column.Timestamp, zone
		}
	}
}

// spellOutBars reads o, h, l and c, which mean nothing one by one.
func (t *Table) spellOutBars() {
	words := map[string]string{"o": "open", "h": "high", "l": "low", "c": "close", "v": "volume"}
	letter := func(c *Column) string {
		if len(c.Levels) == 0 {
			return ""
		}
		return strings.ToLower(c.Levels[len(c.Levels)-1])
	}
	has := func(name string) bool {
		return slices.ContainsFunc(t.Columns, func(c *Column) bool { return letter(c) == name })
	}
	if bars := has("h") && has("l") || has("t") && !has("b"); !bars || !has("c") {
		return
	}
	for _, c := range t.Columns {
		if word, ok := words[letter(c)]; ok {
			c.Levels = append(slices.Clip(c.Levels), word)
		}
	}
}

func (t *Table) number(c *Column, row int) float64 {
	x, err := strconv.ParseFloat(string(t.doc.read(c.at(row))), 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// countsMilliseconds recognises the dates that pandas writes, also those before 1980, which need a name to count as dates.
func (t *Table) countsMilliseconds(c *Column) bool {
	large := false
	for row := range min(t.Rows, column.BatchRows) {
		x := t.number(c, row)
		if math.Mod(x, 1000) != 0 {
			return false
		}
		large = large || math.Abs(x) >= 1e10
	}
	return large
}

// countsSeconds reports epoch times that are instants. Whole days in UTC are dates, which no zone may move.
func (t *Table) countsSeconds(c *Column) bool {
	instants := false
	for row := range t.Rows {
		x := t.number(c, row)
		if math.Abs(x) >= 1e10 {
			return false
		}
		instants = instants || math.Mod(math.Abs(x), column.Day) > 0
	}
	return instants && math.Abs(t.number(c, 0)) > 1e8
}

// nameCandles names the four prices that follow the time in a row without
// names. Exchanges order them differently, but the high and the low bound the
// others, and all of them put the open before the close.
func (t *Table) nameCandles() {
	if len(t.Columns) < 5 || t.Columns[1].Levels != nil || labelOf(t.first(t.Columns[0])) < epoch {
		return
	}
	prices := t.Columns[1:5]
	high, low := t.bound(prices, 1), t.bound(prices, -1)
	if high == nil || low == nil || high == low {
		return
	}
	ends := slices.DeleteFunc(slices.Clone(prices), func(c *Column) bool { return c == high || c == low })
	if !t.opensNearLastClose(ends[0], ends[1]) {
		return
	}
	for name, c := range map[string]*Column{"open": ends[0], "high": high, "low": low, "close": ends[1]} {
		c.rename(name)
	}
	if t.Columns[0].Levels == nil {
		t.Columns[0].rename("time")
	}
}

// bound returns the one column that is the greatest in every row, or with a sign of -1 the least.
func (t *Table) bound(prices []*Column, sign float64) *Column {
	bounding := slices.Clone(prices)
	for row := range min(t.Rows, column.BatchRows) {
		bounding = slices.DeleteFunc(bounding, func(c *Column) bool {
			return slices.ContainsFunc(prices, func(other *Column) bool { return sign*t.number(other, row) > sign*t.number(c, row) })
		})
	}
	if len(bounding) != 1 {
		return nil
	}
	return bounding[0]
}

// opensNearLastClose is false if the rows plainly join up the other way round.
func (t *Table) opensNearLastClose(opens, closes *Column) bool {
	const leastRows = 10
	times := t.Columns[0]
	if t.number(times, 0) > t.number(times, t.Rows-1) || labelOf(t.first(times)) == date && string(t.first(times)) > string(t.doc.read(times.at(t.Rows-1))) {
		opens, closes = closes, opens // newest first
	}
	var gaps, gapsIfSwapped float64
	for row := 1; row < min(t.Rows, column.BatchRows); row++ {
		gaps += math.Abs(t.number(opens, row) - t.number(closes, row-1))
		gapsIfSwapped += math.Abs(t.number(closes, row) - t.number(opens, row-1))
	}
	return t.Rows < leastRows || !(gaps > 2*gapsIfSwapped)
}
