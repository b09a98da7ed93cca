// Package book reads a table of option positions. Its rows are never merged,
// reordered or dropped.
package book

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/table"
	"github.com/hedgelab/hedgelab/option"
)

// MaxRows is the most positions in a book.
const MaxRows = 10_000

// The columns that every book has.
const (
	payoff = iota
	strike
	steps
	quantity
)

var required = [...]string{payoff: "payoff", strike: "strike", steps: "steps", quantity: "quantity"}

// File is a book and what else its table says.
type File struct {
	Source, SHA256 string
	Book           option.Book
	Rows           []int // each position's row in the file
	ExtraNames     []string
	Extra          [][]string // per position, the other cells as typed
	Warnings       []string
}

// Read reads a book from any source that a series can come from. Of the
// options, only Sheet, Where, Decimal and Stdin apply.
func Read(ctx context.Context, source string, opt datasets.Options) (*File, error) {
	for _, unused := range [][2]string{{"--column", opt.Column}, {"--date-column", opt.DateColumn}, {"--from", opt.From},
		{"--to", opt.To}, {"--kind", string(opt.Kind)}, {"--date-order", opt.DateOrder}} {
		if unused[1] != "" {
			return nil, fmt.Errorf("%s does not apply to a book", unused[0])
		}
	}
	mark, err := table.ParseDecimal(opt.Decimal)
	if err != nil {
		return nil, err
	}
	f, err := read(ctx, source, table.Options{Sheet: opt.Sheet, Stdin: opt.Stdin, HeaderScore: headerScore, Decimal: mark}, opt.Where)
	if errors.Is(err, table.ErrNoHeader) {
		err = errors.New("no header found: a book needs the columns payoff, strike, steps and quantity")
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), table.InSource(source, err))
	}
	return f, nil
}

type reader struct {
	File
	table   *table.Table
	filter  *table.Filter
	columns []int // the required ones, then the extra
	numbers [len(required)]*table.Numbers
	ragged  bool // some row is shorter than the header
}

func read(ctx context.Context, source string, access table.Options, where []string) (*File, error) {
	t, err := table.Open(ctx, source, access)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	r := &reader{File: File{Source: source}, table: t}
	if r.filter, err = t.Filter(where); err != nil {
		return nil, err
	}
	if err := r.findColumns(access.Decimal); err != nil {
		return nil, err
	}
	if err := t.Scan(slices.Concat(r.filter.Columns, r.columns), r.batch); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.filter.Check(), r.numbers[strike].CheckScale(), r.numbers[quantity].CheckScale()); err != nil {
		return nil, err
	}
	if len(r.Book) == 0 {
		return nil, errors.New("the book has no positions")
	}
	r.checkExtras()
	r.dropMargins()
	r.Warnings = t.Warnings
	f := r.File
	f.SHA256, err = t.SHA256()
	return &f, err
}

func (r *reader) findColumns(mark cell.Convention) error {
	t := r.table
	text := false
	for i, name := range required {
		switch found := r.candidates(i); len(found) {
		case 0:
			return fmt.Errorf("no column %q among %s: a book needs payoff, strike, steps and quantity", name, t.Labels(t.Select(func(table.Column) bool { return true })))
		case 1:
			if isScaled(t.Columns[found[0]].Name) {
				return fmt.Errorf("column %s is in percent or thousands: give the %s as a plain number", t.Label(found[0]), name)
			}
			r.columns, r.numbers[i] = append(r.columns, found[0]), t.Numbers(found[0], mark)
			text = text || i != payoff && t.Columns[found[0]].Type == column.Text
		default:
			return fmt.Errorf("columns %s could each be the %s: keep one", t.Labels(found), name)
		}
	}
	if mark != cell.Any && !text {
		return errors.New("--decimal applies only to numbers stored as text, and this book has none")
	}
	for i, c := range t.Columns {
		switch {
		case slices.Contains(r.columns[:len(required)], i):
		case c.Type == column.Other:
			t.Warn("column %s cannot be shown as text and was left out", t.Label(i))
		default:
			r.columns, r.ExtraNames = append(r.columns, i), append(r.ExtraNames, t.Name(i))
		}
	}
	return nil
}

