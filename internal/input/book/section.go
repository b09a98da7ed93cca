package book

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// section is one table of positions. It is held whole, because what a cell means
// can depend on the rest of its column.
type section struct {
	table.Section
	*reader
	rows     []row
	meanings []meaning    // of each column
	columns  [roles][]int // best first
	numbers  map[int]*table.Numbers
	dates    *table.Dates
	units    map[int]float64 // of the plain numbers in a column of rates
	known    map[string]traits

	signed  bool    // some quantity is negative
	heading string  // the last line of text
	group   string  // the ticker that heads the rows, in a grouped table
	sum     float64 // of the quantities so far, as typed
	summary bool    // some row was marked as a summary of lots

	ownSigns, sized *bool // worked out when first needed
}

type row struct {
	*section
	number int32
	shape  table.Shape
	cells  []string // as typed

	describes bool // it has the company's name for the ticker above it
}

func readable(c table.Column) bool { return c.Type != column.Other }

func (s *section) load(filter *table.Filter) error {
	s.numbers, s.units, s.known = map[int]*table.Numbers{}, map[int]float64{}, map[string]traits{}
	wanted := s.Select(readable)
	return s.Scan(slices.Concat(filter.Columns, wanted), func(b *table.Batch) error {
		for i, number := range b.Rows {
			if b.Shapes[i]&(table.Repeat|table.Long) == 0 && !filter.Keep(b.Vectors, i) {
				continue
			}
			if len(s.rows) == s.maxRows() {
				return s.tooMany
			}
			r := row{section: s, number: number, shape: b.Shapes[i], cells: make([]string, len(s.Columns))}
			for j, c := range wanted {
				r.cells[c] = string(b.Vectors[len(filter.Columns)+j].Text(i))
			}
			s.rows = append(s.rows, r)
		}
		return nil
	})
}

func (s *section) readRows() error {
	if err := s.findColumns(); err != nil {
		return err
	}
	if err := s.checkColumns(); err != nil {
		return err
	}
	s.heading = s.Title
	s.signed = slices.ContainsFunc(s.rows, func(r row) bool {
		n, ok := cell.ParseNumber([]byte(r.first(quantity)))
		return ok && n.Value < 0
	})
	for i := range s.rows {
		if err := s.readRow(i); err != nil {
			return err
		}
	}
	for c := range s.Columns {
		if numbers := s.numbers[c]; numbers != nil && (c == s.best(quantity) || c == s.best(strike)) {
			if err := numbers.CheckScale(); err != nil {
				return err
			}
		}
	}
	s.checkSpill()
	return nil
}

func (s *section) checkColumns() error {
	if !s.has(quantity) && (!s.has(long) || !s.has(short)) {
		return s.lacking(s.Table)
	}
	stored := func(r role) bool { return !s.has(r) || s.Columns[s.best(r)].Type != column.Text }
	if s.decimal != cell.Any && stored(quantity) && stored(strike) && stored(steps) && stored(price) && stored(vol) {
		return errors.New("--decimal applies only to numbers stored as text, and this table has none")
	}
	if s.dateOrder != cell.Any && stored(expiry) && s.Row == 0 {
		return errors.New("--date-order applies only to expiry dates stored as text, and this table has none")
	}
	for c, col := range s.Columns {
		if !readable(col) {
			if meaningOf(col.Name).role != label {
				return errors.New("column " + s.Label(c) + " has a type that cannot be read, such as a list: save it as numbers, dates or text")
			}
			s.warnings = append(s.warnings, "column "+s.Label(c)+" cannot be shown as text and was left out")
		}
	}
	return nil
}

