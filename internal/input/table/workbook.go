package table

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// maxWorkbook is lower than other limits because a workbook is held in memory.
const maxWorkbook = 512 << 20

var errWorkbookSize = errors.New("more than the limit of 512 MiB for an unpacked workbook: save the sheet as CSV")

func (t *Table) openWorkbook(r *io.SectionReader, archive *zip.Reader, opt Options) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Errorf("%v", cause))
		}
	}()
	if err := t.verify(archive); err != nil {
		return err
	}
	// Equal limits keep the library from using temporary files.
	f, err := excelize.OpenReader(rewound(r), excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil {
		return damaged(err)
	}
	t.closers = append(t.closers, func() { _ = f.Close() })
	w, err := newWorkbook(t.ctx, f)
	if err != nil {
		return damaged(err)
	}
	name, l, err := w.choose(opt)
	if err != nil {
		return err
	}
	s, err := w.read(name, excelize.TotalRows)
	if err != nil {
		return err
	}
	l.ragged = true
	t.setRows(l, func(visit rowVisitor, _ func() error) error { return s.visit(visit) })
	for i := range t.Columns {
		t.Columns[i].Fraction = s.formats[i] == percentMarker
	}
	t.RowsHint, t.pointByUse = len(s.rows), !l.suggestsComma()
	t.stored = func(row, col int) bool {
		at, _ := excelize.CoordinatesToCellName(col+1, row)
		typ, err := f.GetCellType(name, at)
		return err == nil && (typ == excelize.CellTypeUnset || typ == excelize.CellTypeNumber)
	}
	return nil
}

// verify checks sizes and checksums, which the library lets pass.
func (t *Table) verify(archive *zip.Reader) error {
	var size uint64
	for _, member := range archive.File {
		if size += min(member.UncompressedSize64, 1<<40); size > maxWorkbook {
			return errWorkbookSize
		}
		if member.Name == "xl/workbook.bin" {
			return errors.New("it is an .xlsb workbook, which is not supported: save it as .xlsx or CSV")
		}
	}
	for _, member := range archive.File {
		r, err := member.Open()
		if err != nil {
			return damaged(err)
		}
		_, err = io.Copy(io.Discard, &limited{t.ctx, unpacking{r}, maxWorkbook, errWorkbookSize})
		_ = r.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// choose returns the sheet asked for, or the only one that holds a table.
func (w *workbook) choose(opt Options) (string, *layout, error) {
	names, err := w.candidates(opt.Sheet)
	if err != nil {
		return "", nil, err
	}
	var best []string
	var chosen *layout
	refusal, top := errNoData, 0
	for _, name := range names {
		s, err := w.read(name, sniffRows)
		if err != nil {
			return "", nil, err
		}
		l, err := findLayout(s.head(), opt.HeaderScore)
		if err != nil {
			refusal = err
			continue
		}
		// A page of notes may hold a stray number or date, but not rows of them.
		merit := 1
		if l.dataRows > 2 {
			merit = 2
		}
		if l.dataRows > 2 && l.dated {
			merit = 3
		}
		if merit > top {
			best, chosen, top = nil, l, merit
		}
		if merit == top {
			best = append(best, name)
		}
	}
	switch len(best) {
	case 0:
		return "", nil, refusal
	case 1:
		return best[0], chosen, nil
	}
	return "", nil, fmt.Errorf("several sheets hold data: choose one of %s with --sheet", List(best, column.Quote))
}

func (w *workbook) candidates(asked string) ([]string, error) {
	names := w.file.GetSheetList()
	if asked == "" {
		return slices.DeleteFunc(names, func(name string) bool {
			visible, err := w.file.GetSheetVisible(name)
			return err != nil || !visible
		}), nil
	}
	asked = strings.TrimSpace(asked)
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), asked) }); i >= 0 {
		return names[i : i+1], nil
	}
	if n, err := strconv.Atoi(asked); err == nil && 1 <= n && n <= len(names) {
		return names[n-1 : n], nil
	}
	return nil, fmt.Errorf("--sheet %s: no such sheet; there are %s", column.Quote(asked), List(names, column.Quote))
}
