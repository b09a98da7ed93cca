package sheet

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"strings"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// IsSpreadsheetML reports whether the start of a text is that of Excel 2003's XML format.
func IsSpreadsheetML(head []byte) bool {
	return bytes.Contains(head, []byte("urn:schemas-microsoft-com:office:spreadsheet")) &&
		(bytes.Contains(head, []byte("<Workbook")) || bytes.Contains(head, []byte(":Workbook")))
}

// OpenSpreadsheetML reads a workbook in Excel 2003's XML format, from UTF-8.
func OpenSpreadsheetML(ctx context.Context, text []byte) (*Book, error) {
	w := newWalker(ctx, bytes.NewReader(text))
	// Vendors print these files from templates, with bare ampersands and HTML's entities.
	w.decoder.Strict, w.decoder.Entity = false, xml.HTMLEntity
	b, formats, size := &Book{}, map[string]format{}, 0
	var style string
	for e := range w.inside {
		switch e.name {
		case "Date1904":
			b.From1904 = true
		case "Style":
			style = e.attr("ID")
			formats[style] = formats[e.attr("Parent")]
		case "NumberFormat":
			formats[style] = namedFormat(e.attr("Format"))
		case "Worksheet":
			g := b.addRead(ctx, e.attr("Name"), &size)
			b.Sheets[len(b.Sheets)-1].Hidden = readWorksheet(w, g, formats)
			w.err = cmp.Or(w.err, g.err)
		}
	}
	return b, w.err
}

func namedFormat(code string) format {
	switch {
	case code == "Percent":
		return percentFormat
	case strings.HasSuffix(code, " Date"), strings.HasSuffix(code, " Time"):
		return dateFormat
	case !strings.ContainsAny(code, "%/-:") && !strings.Contains(code, "yy"): // Fixed, Currency, Scientific
		return plainFormat
	}
	return formatOf(0, code)
}

func readWorksheet(w *walker, g *grid, formats map[string]format) (hidden bool) {
	nextRow, row, nextCol := 0, 0, 0
	for e := range w.inside {
		switch e.name {
		case "Row":
			row, nextCol = e.number("Index", nextRow+1)-1, 0
			nextRow = row + 1 + e.number("Span", 0)
		case "Cell":
			col := e.number("Index", nextCol+1) - 1
			nextCol = col + 1 + e.number("MergeAcross", 0)
			readData(w, e, g, row, col, formats[e.attr("StyleID")])
		case "Visible":
			hidden = strings.Contains(w.text(), "Hidden")
		}
		if g.err != nil {
			break
		}
	}
	return hidden
}

func readData(w *walker, c element, g *grid, row, col int, f format) {
	var typ, value string
	for e := range w.inside {
		switch e.name {
		case "Data":
			typ, value = e.attr("Type"), strings.TrimSpace(w.text())
		case "Comment":
			w.skip()
		}
	}
	switch {
	case value == "" && typ != "String" && c.attr("Formula") != "":
		g.text(row, col, column.NeverCalculated)
	case value == "":
	case typ == "Number":
		g.numberText(row, col, value, f)
	case typ == "DateTime":
		g.text(row, col, isoText(value))
	case typ == "Boolean":
		g.truth(row, col, value == "1" || strings.EqualFold(value, "true"))
	default:
		g.text(row, col, value)
	}
}
