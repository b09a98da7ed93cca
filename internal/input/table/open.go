package table

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/safetext"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/notice"
)

// Options say how to open a source.
type Options struct {
	Sheet string
	Stdin io.Reader // for the source "-"; nil means os.Stdin
	// HeaderScore, if set, is highest for the header row, and all below it is data.
	// Otherwise the header is what stands above the dates and numbers.
	HeaderScore func(cells []string) int
	// Decimal and DateOrder say how a filter reads cells. Comma also makes a lone "1,5" one cell.
	Decimal, DateOrder cell.Convention
}

// Open opens a file, a folder of Parquet parts, or "-". Formats are told by
// their content, never by the name. The context also governs later scans.
func Open(ctx context.Context, source string, opt Options) (*Table, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	t := &Table{ctx: ctx, decimal: opt.Decimal, dateOrder: opt.DateOrder, samples: map[int][]string{}, closers: []func(){cancel}}
	t.bytesPass = new(atomic.Pointer[stage.Stage])
	if err := t.open(source, opt); err != nil {
		t.Close()
		var pathErr *fs.PathError
		if errors.As(err, &pathErr) && pathErr.Path == source {
			err = pathErr.Err // callers name the source
		}
		return nil, err
	}
	return t, nil
}

// InSource puts the name of a source before an error, and adds what to do about a formula that it quotes.
func InSource(source string, err error) error {
	switch source {
	case "-":
		source = "standard input"
	case "":
		source = `""`
	}
	if n, ok := errors.AsType[*notice.Notice](err); ok && n.Value == column.NeverCalculated {
		err = fmt.Errorf("%w; to calculate its formulas, open the workbook in a spreadsheet program and save it", err)
	}
	return fmt.Errorf("%s: %w", safetext.Terminal(source), err)
}

var errNoSheets = notice.Errorf("{sheet} applies only to a workbook, or to a page or JSON with several tables")

func (t *Table) open(source string, opt Options) error {
	if source == "-" {
		if opt.Stdin == nil {
			opt.Stdin = os.Stdin
		}
		return t.openStream(func() (io.ReadCloser, error) { return io.NopCloser(opt.Stdin), nil }, opt)
	}
	info, err := os.Stat(source)
	switch {
	case err != nil:
		return err
	case info.IsDir() && opt.Sheet != "":
		return errNoSheets
	case info.IsDir():
		return t.openFolder(source)
	case !info.Mode().IsRegular():
		return t.openStream(func() (io.ReadCloser, error) { return os.Open(source) }, opt)
	}
	f, err := os.Open(source)
	if err != nil {
		return err
	}
	t.closers = append(t.closers, func() { _ = f.Close() })
	return t.openBytes(io.NewSectionReader(f, 0, info.Size()), opt)
}

// opener starts reading some content from its beginning.
type opener func() (io.ReadCloser, error)

// inBackground starts work and returns a function that waits for it or for the
// context, since a read from a pipe or a terminal cannot be interrupted.
func inBackground[T any](ctx context.Context, work func() (T, error)) func() (T, error) {
	var result T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = work()
	}()
	return func() (none T, _ error) {
		select {
		case <-done:
			return result, err
		case <-ctx.Done():
			return none, ctx.Err()
		}
	}
}

// maxHeld bounds content that must be held in memory to be read twice.
const maxHeld = 1 << 30

func (t *Table) hold(open opener) (*io.SectionReader, error) {
	return inBackground(t.ctx, func() (*io.SectionReader, error) {
		r, err := open()
		if err != nil {
			return nil, err
		}
		defer r.Close()
		reading := stage.Begin(t.ctx, "reading")
		defer reading.End()
		data, err := io.ReadAll(&limited{t.ctx, reading.Counting(r), maxHeld,
			errors.New("more than the limit of 1 GiB for a pipe or a compressed Parquet or Arrow file: save it as a plain file")})
		return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
	})()
}

func (t *Table) openStream(open opener, opt Options) error {
	data, err := t.hold(open)
	if err != nil {
		return err
	}
	return t.openBytes(data, opt)
}

// limited fails once the context ends or too much has been read.
type limited struct {
	ctx     context.Context
	r       io.Reader
	left    int64
	tooMuch error
}

func (l *limited) Read(p []byte) (int, error) {
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := l.r.Read(p)
	l.left -= int64(n)
	if l.left < 0 {
		return 0, l.tooMuch
	}
	return n, err
}

func digest(ctx context.Context, r *io.SectionReader) (string, error) {
	h := sha256.New()
	_, err := io.CopyBuffer(h, &limited{ctx: ctx, r: rewound(r), left: r.Size()}, make([]byte, 1<<18))
	return hex.EncodeToString(h.Sum(nil)), err
}

func rewound(r *io.SectionReader) *io.SectionReader { return io.NewSectionReader(r, 0, r.Size()) }

func (t *Table) openBytes(r *io.SectionReader, opt Options) error {
	t.hash = inBackground(t.ctx, func() (string, error) { return digest(t.ctx, r) })
	_, end := t.beginPass(true)
	defer end()
	return t.openContent(io.NewSectionReader(metered{r, t}, 0, r.Size()), opt, true)
}
