package sheet

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// Parsing a workbook up to the limit takes half a minute and gigabytes, so these
// tell beforehand where it would be passed.

// expect fails if some more rows of a width will not fit.
func (g *grid) expect(rows, width int) {
	switch {
	case g.err != nil:
	case width > column.MaxColumns:
		g.err = column.ErrTooManyColumns
	case *g.size+rows*width > maxCells:
		g.err = errTooManyCells
	}
}

// statedCells returns the count of filled cells that an OpenDocument file gives for itself, or 0.
func statedCells(p parts) (cells int) {
	// The file can be read without this part, so a fault in it does not matter.
	_ = p.readOptional("/meta.xml", func(w *walker) {
		for e := range w.inside {
			if e.name == "document-statistic" {
				cells = e.number("cell-count", 0)
			}
		}
	})
	return cells
}

// checkContent refuses an OpenDocument file that has too many cells, by its own count or else by ours.
func checkContent(p parts) error {
	// A smaller part is parsed within a second.
	const worthCounting = 8 << 20
	stated, part := statedCells(p), p.byName["/content.xml"]
	if stated > maxCells {
		return errTooManyCells
	}
	if stated > 0 || part == nil || part.UncompressedSize64 < worthCounting {
		return nil
	}
	r, err := part.Open()
	if err != nil {
		return column.Damaged(err)
	}
	defer r.Close()
	return checkRepeatedValues(p.ctx, r, maxCells)
}

// checkRepeatedValues counts the cells whose tags have a value, as often as they and their rows are repeated.
func checkRepeatedValues(ctx context.Context, r io.Reader, limit int) error {
	tags := bufio.NewReaderSize(r, 1<<18)
	for cells, rows := 0, 1; cells <= limit; {
		tag, err := tags.ReadSlice('>')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil //nolint:nilerr // it has ended, or parsing will name the damage
		}
		_, tag, _ = bytes.Cut(tag, []byte("<"))
		switch name, _, _ := bytes.Cut(tag, []byte(" ")); {
		case bytes.HasSuffix(bytes.TrimSuffix(name, []byte(">")), []byte("table-row")):
			if err := ctx.Err(); err != nil {
				return err
			}
			rows = repeats(tag, `number-rows-repeated="`)
		case bytes.HasSuffix(name, []byte("table-cell")) && bytes.Contains(tag, []byte(`value="`)) && !bytes.Contains(tag, []byte(`value=""`)):
			cells += rows * repeats(tag, `number-columns-repeated="`)
		}
	}
	return errTooManyCells
}

// repeats reads the count that follows an attribute's opening, and keeps it small enough to multiply.
func repeats(tag []byte, opening string) int {
	_, rest, found := bytes.Cut(tag, []byte(opening))
	if !found {
		return 1
	}
	digits, _, _ := bytes.Cut(rest, []byte(`"`))
	count, _ := strconv.Atoi(string(digits))
	return min(max(count, 0), maxCells+1)
}

// checkSize refuses a sheet of an xlsx workbook that has too many cells. Writers overstate a sheet's
// range, up to the whole of it, so that counts only if the part is large enough to fill it.
func (x *xlsx) checkSize(name string) error {
	const leastCellBytes = len("<c><v>1</v></c>")
	part := x.byName[name]
	if part == nil || part.UncompressedSize64 <= uint64(maxCells*leastCellBytes) {
		return nil
	}
	var stated int
	err := x.read(name, func(w *walker) { stated = rangeSize(w) })
	if err != nil {
		return err
	}
	if stated > maxCells && part.UncompressedSize64/uint64(leastCellBytes) >= uint64(stated) {
		return errTooManyCells
	}
	r, err := part.Open()
	if err != nil {
		return column.Damaged(err)
	}
	defer r.Close()
	return checkValues(x.ctx, r, maxCells)
}

// rangeSize returns the cells in the range that a sheet states at its top, such as A1:T500, or 0.
func rangeSize(w *walker) int {
	for e := range w.inside {
		switch e.name {
		case "dimension":
			_, corner, _ := strings.Cut(e.attr("ref"), ":")
			row, col := address(corner, 0, 0)
			return (row + 1) * (col + 1)
		case "sheetData":
			return 0
		}
	}
	return 0
}

// checkValues counts a sheet's values by their tags, which is many times faster than parsing it.
// Each has one that opens and one that closes, with or without a prefix.
func checkValues(ctx context.Context, r io.Reader, limit int) error {
	chunk := make([]byte, 1<<18)
	for tags := 0; tags/2 <= limit; {
		n, err := io.ReadFull(r, chunk)
		tags += bytes.Count(chunk[:n], []byte("v>")) + bytes.Count(chunk[:n], []byte("is>"))
		if tags/2 <= limit && (err != nil || ctx.Err() != nil) {
			return ctx.Err() // parsing will name any damage
		}
	}
	return errTooManyCells
}

// checkPage counts the cells of a web page by their tags.
func checkPage(text []byte) error {
	if len(text) > maxCells*len("<td>1") && bytes.Count(text, []byte("<td"))+bytes.Count(text, []byte("<TD")) > maxCells {
		return errTooManyCells
	}
	return nil
}
