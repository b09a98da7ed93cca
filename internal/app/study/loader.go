package study

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/input/book"
	"github.com/hedgelab/hedgelab/internal/input/paths"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/report"
)

// Loader turns flags into jobs. It remembers the history it last read and what
// it estimated from it, so that the points of a sweep share that work. It is for
// one goroutine. The zero value reads "-" from standard input.
type Loader struct {
	// Kinds are the names that flags may use; nil means the built-in ones.
	Kinds *Kinds
	Stdin io.Reader
	// Dir, if set, is where relative paths start. Documents still give them as typed.
	Dir string

	piped           []byte // standard input, if it is kept
	series, implied memo[datasets.Series]
	paths           memo[paths.File]
	book            memo[book.File]
	replay          memo[market.Replay]
	fitted          memo[market.Fitted]
}

func (l *Loader) kinds() *Kinds {
	if l.Kinds == nil {
		return BuiltIn()
	}
	return l.Kinds
}

func (l *Loader) command(name string) flags.Command { return l.kinds().Flags.Command(name) }

// memo keeps the last value made.
type memo[T any] struct {
	key   string
	value *T
}

func (m *memo[T]) get(key string, build func() (*T, error)) (*T, error) {
	if m.value == nil || m.key != key {
		value, err := build()
		if err != nil {
			return nil, err
		}
		m.key, m.value = key, value
	}
	return m.value, nil
}

// source is a history as the flags describe it, not yet read.
type source struct {
	name    string
	options datasets.Options
}

func readSourceFlags(r *flags.Reader) source {
	return source{name: r.Text("source"), options: datasets.Options{
		Column: r.Text("column"), DateColumn: r.Text("date-column"), Sheet: r.Text("sheet"),
		Where: r.Texts("where"), From: r.Text("from"), To: r.Text("to"),
		Kind: datasets.Kind(r.Text("kind")), DateOrder: r.Text("date-order"), Decimal: r.Text("decimal"),
		KeepZeros: r.On("keep-zeros"),
	}}
}

func (s source) key() string { return fmt.Sprintf("%#v", s) }

func (l *Loader) read(ctx context.Context, s source) (*datasets.Series, error) {
	return l.series.get(s.key(), func() (*datasets.Series, error) { return l.readAfresh(ctx, s) })
}

func (l *Loader) readAfresh(ctx context.Context, s source) (*datasets.Series, error) {
	series, err := datasets.Read(ctx, l.pathOf(s), l.optionsOf(s))
	if err == nil {
		series.Source = s.name
	}
	return series, err
}

func (l *Loader) pathOf(s source) string {
	if s.name == datasets.Sample {
		return s.name
	}
	return l.Locate(s.name)
}

func (l *Loader) optionsOf(s source) datasets.Options {
	if s.options.Stdin = l.Stdin; l.piped != nil {
		s.options.Stdin = bytes.NewReader(l.piped)
	}
	return s.options
}

// keepStdin lets standard input be read twice, for prices and for their implied volatilities.
func (l *Loader) keepStdin() (err error) {
	const most = 1 << 30
	if l.piped, err = io.ReadAll(io.LimitReader(cmp.Or[io.Reader](l.Stdin, os.Stdin), most+1)); len(l.piped) > most {
		return errors.New("standard input is past the limit of 1 GiB that holds with --implied: save it to a file")
	}
	return err
}

// Locate returns the path at which a file is read.
func (l *Loader) Locate(name string) string {
	if l.Dir == "" || name == "-" || filepath.IsAbs(name) {
		return name
	}
	// filepath.Join would resolve ".." by name, which is wrong after a symbolic link.
	return l.Dir + string(filepath.Separator) + name
}

func readingOf(s *datasets.Series) *report.Reading {
	observe := func(i int) report.Observation {
		o := report.Observation{Value: s.Values[i]}
		if date := s.Date(i); date != "" {
			o.Date = &date
		}
		return o
	}
	return &report.Reading{
		Source: s.Source, SHA256: s.SHA256, Column: s.Column, Kind: string(s.Kind),
		Rows: len(s.Values), Skipped: s.Skipped, First: observe(0), Last: observe(len(s.Values) - 1),
	}
}
