package table

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/input/cell"
)

func blank(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(c []byte) bool { return len(cell.Trim(c)) > 0 })
}

// textBatches spares each scan of each file in a folder the growing of its own.
var textBatches = sync.Pool{New: func() any { return new(Batch) }}

// textBatch returns an empty batch of some columns.
func textBatch(columns int) *Batch {
	b := textBatches.Get().(*Batch)
	b.Vectors, b.Rows, b.Shapes = reuse.Sized(b.Vectors, columns), b.Rows[:0], b.Shapes[:0]
	for i := range b.Vectors {
		b.Vectors[i].Reset()
	}
	return b
}

// setRows serves a table from rows of text: a delimited file or a sheet.
func (t *Table) setRows(l *layout, source func(visit rowVisitor, release func() error) error) {
	t.records = &records{source, l}
	t.Columns, t.Preamble = l.columns, l.preamble
	t.scan = func(columns []int, visit func(*Batch) error) error {
		b := textBatch(len(columns))
		defer textBatches.Put(b)
		flush := func() error {
			if len(b.Rows) == 0 {
				return nil
			}
			err := visit(b)
			b.Rows, b.Shapes = b.Rows[:0], b.Shapes[:0]
			for i := range b.Vectors {
				b.Vectors[i].Reset()
			}
			return err
		}
		var shape Shape
		var empty int32
		err := source(func(row int, cells [][]byte) error {
			if row < l.firstRow {
				return nil
			}
			if blank(cells) {
				shape = AfterBlank
				if len(cells) > 1 {
					empty = int32(row)
				}
				return nil
			}
			t.LastEmpty = empty
			for i, c := range columns {
				var text []byte
				if c < len(cells) {
					text = cells[c]
				}
				b.Vectors[i].Texts = append(b.Vectors[i].Texts, text)
			}
			b.Rows, b.Shapes, shape = append(b.Rows, int32(row)), append(b.Shapes, shape|l.shapeOf(cells)), 0
			if len(b.Rows) == column.BatchRows {
				return flush()
			}
			return nil
		}, flush)
		// The rows before a fault come first: they may have one of their own.
		return cmp.Or(flush(), err)
	}
}

func (l *layout) shapeOf(cells [][]byte) (shape Shape) {
	switch width := len(l.columns); {
	case l.ragged:
	case len(cells) < width:
		shape = Short
	case len(cells) > width && !blank(cells[width:]):
		shape = Long
	}
	if first := cells[0]; len(first) > 0 && first[0] == '#' && (len(first) == 1 || first[1] == ' ' || first[1] == '#' || len(cells) < len(l.columns)) && !bytes.HasPrefix(first, []byte("###")) {
		shape |= Comment
	}
	if len(cells) == 1 && string(cell.Trim(cells[0])) == codeFence {
		shape |= Comment
	}
	if len(l.header) == 0 || len(cells) < len(l.header) {
		return shape
	}
	for i, name := range l.header {
		// People name the column of dates in the first header only.
		if text := cell.Trim(cells[i]); string(text) != name && (i > 0 || len(text) > 0 || !l.namedInWords) {
			return shape
		}
	}
	return shape | Repeat
}

// Tally counts rows of one kind, and remembers the first.
type Tally struct {
	Count int
	First int32
}

// Add counts a row.
func (t *Tally) Add(row int32) {
	t.Count++
	if t.Count == 1 {
		t.First = row
	}
}
