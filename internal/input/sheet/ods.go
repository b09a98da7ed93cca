package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
)

// IsODS reports whether a zip archive is an OpenDocument file. Some writers leave out the mimetype.
func IsODS(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "mimetype" || partKey(f.Name) == "/content.xml" })
}

// OpenODS reads an OpenDocument spreadsheet.
func OpenODS(ctx context.Context, archive *zip.Reader) (*Book, error) {
	p, err := openParts(ctx, archive)
	if err != nil {
		return nil, err
	}
	var encrypted bool
	err = p.readOptional("/meta-inf/manifest.xml", func(w *walker) {
		for e := range w.inside {
			encrypted = encrypted || e.name == "encryption-data"
		}
	})
	if err != nil || encrypted {
		return nil, cmp.Or(err, errPassword)
	}
	if err := checkContent(p); err != nil {
		return nil, err
	}
	b := &Book{}
	if err := p.read("/content.xml", func(w *walker) { readContent(ctx, w, b) }); err != nil {
		return nil, err
	}
	if len(b.Sheets) == 0 {
		return nil, errors.New("it is an OpenDocument file without a table: save the table as .xlsx or CSV")
	}
	return b, nil
}

func readContent(ctx context.Context, w *walker, b *Book) {
	var style string
	hidden, size := map[string]bool{}, 0
	for e := range w.inside {
		switch e.name {
		case "style":
			style = e.attr("name")
		case "table-properties":
			hidden[style] = e.attr("display") == "false"
		case "null-date":
			b.From1904 = strings.HasPrefix(e.attr("date-value"), "1904")
		case "table":
			g := b.addRead(ctx, e.attr("name"), &size)
			b.Sheets[len(b.Sheets)-1].Hidden = hidden[e.attr("style-name")]
			readTable(w, g)
			w.err = cmp.Or(w.err, g.err)
		}
	}
}

// readTable knows that like rows and like cells are written once, with a count.
func readTable(w *walker, g *grid) {
	row := 0
	for e := range w.inside {
		switch e.name {
		case "table-row":
			rows := e.number("number-rows-repeated", 1)
			readRow(w, g, row, rows)
			row += rows
		case "shapes":
			w.skip()
		}
		if g.err != nil {
			return
		}
	}
}

// readRow stores nothing until it knows that all the repeats of the row will fit.
func readRow(w *walker, g *grid, first, rows int) {
	type run struct {
		from, to int
		store    func(row, col int)
	}
	var runs []run
	col := 0
	for e := range w.inside {
		if e.name != "table-cell" && e.name != "covered-table-cell" {
			continue
		}
		end := col + e.number("number-columns-repeated", 1)
		store := odsCell(w, e, g)
		if store != nil && end > col {
			g.expect(rows, end)
			if g.err != nil {
				return
			}
			runs = append(runs, run{col, end, store})
		}
		col = end
	}
	for row := first; runs != nil && row < first+rows && g.err == nil; row++ {
		for _, r := range runs {
			for col := r.from; col < r.to; col++ {
				r.store(row, col)
			}
		}
	}
}

// showsHundredfold tells a percentage that Gnumeric has typed as a float from a number
// after which a format merely prints a percent sign.
func showsHundredfold(value, shown string) bool {
	if !strings.Contains(shown, "%") {
		return false
	}
	stored, err := strconv.ParseFloat(value, 64)
	n, ok := cell.ParseNumber(cell.Trim([]byte(shown)))
	if n.Mark == cell.Either && math.Abs(n.IfComma) < math.Abs(n.Value) {
		n.Value = n.IfComma
	}
	return err == nil && ok && math.Abs(n.Value-100*stored) < math.Abs(n.Value-stored)
}

// showsError reports a formula that failed. Writers store 0 or an empty text for it, and
// LibreOffice adds a second value-type of its own.
func showsError(c element, shown string) bool {
	if slices.ContainsFunc(c.attrs, func(a xml.Attr) bool { return a.Name.Local == "value-type" && a.Value == "error" }) {
		return true
	}
	text := cell.Trim([]byte(shown))
	computed := c.attr("formula") != "" || c.attr("value-type") != "string"
	return computed && (cell.SheetError(text) || bytes.HasPrefix(text, []byte("#")) && cell.Missing(text))
}

// odsCell reads a cell and returns the way to store it, or nil if it is empty.
func odsCell(w *walker, c element, g *grid) func(row, col int) {
	var lines []string
	for e := range w.inside {
		if e.name == "p" {
			lines = append(lines, w.text())
		} else {
			w.skip() // a comment or a drawing
		}
	}
	text, f := strings.Join(lines, "\n"), plainFormat
	switch typ := c.attr("value-type"); {
	case showsError(c, text):
		text = "#N/A"
	case c.attr("value") != "":
		if typ == "percentage" || showsHundredfold(c.attr("value"), text) {
			f = percentFormat
		}
		return func(row, col int) { g.numberText(row, col, c.attr("value"), f) }
	case typ == "date":
		text = isoText(c.attr("date-value"))
	case typ == "time":
		if d, err := time.ParseDuration(strings.ToLower(strings.TrimPrefix(c.attr("time-value"), "PT"))); err == nil && 0 <= d && d.Hours() < 24 {
			text = clockText(d.Hours() / 24)
		}
	case typ == "boolean":
		text = strings.ToUpper(c.attr("boolean-value"))
	case typ == "" && lines == nil && c.attr("formula") != "":
		text = column.NeverCalculated
	}
	if text == "" {
		return nil
	}
	return func(row, col int) { g.text(row, col, text) }
}
