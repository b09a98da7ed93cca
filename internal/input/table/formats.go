package table

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

type format int

const (
	formatText format = iota
	formatParquet
	formatArrow
	formatZip
	formatCompressed
)

const magicSize = 16

func formatOf(head []byte) (format, error) {
	starts := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if bytes.HasPrefix(head, []byte(prefix)) {
				return true
			}
		}
		return false
	}
	switch {
	case len(head) == 0:
		return 0, errors.New("it is empty")
	case starts("PAR1", "PARE\x15"), starts("PARE") && bytes.IndexByte(head, 0) > 0:
		return formatParquet, nil
	case starts("ARROW1", "\xff\xff\xff\xff"):
		return formatArrow, nil
	case starts("PK\x03\x04"):
		return formatZip, nil
	case starts("\x1f\x8b", "\x28\xb5\x2f\xfd"), starts("BZh") && bytes.Contains(head, []byte("1AY&SY")):
		return formatCompressed, nil
	case starts("FEA1"):
		return 0, errors.New("it is Feather version 1, which is not supported: save it as version 2 or as Parquet")
	case starts("\xd0\xcf\x11\xe0"):
		return 0, errors.New("it is an .xls or password-protected workbook, which is not supported: save it as .xlsx without a password, or as CSV")
	case starts("\xfd7zXZ", "7z\xbc\xaf", "Rar!"):
		return 0, errors.New("xz, 7z and rar are not supported: unpack it first")
	case starts("version https://"):
		return 0, errors.New("it is a Git LFS pointer and not the data: run git lfs pull")
	}
	return formatText, nil
}

func headOf(open opener) ([]byte, error) {
	r, err := open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(io.LimitReader(r, magicSize))
}

func (t *Table) openContent(r *io.SectionReader, opt Options, mayUnpack bool) error {
	plain := func() (io.ReadCloser, error) { return io.NopCloser(rewound(r)), nil }
	head, err := headOf(plain)
	if err != nil {
		return err
	}
	f, err := formatOf(head)
	if err != nil {
		return err
	}
	var archive *zip.Reader
	if f == formatZip {
		if archive, err = zip.NewReader(r, r.Size()); err != nil {
			return damaged(err)
		}
		if _, err := fs.Stat(archive, "[Content_Types].xml"); err == nil {
			return t.openWorkbook(r, archive, opt)
		}
	}
	switch {
	case (f == formatZip || f == formatCompressed) && !mayUnpack:
		return errors.New("it is compressed twice: unpack it first")
	case f == formatZip:
		member, err := onlyMember(archive)
		if err != nil {
			return err
		}
		return t.openPacked(member.Open, opt)
	case f == formatCompressed:
		return t.openPacked(func() (io.ReadCloser, error) { return decompress(rewound(r), head[0]) }, opt)
	case opt.Sheet != "":
		return errNoSheets
	case f == formatParquet:
		return t.openParquet(r)
	case f == formatArrow:
		return t.openArrow(r)
	case r.Size() > column.MaxBytes:
		return column.ErrTooLarge
	}
	return t.openText(plain, r.Size(), opt)
}

func damaged(err error) error {
	return fmt.Errorf("the file is truncated or damaged (%.120q): download or save it again", err.Error())
}

func decompress(r io.Reader, firstByte byte) (io.ReadCloser, error) {
	switch firstByte {
	case 0x1f:
		return gzip.NewReader(r)
	case 'B':
		return io.NopCloser(bzip2.NewReader(r)), nil
	}
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func onlyMember(archive *zip.Reader) (*zip.File, error) {
	var members []*zip.File
	for _, f := range archive.File {
		if f.Name == "mimetype" {
			return nil, errors.New("it is an OpenDocument file, which is not supported: save it as .xlsx or CSV")
		}
		if !f.FileInfo().IsDir() && !strings.HasPrefix(path.Base(f.Name), ".") {
			members = append(members, f)
		}
	}
	switch {
	case len(members) != 1:
		return nil, fmt.Errorf("the zip archive holds %d files: unpack it and name one", len(members))
	case members[0].UncompressedSize64 > column.MaxBytes:
		return nil, column.ErrTooLarge
	}
	return members[0], nil
}

// unpacking reports a decompressor's errors as damage.
type unpacking struct{ io.ReadCloser }

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

// openPacked streams compressed text. Other formats need random access, so they are unpacked first.
func (t *Table) openPacked(unpack opener, opt Options) error {
	open := func() (io.ReadCloser, error) {
		r, err := unpack()
		if err != nil {
			return nil, damaged(err)
		}
		return unpacking{r}, nil
	}
	head, err := headOf(open)
	if err != nil {
		return err
	}
	switch f, err := formatOf(head); {
	case err != nil:
		return err
	case f == formatText && opt.Sheet != "":
		return errNoSheets
	case f == formatText:
		return t.openText(open, 0, opt)
	}
	data, err := t.hold(open)
	if err != nil {
		return err
	}
	return t.openContent(data, opt, false)
}
