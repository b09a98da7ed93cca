package table

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
)

// A date in a sheet is a number with a date format. The library's row reader
// gives a cell raw or formatted, never its style, and formatting rounds. So each
// format is replaced with a marker, and a second reader runs beside the raw one.
const (
	dateMarker    = "=date="
	clockMarker   = "=clock="
	percentMarker = "=percent="
	// markedRows bounds the second reader; below them a column keeps its format.
	markedRows = 2000
	maxCells   = 20_000_000
)

type workbook struct {
	ctx      context.Context
	file     *excelize.File
	date1904 bool
}

func newWorkbook(ctx context.Context, f *excelize.File) (*workbook, error) {
	props, err := f.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	w := &workbook{ctx, f, props.Date1904 != nil && *props.Date1904}
	if f.Styles == nil || f.Styles.CellXfs == nil {
		return w, nil
	}
	codes := map[int]string{}
	if f.Styles.NumFmts != nil {
		for _, format := range f.Styles.NumFmts.NumFmt {
			codes[format.NumFmtID] = format.FormatCode
		}
	}
	styles := len(f.Styles.CellXfs.Xf)
	markers := map[string]*int{}
	for _, marker := range []string{dateMarker, clockMarker, percentMarker} {
		code := strings.Repeat(`"`+marker+`";`, 3) + "@"
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
		if err != nil {
			return nil, err
		}
		markers[marker] = f.Styles.CellXfs.Xf[style].NumFmtID
	}
	for i, style := range f.Styles.CellXfs.Xf[:styles] {
		if id := style.NumFmtID; id != nil {
			f.Styles.CellXfs.Xf[i].NumFmtID = markers[markerFor(*id, codes[*id])]
		}
	}
	return w, nil
}

// markerFor classifies a number format by its code or, if built in, its id (ECMA-376, 18.8.30).
func markerFor(id int, code string) string {
	switch code = formatLetters(code); {
	case code == "general":
	case strings.ContainsAny(code, "dy"), strings.Contains(code, "mmm"):
		return dateMarker
	case strings.ContainsAny(code, "hs"):
		return clockMarker
	case strings.Contains(code, "%"):
		return percentMarker
	case code != "":
	case id == 9 || id == 10:
		return percentMarker
	case 18 <= id && id <= 21, 32 <= id && id <= 33, 45 <= id && id <= 47:
		return clockMarker
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return dateMarker
	}
	return ""
}

// formatLetters drops the literal text, colours and locales from a format code.
func formatLetters(code string) string {
	var b strings.Builder
	var closer rune
	skip := false
	for _, r := range strings.ToLower(code) {
		switch {
		case skip:
			skip = false
		case closer != 0:
			if r == closer {
				closer = 0
			}
		case r == '"':
			closer = '"'
		case r == '[':
			closer = ']'
		case r == '\\' || r == '_' || r == '*':
			skip = true
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// sheet is the cells as text, with dates in ISO 8601.
type sheet struct {
	rows    [][]string // row n is rows[n-1]
	formats map[int]string
}

// read returns a sheet up to the given number of rows that are not empty.
func (w *workbook) read(name string, limit int) (*sheet, error) {
	raw, err := w.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	defer raw.Close()
	marked, err := w.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	defer marked.Close()
	s := &sheet{formats: map[int]string{}}
	for filled, size := 0, 0; filled < limit && raw.Next(); {
		cells, err := raw.Columns(excelize.Options{RawCellValue: true})
		var markers []string
		if err == nil && filled < markedRows && marked.Next() {
			markers, err = marked.Columns()
		}
		if err != nil {
			return nil, damaged(err)
		}
		if size += len(cells); size > maxCells {
			return nil, errors.New("more than the limit of 20,000,000 cells in a sheet: save it as CSV")
		}
		if err := w.ctx.Err(); err != nil {
			return nil, err
		}
		w.convert(cells, markers, s.formats)
		s.rows, filled = append(s.rows, cells), filled+min(1, len(cells))
	}
	if err := raw.Error(); err != nil {
		return nil, damaged(err)
	}
	return s, nil
}

func (w *workbook) convert(cells, markers []string, formats map[int]string) {
	for i, text := range cells {
		serial, err := strconv.ParseFloat(text, 64)
		if err != nil {
			continue
		}
		if i < len(markers) {
			formats[i] = markers[i]
		}
		switch format := formats[i]; format {
		case "TRUE", "FALSE":
			cells[i] = format
		case dateMarker, clockMarker:
			stamp, ok := cell.FromSerial(serial, w.date1904)
			if serial < 1 && serial >= 0 {
				cells[i] = column.StampOf(int64(serial*column.Day*1000+0.5), 1000).Time().Format("15:04:05.999")
			} else if ok {
				cells[i] = stamp.String()
			}
		}
	}
}

func (s *sheet) visit(visit rowVisitor) error {
	var cells [][]byte
	for i, texts := range s.rows {
		cells = cells[:0]
		for _, text := range texts {
			cells = append(cells, []byte(text))
		}
		if err := visit(i+1, cells); err != nil {
			return err
		}
	}
	return nil
}

// head returns the rows that are not blank, padded to one width.
func (s *sheet) head() (rows []row) {
	width := 0
	for _, texts := range s.rows {
		width = max(width, len(texts))
	}
	_ = s.visit(func(number int, cells [][]byte) error {
		if !blank(cells) {
			rows = append(rows, newRow(number, append(cells, make([][]byte, width-len(cells))...)))
		}
		return nil
	})
	return rows
}
