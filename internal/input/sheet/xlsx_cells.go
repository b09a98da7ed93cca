package sheet

import (
	"errors"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// readSheet fills a grid. A row or a cell without an address follows the one before.
func (x *xlsx) readSheet(w *walker, g *grid) {
	for data := range w.inside {
		if data.name != "sheetData" {
			continue
		}
		row, col := -1, -1
		for e := range w.inside {
			switch e.name {
			case "row":
				row, col = e.number("r", row+2)-1, -1
			case "c":
				row, col = address(e.attr("r"), row, col+1)
				x.readCell(w, e, g, row, col)
			}
			if g.err != nil {
				return
			}
		}
	}
}

// address reads a reference such as AB12, whose parts default to the given row and column.
func address(reference string, row, col int) (int, int) {
	letters, n := 0, 0
	for ; letters < min(4, len(reference)) && reference[letters] >= 'A'; letters++ {
		n = 26*n + int(reference[letters]&31)
	}
	if letters > 0 {
		col = n - 1
	}
	return countOr(reference[letters:], row+1) - 1, col
}

func (x *xlsx) readCell(w *walker, c element, g *grid, row, col int) {
	var value string
	var formula, stored bool
	typ := c.attr("t")
	for e := range w.inside {
		switch e.name {
		case "f":
			formula = true
		case "v":
			value, stored = w.text(), true
		case "is":
			value, stored, typ = richText(w), true, "str"
		}
	}
	switch {
	case formula && (!stored || value == "" && typ != "str"):
		g.text(row, col, column.NeverCalculated)
		return
	case formula:
		g.formula(row, col, x.recalculates && (value == "0" || value == ""))
	}
	switch trimmed := strings.TrimSpace(value); {
	case trimmed == "":
	case typ == "s":
		if i := countOr(trimmed, len(x.strings)); i < len(x.strings) {
			g.text(row, col, x.strings[i])
		} else {
			g.err = column.Damaged(errors.New("a cell refers to text that is missing"))
		}
	case typ == "b":
		g.truth(row, col, trimmed == "1" || trimmed == "true")
	case typ == "d":
		g.text(row, col, isoText(trimmed))
	case typ == "" || typ == "n":
		g.numberText(row, col, trimmed, x.styles.format(c.number("s", 0)))
	default:
		g.text(row, col, value)
	}
}

// numberText stores what its file calls a number, as text if it is none.
func (g *grid) numberText(row, col int, text string, f format) {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		g.number(row, col, x, f)
	} else {
		g.text(row, col, text)
	}
}

// isoText drops the midnight that XML adds to a date, and the day 0 that it adds to a time.
func isoText(text string) string {
	switch day, clock, _ := strings.Cut(text, "T"); {
	case day == "" || day == "1899-12-30" || day == "1899-12-31":
		return clock
	case strings.Trim(clock, "0:.Z") == "":
		return day
	}
	return text
}
