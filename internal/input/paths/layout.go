package paths

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/lazy"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// layout says which cells are prices.
type layout struct {
	dates      []int // the columns of prices, in order
	blanks     []int // columns after them that must stay empty
	headerRow  int32 // a header that the table took for data, or -1
	transposed bool  // the first row looks like one date of many paths
}

var (
	// indexName matches what pandas, R and people call a column that numbers the paths.
	indexName = lazy.NewRegexp(`(?i)^(__index_level_\d+__|unnamed: 0(\.\d+)?|level_\d+|\.\.\.1|index|row.?names?|id|(path|sim|simulation|scenario|trial|run)s?(.?(id|no|number|index))?)$`)
	// numberedName splits t12 or V12.
	numberedName = lazy.NewRegexp(`^(\D*)(\d{1,9})$`)
)

func findLayout(t *table.Table) (*layout, error) {
	h, err := readHead(t)
	if err != nil {
		return nil, err
	}
	l := &layout{headerRow: -1}
	if !t.Typed && h.startsWithTimeline() {
		l.headerRow, h.names, h.rows = h.first, h.rows[0], h.rows[1:]
	}
	if len(h.rows) < 2 {
		return nil, fmt.Errorf("a study needs at least 2 paths, and there are %d: %s", len(h.rows), wantedLayout)
	}
	l.dates = slices.DeleteFunc(t.Select(func(table.Column) bool { return true }), h.namedIndex)
	for n := len(l.dates); n > 0 && h.blank(l.dates[n-1]); n-- {
		l.blanks, l.dates = append(l.blanks, l.dates[n-1]), l.dates[:n-1]
	}
	l.dates = h.withoutLabels(l.dates)
	if len(l.dates) < 2 {
		return nil, fmt.Errorf("a path needs at least 2 prices, and the rows have %d: %s", len(l.dates), wantedLayout)
	}
	edge := l.dates[:min(len(l.dates), edgeColumns/2)]
	l.transposed = h.level(edge) || h.level(edge[1:]) // the first column may hold times
	if l.transposed && h.mostAlike(l.dates[0]) < len(h.rows) {
		return l, nil // the starting prices will fail, with a better hint
	}
	return l, h.checkNames(l.dates)
}

func (h *head) namedIndex(col int) bool { return indexName.MatchString(h.names[col]) }

// blank reports a column without a name that most rows leave empty, as after a
// closing delimiter.
func (h *head) blank(col int) bool {
	return h.names[col] == "" && 2*h.count(col, func(text string) bool { return text == "" }) > len(h.rows)
}

// startsWithTimeline reports a first row of dates, of times from 0, or of the
// numbers 1, 2, 3…, perhaps after a name for the index.
func (h *head) startsWithTimeline() bool {
	if len(h.rows) < 3 {
		return false
	}
	first := slices.IndexFunc(h.rows[0], func(text string) bool { _, numeric := value(text); return numeric || isDate(text) })
	if first < 0 || first == 0 && h.mostAlike(0) <= len(h.rows)/2 {
		return false // it would not stand above the starting prices
	}
	cells := h.rows[0][first:]
	for cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	dated, timed, counted, last := true, true, len(cells) > 2, 0.0
	for i, text := range cells {
		x, numeric := value(text)
		dated = dated && !numeric && isDate(text)
		timed = timed && numeric && (i == 0 && x == 0 || i > 0 && x > last)
		counted = counted && x == float64(i+1)
		last = x
	}
	return dated || timed || counted
}

// withoutLabels drops the columns that name the paths. They come first, except
// that pandas stores an index last in Parquet and Arrow.
func (h *head) withoutLabels(columns []int) []int {
	words := func(col int) bool { return h.count(col, isWord) == len(h.rows) }
	for len(columns) > 2 && (words(columns[0]) || h.numbersPaths(columns[0], columns[1])) {
		columns = columns[1:]
	}
	for n := len(columns); h.table.Typed && n > 2; n-- {
		last, before := h.table.Columns[columns[n-1]], h.table.Columns[columns[n-2]]
		if !words(columns[n-1]) && (last.Type != column.Int || before.Type != column.Float || hasDigit(last.Name)) {
			break
		}
		columns = columns[:n-1]
	}
	return columns
}

// numbersPaths reports a column of different whole numbers, before one in which
// most rows have the same starting price.
func (h *head) numbersPaths(col, next int) bool {
	whole := h.count(col, func(text string) bool { x, ok := value(text); return ok && x == math.Trunc(x) })
	return whole == len(h.rows) && h.mostAlike(col) == 1 &&
		(2*h.mostAlike(next) > len(h.rows) || h.names[col] == "" && h.names[next] != "")
}

// level reports whether the first row has one value in all these columns, and the second has not.
func (h *head) level(columns []int) bool {
	differs := func(cells []string) bool {
		first, _ := value(cells[columns[0]])
		return slices.ContainsFunc(columns, func(col int) bool { x, _ := value(cells[col]); return x != first })
	}
	return !differs(h.rows[0]) && differs(h.rows[1]) && h.rows[0][columns[0]] != h.rows[1][columns[0]]
}

func hasDigit(name string) bool { return strings.ContainsAny(name, "0123456789") }

// checkNames refuses a header that shows the columns not to be dates in order.
func (h *head) checkNames(columns []int) error {
	for i := 1; i < len(columns); i++ {
		before, name := h.names[columns[i-1]], h.names[columns[i]]
		if comesAfter(before, name) {
			return fmt.Errorf("column %s stands before %s: put the dates in order", column.Quote(before), column.Quote(name))
		}
		if i > 1 && name != "" && !hasDigit(name) && hasDigit(before) && hasDigit(h.names[columns[i-2]]) {
			return fmt.Errorf("column %s is not numbered like the dates before it: remove it, or number it too", column.Quote(name))
		}
	}
	return nil
}

// comesAfter reports whether two names are numbers, or one word with numbers, in falling order.
func comesAfter(a, b string) bool {
	if x, y := numberedName.Compiled().FindStringSubmatch(a), numberedName.Compiled().FindStringSubmatch(b); x != nil && y != nil && x[1] == y[1] &&
		!strings.HasSuffix(x[1], "-") {
		a, b = x[2], y[2]
	}
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return errA == nil && errB == nil && x > y
}
