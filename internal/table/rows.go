package table

import (
	"bytes"
	"errors"
	"slices"

	"github.com/hedgelab/hedgelab/internal/cell"
	"github.com/hedgelab/hedgelab/internal/column"
)

func blank(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(c []byte) bool { return len(cell.Trim(c)) > 0 })
}

// setRows serves a table from rows of text: a delimited file or a sheet.
func (t *Table) setRows(l *layout, source func(rowVisitor) error) {
	t.Columns, t.Preamble = l.columns, l.preamble
	t.scan = func(columns []int, visit func(*Batch) error) error {
		b := &Batch{Vectors: make([]column.Vector, len(columns))}
		flush := func() error {
			err := visit(b)
			b.Rows, b.Shapes = b.Rows[:0], b.Shapes[:0]
			for i := range b.Vectors {
				b.Vectors[i].Reset()
			}
			return err
		}
		// A batch keeps its text alive, so wide rows make for short batches.
		capacity := max(16, min(column.BatchRows, 1<<18/len(l.columns)))
		var shape Shape
		err := source(func(row int, cells [][]byte) error {
			if row < l.firstRow {
				return nil
			}
			if blank(cells) {
				shape = AfterBlank
				return nil
			}
			for i, c := range columns {
				var text []byte
				if c < len(cells) {
					text = cells[c]
				}
				b.Vectors[i].Texts = append(b.Vectors[i].Texts, text)
			}
			b.Rows, b.Shapes, shape = append(b.Rows, int32(row)), append(b.Shapes, shape|l.shapeOf(cells)), 0
			if len(b.Rows) == capacity {
				return flush()
			}
			return nil
		})
		if len(b.Rows) > 0 && !errors.Is(err, errStop) {
			// The rows before a fault come first: they may have one of their own.
			if early := flush(); early != nil {
				return early
			}
		}
		return err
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
	if len(l.header) == 0 || len(cells) < len(l.header) {
		return shape
	}
	for i, name := range l.header {
		if string(cell.Trim(cells[i])) != name {
			return shape
		}
	}
	return shape | Repeat
}
