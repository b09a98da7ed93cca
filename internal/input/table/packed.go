package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// Tapes and block devices fill a file up with zeros, and servers add a line break.
const padding = "\x00\r\n "

func decompress(r *io.SectionReader, head []byte) (io.ReadCloser, error) {
	source := &counted{Reader: bufio.NewReader(rewound(r))}
	switch head[0] {
	case 0x1f:
		z, err := gzip.NewReader(source.Reader)
		if err != nil {
			return nil, err
		}
		z.Multistream(false)
		return io.NopCloser(&gzipMembers{z, source.Reader}), nil
	case 'B':
		return &padded{io.NopCloser(bzip2.NewReader(source)), r, source, 2, func(err error) bool {
			return errors.Is(err, bzip2.StructuralError("bad magic value in continuation file"))
		}}, nil
	case 0x04:
		return io.NopCloser(lz4.NewReader(source)), nil
	}
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	return &padded{decoder.IOReadCloser(), r, source, 4, func(err error) bool { return errors.Is(err, zstd.ErrMagicMismatch) }}, nil
}

// gzipMembers reads one member after another, with any padding between and after them.
type gzipMembers struct {
	member *gzip.Reader
	source *bufio.Reader
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		n, err := g.member.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if n > 0 {
			return n, nil
		}
		if err := skipPadding(g.source); err != nil {
			return 0, err
		}
		if err := g.member.Reset(g.source); err != nil {
			return 0, err
		}
		g.member.Multistream(false)
	}
}

// skipPadding returns io.EOF if nothing else follows.
func skipPadding(r *bufio.Reader) error {
	for {
		c, err := r.ReadByte()
		if err != nil {
			return err
		}
		if strings.IndexByte(padding, c) < 0 {
			return r.UnreadByte()
		}
	}
}

// counted knows how far a decompressor has read.
type counted struct {
	*bufio.Reader
	read int64
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.read += int64(n)
	return n, err
}

func (c *counted) ReadByte() (byte, error) {
	c.read++
	return c.Reader.ReadByte()
}

// padded ends a stream at which a decompressor has found padding in place of the mark of another frame.
type padded struct {
	io.ReadCloser
	file     *io.SectionReader
	source   *counted
	markSize int64
	noMark   func(error) bool
}

func (z *padded) Read(p []byte) (int, error) {
	n, err := z.ReadCloser.Read(p)
	if err == nil || !z.noMark(err) {
		return n, err
	}
	if rest := io.NewSectionReader(z.file, z.source.read-z.markSize, z.file.Size()); errors.Is(skipPadding(bufio.NewReader(rest)), io.EOF) {
		z.ReadCloser, err = struct {
			io.Reader
			io.Closer
		}{bytes.NewReader(nil), z.ReadCloser}, io.EOF
	}
	return n, err
}

// onlyMember returns the way to read the one file in a zip archive.
func onlyMember(archive *zip.Reader) (opener, error) {
	var members []*zip.File
	for _, f := range archive.File {
		if !f.FileInfo().IsDir() && !strings.HasPrefix(path.Base(f.Name), ".") {
			members = append(members, f)
		}
	}
	const encrypted, methodBzip2 = 1, 12
	archive.RegisterDecompressor(methodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	archive.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor())
	switch {
	case len(members) != 1:
		return nil, fmt.Errorf("the zip archive holds %d files: unpack it and name one", len(members))
	case members[0].UncompressedSize64 > column.MaxBytes:
		return nil, column.ErrTooLarge
	case members[0].Flags&encrypted != 0:
		return nil, errors.New("the zip archive is protected by a password: unpack it first")
	}
	return members[0].Open, nil
}

// unpackingError calls a decompressor's error damage, unless the archive is only of a sort that it lacks.
func unpackingError(err error) error {
	switch {
	case errors.Is(err, zip.ErrAlgorithm):
		return errors.New("the zip archive uses a compression that is not supported, such as Deflate64 or LZMA: unpack it first")
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrUnknownDictionary):
		return errors.New("the zstd file needs a dictionary or a window beyond the limit of 512 MiB: unpack it first")
	}
	return column.Damaged(err)
}

type unpacking struct{ io.ReadCloser }

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = unpackingError(err)
	}
	return n, err
}

// openPacked streams compressed text. Other formats need random access, so they are unpacked first.
func (t *Table) openPacked(unpack opener, opt Options) error {
	open := func() (io.ReadCloser, error) {
		r, err := unpack()
		if err != nil {
			return nil, unpackingError(err)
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
	case f == formatText:
		return t.openText(open, 0, opt)
	}
	data, err := t.hold(open)
	if err != nil {
		return err
	}
	return t.openContent(data, opt, false)
}