func (s *section) readRow(i int) error {
	r := &s.rows[i]
	if r.shape&table.Repeat != 0 {
		r.leave(repeatedHeader)
		return nil
	}
	h := &holding{row: r}
	fault := h.findName()
	if s.grouped() && fault == nil && h.headsGroup(s.rows[i+1:]) {
		return nil
	}
	if reason := h.noPosition(s.rows[i+1:]); reason != "" && fault == nil {
		r.leave(reason)
		return nil
	}
	if r.shape&table.Long != 0 {
		return s.TooManyCells(r.number)
	}
	if fault == nil && !s.wants(h.underlying) {
		return nil
	}
	if err := h.findQuantity(); err != nil {
		return err
	}
	if h.quantity == 0 && !s.keepsZero {
		r.leave(zeroQuantity)
		return nil
	}
	if s.count == s.limit {
		return s.tooMany
	}
	if fault == nil {
		fault = h.complete()
	}
	if fault != nil && h.quantity == 0 {
		r.leave(zeroQuantity)
		return nil
	}
	s.count++
	return fault
}

// checkSpill warns where the column after the quantity looks like the rest of a number cut at its comma.
func (s *section) checkSpill() {
	c := s.best(quantity) + 1
	if s.Typed || c == 0 || c == len(s.Columns) {
		return
	}
	ragged := s.meanings[c].role == label && slices.ContainsFunc(s.rows, func(r row) bool { return r.shape&table.Short != 0 && r.counted() })
	for _, r := range s.rows {
		if _, err := strconv.Atoi(r.text(c)); err == nil && (ragged || r.text(c) == "000") {
			s.doubt("%s, column %s may hold the end of a number such as 1,000 or 99,5: put quotes around it", s.Locate(r.number), s.Label(c))
		}
	}
}

func (s *section) has(r role) bool { return len(s.columns[r]) > 0 }

// best returns the column that plays a role best, or -1.
func (s *section) best(r role) int {
	if !s.has(r) {
		return -1
	}
	return s.columns[r][0]
}

func (s *section) traits(text string) traits {
	t, ok := s.known[text]
	if !ok {
		t = traitsOf(text)
		s.known[text] = t
	}
	return t
}

// text returns a trimmed cell, or nothing if it is missing or c is -1.
func (r *row) text(c int) string {
	if c < 0 {
		return ""
	}
	text := cell.Trim([]byte(r.cells[c]))
	// Some spellings of a missing value are tickers.
	isName := r.meanings != nil && (r.meanings[c].role == symbol || r.meanings[c].role == underlying)
	if cell.Missing(text) && (!isName || !among("NAN NAT ND NIL", string(text))) {
		return ""
	}
	return string(text)
}

// first returns the cell of the best column for a role.
func (r *row) first(of role) string { return r.text(r.best(of)) }

// filled returns the best column for a role whose cell is not missing, or -1.
func (r *row) filled(of role) int {
	for _, c := range r.columns[of] {
		if r.text(c) != "" {
			return c
		}
	}
	return -1
}

// sparse reports a row with a single cell.
func (r *row) sparse() bool {
	n := 0
	for c := range r.cells {
		if r.text(c) != "" {
			n++
		}
	}
	return n <= 1
}

// fault is an error about a cell, or about the row if c is -1.
func (r *row) fault(c int, format string, args ...any) error {
	if c < 0 {
		return fmt.Errorf("%s: %w", r.Locate(r.number), fmt.Errorf(format, args...))
	}
	return r.Fault(r.number, c, format, args...)
}

func (r *row) quoted(c int) string { return column.Quote(r.text(c)) }

func (r *row) leave(reason string) {
	r.leftOut = append(r.leftOut, LeftOut{int(r.number), reason, excerpt(r.cells)})
}

// excerpt joins the first cells that say anything.
func excerpt(cells []string) string {
	const most, longest = 3, 60
	var shown []string
	for _, text := range cells {
		if text = strings.Join(strings.Fields(text), " "); !cell.Missing([]byte(text)) && len(shown) < most {
			shown = append(shown, text)
		}
	}
	runes := []rune(strings.Join(shown, ", "))
	if len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return string(runes)
}
