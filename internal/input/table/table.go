// Package table opens any supported source as named columns that can be scanned
// in batches. It finds the format, encoding, delimiter and header; what the
// columns mean is left to its callers.
package table

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/header"
	"github.com/hedgelab/hedgelab/notice"
)

// sampleRows is how many rows are looked at to tell what a table holds.
const sampleRows = 1000

// Column is a field and what its header says.
type Column struct {
	column.Field
	Levels   []header.Name // one per header row; none without a header
	Currency string        // as a row of the header or a note in the file states it
	Fraction bool          // a spreadsheet shows the stored fractions as percentages

	aliases []header.Name // other words above it, by which it can be found
}

// Is reports whether any row of the header passes the test.
func (c Column) Is(test func(header.Name) bool) bool { return slices.ContainsFunc(c.Levels, test) }

// Rank returns the best rank of any row of the header.
func (c Column) Rank(rank func(header.Name) int) (best int) {
	for _, level := range c.Levels {
		best = max(best, rank(level))
	}
	return best
}

// Shape is a set of oddities in a row of text.
type Shape uint8

// Blank rows are never delivered.
const (
	AfterBlank Shape = 1 << iota
	Short            // fewer cells than the header
	Long             // something in a cell beyond the header
	Repeat           // the header again
	Comment          // starts with #, or is the fence below a table copied from a page
)

// Batch is some rows of the columns asked for. It is valid only during the visit.
type Batch struct {
	Vectors []column.Vector
	Rows    []int32 // for Locate: lines of a text file, else counted from 1
	Shapes  []Shape
}

// Table is an open source. It can be scanned many times, also from within a scan.
type Table struct {
	Columns  []Column
	Preamble []string    // the lines above the header
	Notices  notice.List // warnings
	Typed    bool        // Parquet or Arrow, where every row is data
	From1904 bool        // the workbook counts its days from 1904
	RowsHint int         // a cheap estimate, or 0
	// LastEmpty is the last row such as ",,," that stands above a filled one, as the last scan found it.
	LastEmpty int32

	scan               func(columns []int, visit func(*Batch) error) error
	locate             func(row int) string
	records            *records                // nil if Typed
	stored             func(row, col int) bool // whether a spreadsheet holds a number there, and not text
	pointByUse         bool                    // the format is one in which 1.234 is all but always a decimal
	streamed           bool                    // each scan reads the source's bytes from first to last
	semicolons         bool                    // they part the cells, as where a comma is the decimal mark
	decimal, dateOrder cell.Convention         // as the user gave them
	ctx                context.Context
	samples            map[int][]string
	sampled            int
	marks, orders      survey // of decimal marks, and of day and month
	hash               func() (string, error)
	closers            []func()
	bytesPass          *atomic.Pointer[stage.Stage] // the pass that is measured in bytes, if any; sections share it
}

// errStop ends a scan early.
var errStop = errors.New("stop")

// Close releases the source.
func (t *Table) Close() {
	for _, release := range slices.Backward(t.closers) {
		release()
	}
}

// SHA256 returns the digest of the source, in hexadecimal.
func (t *Table) SHA256() (string, error) { return t.hash() }

// Context is the one that the table was opened with, for work on what it has given.
func (t *Table) Context() context.Context { return t.ctx }

// Scan visits the rows below the header in file order.
func (t *Table) Scan(columns []int, visit func(*Batch) error) error {
	for _, c := range columns {
		if t.Columns[c].Type == column.Other {
			return fmt.Errorf("column %s has a type that cannot be read (such as a list, a boolean or a pandas period): save it as numbers, dates or text", t.Label(c))
		}
	}
	pass, end := t.beginPass(t.streamed)
	defer end()
	err := t.scan(columns, func(b *Batch) error {
		if err := t.ctx.Err(); err != nil {
			return err
		}
		if !t.streamed && t.RowsHint > 0 {
			pass.Advance(float64(len(b.Rows)) / float64(t.RowsHint))
		}
		return visit(b)
	})
	if errors.Is(err, errStop) {
		return nil
	}
	return err
}

// Name returns a column's name, or its number if it has none.
func (t *Table) Name(col int) string {
	if name := t.Columns[col].Name; name != "" {
		return name
	}
	return strconv.Itoa(col + 1)
}

// Label names a column for a message, with its number if the name is not enough.
func (t *Table) Label(col int) string {
	name := t.Columns[col].Name
	if name == "" {
		return t.Name(col)
	}
	for i, c := range t.Columns {
		if i != col && c.Name == name {
			return fmt.Sprintf("%d (%s)", col+1, column.Quote(name))
		}
	}
	return column.Quote(name)
}

// Labels names columns for a message.
func (t *Table) Labels(columns []int) string { return List(columns, t.Label) }

// List joins the first few items for a message.
func List[T any](items []T, show func(T) string) string {
	const most = 12
	var shown []string
	for _, item := range items[:min(most, len(items))] {
		shown = append(shown, show(item))
	}
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(items)-most)
	}
	return strings.Join(shown, ", ")
}

// Select returns the indices of the columns that pass the test.
func (t *Table) Select(test func(Column) bool) (columns []int) {
	for i, c := range t.Columns {
		if test(c) {
			columns = append(columns, i)
		}
	}
	return columns
}

// LoadSamples reads the first rows of columns, in one scan, for Sample to return.
func (t *Table) LoadSamples(columns []int) error {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c int) bool { _, ok := t.samples[c]; return ok })
	if len(columns) == 0 {
		return nil
	}
	cells := make([][]string, len(columns))
	rows := 0
	err := t.Scan(columns, func(b *Batch) error {
		for i, shape := range b.Shapes {
			if shape&Repeat != 0 && rows > 1 { // what follows may be another table
				rows = sampleRows
				return errStop
			}
			if shape&(Repeat|Comment) != 0 {
				continue
			}
			for j := range columns {
				if text := cell.Trim(b.Vectors[j].Text(i)); !cell.Missing(text) {
					cells[j] = append(cells[j], string(text))
				}
			}
			rows++
			if rows == sampleRows {
				return errStop
			}
		}
		return nil
	})
	for j, c := range columns {
		t.samples[c] = cells[j]
	}
	t.sampled = rows
	return err
}

// Sample returns the cells that are not missing among a column's first rows,
// and whether those rows are the whole table.
func (t *Table) Sample(col int) (cells []string, complete bool) {
	return t.samples[col], t.sampled < sampleRows
}
