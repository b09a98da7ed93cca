package arrowio

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/hedgelab/hedgelab/internal/column"
)

const (
	fileMagic    = "ARROW1"
	continuation = 0xffffffff
	// maxExpansion is above what zstd reaches on a constant column.
	maxExpansion = 1 << 16
)

// Arrow is an open Arrow file or stream.
type Arrow struct {
	Fields []column.Field
	Rows   int // 0 for a stream, which does not say

	source io.ReaderAt
	size   int64
	stream *messages // of the latest scan
}

// Unterminated reports whether a scan met the end of a stream but no end
// marker. The format allows that, but a stream cut short looks the same.
func (a *Arrow) Unterminated() bool { return a.stream != nil && a.stream.unterminated }

// recordReader returns io.EOF after the last record batch.
type recordReader interface {
	Schema() *arrow.Schema
	Read() (arrow.Record, error)
}

// OpenArrow reads the schema of a file (Feather version 2) or a stream.
func OpenArrow(r io.ReaderAt, size int64) (*Arrow, error) {
	a := &Arrow{source: r, size: size}
	err := guard("Arrow", func() error {
		reader, err := a.open()
		if err != nil {
			return err
		}
		if reader.Schema().NumFields() > column.MaxColumns {
			return column.ErrTooManyColumns
		}
		for _, f := range reader.Schema().Fields() {
			typ := typeOf(f.Type)
			if isPeriod(f) {
				typ = column.Other
			}
			a.Fields = append(a.Fields, column.Field{Name: f.Name, Type: typ})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Arrow) open() (recordReader, error) {
	r := io.NewSectionReader(a.source, 0, a.size)
	allocator := &cappedAllocator{each: min(maxBuffer, a.size*maxExpansion), left: column.MaxBytes}
	if string(readAt(r, 0, int64(len(fileMagic)))) == fileMagic {
		return a.openFile(r, allocator)
	}
	a.stream = &messages{r: r}
	return ipc.NewReaderFromMessageReader(a.stream, ipc.WithAllocator(allocator))
}

// readAt panics unless the bytes lie within r.
func readAt(r *io.SectionReader, offset, n int64) []byte {
	if offset < 0 || n < 0 || n > r.Size()-offset {
		panic(io.ErrUnexpectedEOF)
	}
	if n > column.MaxBytes {
		panic(column.ErrTooLarge)
	}
	data := make([]byte, n)
	if _, err := r.ReadAt(data, offset); err != nil && n > 0 {
		panic(err)
	}
	return data
}

// readMetadata returns the flatbuffer of the message at offset, which is empty
// at the end of a stream, and where it ends.
func readMetadata(r *io.SectionReader, offset int64) ([]byte, int64) {
	length := binary.LittleEndian.Uint32(readAt(r, offset, 4))
	if length == continuation {
		offset += 4
		length = binary.LittleEndian.Uint32(readAt(r, offset, 4))
	}
	return readAt(r, offset+4, int64(length)), offset + 4 + int64(length)
}

func (a *Arrow) openFile(r *io.SectionReader, allocator memory.Allocator) (recordReader, error) {
	end := r.Size() - int64(4+len(fileMagic))
	tail := readAt(r, end, r.Size()-end)
	if string(tail[4:]) != fileMagic {
		return nil, errNoFooter
	}
	length := int64(binary.LittleEndian.Uint32(tail))
	var rows int64
	for _, b := range checkFooter(readAt(r, end-length, length)) {
		metadata, body := readMetadata(r, b.offset)
		if checkMessage(metadata) != b.body || b.body > end-body || b.offset+b.metadata != body {
			return nil, errMetadata
		}
		if rows += min(rowsOf(metadata), 1<<40); rows > column.MaxRows {
			return nil, column.ErrTooManyRows
		}
	}
	a.Rows = int(rows)
	return ipc.NewFileReader(r, ipc.WithAllocator(allocator))
}

// messages feeds the library's stream reader with checked messages.
type messages struct {
	r            *io.SectionReader
	at           int64
	unterminated bool
}

func (m *messages) Retain()  {}
func (m *messages) Release() {}

func (m *messages) Message() (*ipc.Message, error) {
	if m.at == m.r.Size() {
		m.unterminated = true
		return nil, io.EOF
	}
	metadata, at := readMetadata(m.r, m.at)
	if len(metadata) == 0 {
		return nil, io.EOF
	}
	body := readAt(m.r, at, checkMessage(metadata))
	m.at = at + int64(len(body))
	return ipc.NewMessage(memory.NewBufferBytes(metadata), memory.NewBufferBytes(body)), nil
}

// Scan reads the given columns from first row to last.
func (a *Arrow) Scan(columns []int, visit Visit) error {
	var reader recordReader
	var record arrow.Record
	var rows, at int64
	var n int
	vectors := make([]column.Vector, len(columns))
	// next fills vectors with n rows, or sets record to nil at the end.
	next := func() (err error) {
		if reader == nil {
			if reader, err = a.open(); err != nil {
				return err
			}
		}
		for record == nil || at >= record.NumRows() {
			if record, err = reader.Read(); errors.Is(err, io.EOF) && errors.Unwrap(err) == nil {
				record = nil
				return nil
			} else if err != nil {
				return err
			}
			if at, rows = 0, rows+min(record.NumRows(), 1<<40); rows > column.MaxRows {
				return column.ErrTooManyRows
			}
		}
		end := min(at+column.BatchRows, record.NumRows())
		for i, c := range columns {
			if err := fill(&vectors[i], record.Column(c), int(at), int(end)); err != nil {
				return err
			}
		}
		n, at = int(end-at), end
		return nil
	}
	for {
		if err := guard("Arrow", next); err != nil || record == nil {
			return err
		}
		if err := visit(n, vectors); err != nil {
			return err
		}
	}
}