// dropMargins removes extra columns with no name and nothing in them, such as a sheet's empty column A.
func (r *reader) dropMargins() {
	for j, c := range slices.Backward(r.columns[len(required):]) {
		if r.table.Columns[c].Name != "" || slices.ContainsFunc(r.Extra, func(cells []string) bool { return cells[j] != "" }) {
			continue
		}
		r.ExtraNames = slices.Delete(r.ExtraNames, j, j+1)
		for i := range r.Extra {
			r.Extra[i] = slices.Delete(r.Extra[i], j, j+1)
		}
	}
}

func (r *reader) batch(b *table.Batch) error {
	cells := b.Vectors[len(r.filter.Columns):]
	for i, row := range b.Rows {
		switch shape := b.Shapes[i]; {
		case shape&table.Repeat != 0:
			r.table.Warn("a repeat of the header was left out: %s", r.table.Locate(row))
			continue
		case shape&table.Long != 0:
			return r.table.TooManyCells(row)
		case !r.filter.Keep(b.Vectors, i):
			continue
		case len(r.Book) == MaxRows:
			return errors.New("more than the limit of 10,000 positions: split the book, or select some with --where")
		}
		r.ragged = r.ragged || b.Shapes[i]&table.Short != 0
		position, err := r.position(cells, i, row)
		if err != nil {
			return err
		}
		extra := make([]string, len(r.ExtraNames))
		for j := range extra {
			extra[j] = string(cells[len(required)+j].Text(i))
		}
		r.Book, r.Rows, r.Extra = append(r.Book, position), append(r.Rows, int(row)), append(r.Extra, extra)
	}
	return nil
}

func (r *reader) position(cells []column.Vector, i int, row int32) (p option.Position, err error) {
	if p.Payoff, err = parsePayoff(string(cell.Trim(cells[payoff].Text(i)))); err != nil {
		return p, r.table.Fault(row, r.columns[payoff], "%w", err)
	}
	p.Steps = 1
	for _, c := range []int{strike, steps, quantity} {
		x, present, err := r.numbers[c].At(&cells[c], i, row)
		if err != nil {
			return p, err
		}
		switch text := column.Quote(cells[c].Text(i)); {
		case !present:
			err = fmt.Errorf("the %s is missing", required[c])
		case r.numbers[c].Percents > 0:
			err = fmt.Errorf("%s is a percentage: give the %s as a plain number", text, required[c])
		case c == strike:
			p.Strike = x
		case c == quantity:
			p.Quantity = x
		case x != math.Trunc(x) || x < 1 || x > option.MaxSteps:
			err = fmt.Errorf("%s must be a whole number from 1 to the limit of %d", text, option.MaxSteps)
		default:
			p.Steps = int(x)
		}
		// Checked after each cell, so that the error names the right column.
		if err = cmp.Or(err, p.Validate()); err != nil {
			return p, r.table.Fault(row, r.columns[c], "%w", err)
		}
	}
	return p, nil
}

// parsePayoff ignores case, and what stands between the words.
func parsePayoff(text string) (option.Payoff, error) {
	letters := strings.NewReplacer(" ", "", "-", "", "_", "", "\u00a0", "", "–", "")
	switch text {
	case "C", "c":
		return option.Call, nil
	case "P", "p":
		return option.Put, nil
	}
	var names []string
	for p := option.Call; p <= option.DigitalPut; p++ {
		if names = append(names, p.String()); strings.EqualFold(letters.Replace(text), letters.Replace(p.String())) && !strings.HasPrefix(text, "-") {
			return p, nil
		}
	}
	return 0, fmt.Errorf("unknown payoff %s: choose from %s", column.Quote(text), strings.Join(names, ", "))
}
