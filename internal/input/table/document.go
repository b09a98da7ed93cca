package table

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/jsontable"
	"github.com/hedgelab/hedgelab/internal/input/sheet"
)

var errNoTable = errors.New("it is a web page or XML and holds no table: download it again, or save it as CSV")

// isMarkup leaves to delimited text a header such as <DATE>,<CLOSE>.
func isMarkup(start []byte) bool {
	tag, ok := bytes.CutPrefix(start[:min(len(start), 20)], []byte("<"))
	name := strings.ToLower(string(tag))
	if end := strings.IndexAny(name, " \t\r\n/>"); end >= 0 {
		name = name[:end]
	}
	return ok && (strings.HasPrefix(name, "!") || strings.HasPrefix(name, "?") || strings.HasSuffix(name, "workbook") ||
		name == "html" || name == "head" || name == "body" || bytes.Contains(bytes.ToLower(start), []byte("<table")))
}

// openDocument opens text that is JSON or markup, and reports false for any other. The head is decoded.
func (t *Table) openDocument(open opener, size int64, head []byte, e encoding.Encoding, opt Options) (bool, error) {
	switch start := cell.Trim(head); {
	case isJSON(cell.Trim(start[remarksBefore(start):])):
		text, err := t.readDocument(open, size, e, jsontable.MaxBytes, jsontable.ErrTooLarge)
		if err != nil {
			return true, err
		}
		return true, t.openJSON(withoutRemarks(text), opt)
	case isMarkup(start):
		return true, t.openMarkup(open, size, head, e, opt)
	case bytes.HasPrefix(start, []byte("MIME-Version:")):
		return true, errors.New("it is a web archive (MHTML), which is not supported: save it as .xlsx or CSV")
	}
	return false, nil
}

func (t *Table) openMarkup(open opener, size int64, head []byte, e encoding.Encoding, opt Options) error {
	text, err := t.readDocument(open, size, e, sheet.MaxBytes, sheet.ErrTooLarge)
	if err != nil {
		return err
	}
	read := sheet.OpenHTML
	if sheet.IsSpreadsheetML(head) {
		read = sheet.OpenSpreadsheetML
	}
	book, err := read(t.ctx, bytes.ToValidUTF8(text, []byte("\uFFFD")))
	if err != nil {
		return err
	}
	return t.openWorkbook(book, opt)
}

// readDocument returns the whole text in UTF-8. Its size may be unknown, as 0.
func (t *Table) readDocument(open opener, size int64, e encoding.Encoding, limit int64, tooLarge error) ([]byte, error) {
	if size > limit {
		return nil, tooLarge
	}
	r, err := open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var source io.Reader = r
	if e != nil {
		source = e.NewDecoder().Reader(r)
	}
	text := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = text.ReadFrom(&limited{t.ctx, source, limit, tooLarge})
	return bytes.TrimRight(bytes.TrimLeft(text.Bytes(), "\ufeff"), "\x1a"), err
}

// declaredEncoding returns the code page that markup names at its top, or nil.
func declaredEncoding(head []byte) encoding.Encoding {
	if !isMarkup(cell.Trim(head)) {
		return nil
	}
	top := strings.ToLower(string(head[:min(len(head), 2048)]))
	for _, attribute := range []string{"encoding=", "charset="} {
		_, rest, _ := strings.Cut(top, attribute)
		words := strings.FieldsFunc(rest, func(r rune) bool { return strings.ContainsRune("\"' />;?\r\n", r) })
		if len(words) == 0 || strings.HasPrefix(words[0], "utf") { // the bytes have shown that it is not
			continue
		}
		if e, err := htmlindex.Get(words[0]); err == nil {
			return e
		}
	}
	return nil
}
