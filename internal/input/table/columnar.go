package table

import (
	"io"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/arrowio"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/header"
)

func (t *Table) openParquet(r *io.SectionReader) error {
	p, err := arrowio.OpenParquet(r, r.Size())
	if err != nil {
		return err
	}
	t.RowsHint = p.Rows
	t.setColumnar(p.Fields, p.Scan)
	return nil
}

func (t *Table) openArrow(r *io.SectionReader) error {
	a, err := arrowio.OpenArrow(r, r.Size())
	if err != nil {
		return err
	}
	t.RowsHint = a.Rows
	t.setColumnar(a.Fields, func(columns []int, visit arrowio.Visit) error {
		err := a.Scan(columns, visit)
		if a.Unterminated() {
			t.Warn("the Arrow stream has no end marker, so it may have been cut short")
		}
		return err
	})
	return nil
}

func (t *Table) setColumnar(fields []column.Field, scan func([]int, arrowio.Visit) error) {
	t.Typed, t.pointByUse = true, true
	for _, f := range fields {
		t.Columns = append(t.Columns, Column{Field: f, Levels: header.Levels(levelsOf(f.Name)...)})
	}
	t.scan = func(columns []int, visit func(*Batch) error) error {
		rows, shapes := make([]int32, column.BatchRows), make([]Shape, column.BatchRows)
		var row int32
		return scan(columns, func(n int, vectors []column.Vector) error {
			for i := range n {
				row++
				rows[i] = row
			}
			return visit(&Batch{vectors, rows[:n], shapes[:n]})
		})
	}
}

// levelsOf splits the name that pandas gives a column of a MultiIndex: ('Close', 'QQQ').
func levelsOf(name string) (levels []string) {
	if !strings.HasPrefix(name, "('") || !strings.HasSuffix(name, ")") {
		return []string{name}
	}
	for part := range strings.SplitSeq(name[1:len(name)-1], ",") {
		if header.Parse(part).Key() != "" {
			levels = append(levels, strings.Trim(part, " '"))
		}
	}
	return levels
}
