package datasets

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/input/table"
)

//go:embed sp500.parquet
var sample []byte

// Read reads one series from a file, a folder of Parquet parts, "-" for
// Options.Stdin, or [Sample]. A file may be Parquet, Arrow, xlsx or delimited
// text, compressed or not. The limits are 50 million rows and 4 GiB of
// decompressed data.
func Read(ctx context.Context, source string, opt Options) (*Series, error) {
	set, err := opt.parse()
	if err != nil {
		return nil, err
	}
	name, access := source, table.Options{Sheet: opt.Sheet, Stdin: opt.Stdin, Decimal: set.decimal}
	if source == Sample {
		name, access.Stdin = "-", bytes.NewReader(sample)
	}
	s, err := read(ctx, name, access, set)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), table.InSource(source, err))
	}
	s.Source = source
	return s, nil
}

func read(ctx context.Context, name string, access table.Options, set settings) (*Series, error) {
	t, err := table.Open(ctx, name, access)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	r, err := newReader(t, set)
	if err != nil {
		return nil, err
	}
	if err := r.collect(); err != nil {
		return nil, err
	}
	r.dropUndeclaredCodes()
	if err := r.order(); err != nil {
		return nil, err
	}
	s := &r.series
	if s.Kind, err = r.kind(); err != nil {
		return nil, err
	}
	if s.SHA256, err = t.SHA256(); err != nil {
		return nil, err
	}
	s.Column = t.Name(r.value)
	s.Warnings = append(append(t.Warnings, s.gapWarnings()...), s.jumpWarnings()...)
	series := *s // a copy, so that the reader and the table can be freed
	return &series, nil
}

// reader gathers one series from a table.
type reader struct {
	settings
	table   *table.Table
	filter  *table.Filter
	dates   *dateColumn // nil without dates
	value   int
	numbers *table.Numbers
	tickers []ticker
	codes   []float64 // numbers that the file says stand for a missing value

	series Series
	rows   []int32 // where each value came from

	stray      *strayRows
	undated    tally
	short      tally
	repeats    tally
	comments   tally
	outOfRange int
}

func newReader(t *table.Table, set settings) (r *reader, err error) {
	r = &reader{settings: set, table: t, value: -1, codes: missingCodes(t.Preamble)}
	if r.filter, err = t.Filter(set.Where); err != nil {
		return nil, err
	}
	if set.Column != "" {
		if r.value, err = t.Find("--column", set.Column); err != nil {
			return nil, err
		}
	}
	if r.dates, err = r.chooseDates(); err != nil {
		return nil, err
	}
	if r.value < 0 {
		if r.value, err = r.chooseValue(); err != nil {
			return nil, err
		}
	}
	if r.tickers, err = r.findTickers(); err != nil {
		return nil, err
	}
	r.numbers = t.Numbers(r.value, set.decimal)
	return r, r.checkApplicable()
}

func (r *reader) checkApplicable() error {
	t := r.table
	switch {
	case r.dates == nil && (r.From != "" || r.To != ""):
		return errors.New("--from and --to need dates, and the series has none: name them with --date-column")
	case r.dates == nil && r.DateOrder != "":
		return errors.New("--date-order needs dates, and the series has none: name them with --date-column")
	case isTemporal(t.Columns[r.value]) || r.dates != nil && r.dates.col == r.value:
		return fmt.Errorf("column %s holds the dates: name the values with --column", t.Label(r.value))
	case r.Decimal != "" && !isText(t.Columns[r.value]):
		return fmt.Errorf("--decimal applies only to numbers stored as text, and column %s is not", t.Label(r.value))
	}
	return nil
}
