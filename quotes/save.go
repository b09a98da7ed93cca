package quotes

import (
	"context"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/datafile"
	"github.com/hedgelab/hedgelab/internal/input/chain"
)

// savedOption is one row of a saved history.
type savedOption struct {
	date   *chain.Date
	series *chain.Series
	strike float64
	put    bool
	quote  chain.Quote
}

// savedColumn is a column, and how to add a row to it.
type savedColumn struct {
	datafile.Column
	add func(*datafile.Values, *savedOption)
}

func dayColumn(name string, day func(*savedOption) chain.Day) savedColumn {
	return savedColumn{datafile.Column{Name: name, Type: datafile.Date}, func(v *datafile.Values, o *savedOption) {
		v.Stamps = append(v.Stamps, column.Stamp{Unix: int64(day(o)) * column.Day})
	}}
}

func numberColumn(name string, number func(*savedOption) float64) savedColumn {
	return savedColumn{datafile.Column{Name: name, Type: datafile.Float}, func(v *datafile.Values, o *savedOption) { v.Floats = append(v.Floats, number(o)) }}
}

func textColumn(name string, text func(*savedOption) string) savedColumn {
	return savedColumn{datafile.Column{Name: name, Type: datafile.Text}, func(v *datafile.Values, o *savedOption) { v.Texts = append(v.Texts, text(o)) }}
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// savedColumns leaves out those that would say nothing.
func (h *History) savedColumns() []savedColumn {
	columns := []savedColumn{
		dayColumn("date", func(o *savedOption) chain.Day { return o.date.Day }),
		dayColumn("expiry", func(o *savedOption) chain.Day { return o.series.Expiry }),
		numberColumn("strike", func(o *savedOption) float64 { return o.strike }),
		textColumn("type", func(o *savedOption) string { return either(o.put, "put", "call") }),
		numberColumn("bid", func(o *savedOption) float64 { return o.quote.Bid }),
		numberColumn("ask", func(o *savedOption) float64 { return o.quote.Ask }),
	}
	anySeries := func(test func(chain.Slice) bool) bool {
		return slices.ContainsFunc(h.chain.Dates, func(d chain.Date) bool { return slices.ContainsFunc(d.Slices, test) })
	}
	if slices.ContainsFunc(h.chain.Dates, func(d chain.Date) bool { return d.Underlying > 0 }) {
		columns = append(columns, numberColumn("spot", func(o *savedOption) float64 { return o.date.Underlying }))
	}
	if h.read.Underlying != "" {
		columns = append(columns, textColumn("underlying_symbol", func(*savedOption) string { return h.read.Underlying }))
	}
	if h.read.Underlying != "" || anySeries(func(s chain.Slice) bool { return s.Root != "" }) {
		columns = append(columns, textColumn("root", func(o *savedOption) string { return o.series.Root }))
	}
	if anySeries(func(s chain.Slice) bool { return s.AtOpen || chain.SettlesAtOpen(s.Root) }) {
		columns = append(columns, textColumn("settlement", func(o *savedOption) string { return either(o.series.AtOpen, "am", "pm") }))
	}
	if h.read.Style != chain.Unstated || h.chain.CoinDates > 0 {
		style := either(h.mayBeAmerican(), "american", "european")
		columns = append(columns, textColumn("style", func(*savedOption) string { return style }))
	}
	return columns
}

// savedRows is the size of a Parquet row group: large enough that the footer stays small.
const savedRows = 1 << 16

// Save writes the clean quotes, a row per option, as Parquet (.parquet), Arrow (.arrow, .feather) or
// CSV (.csv), whole or not at all. [Read] needs no options to get the same history back.
// A bid, an ask or a spot of 0 stands for none. progress may be nil.
func (h *History) Save(ctx context.Context, path string, progress func(share float64)) error {
	if h.Len() == 0 {
		return errNoHistory
	}
	columns := h.savedColumns()
	var fields []datafile.Column
	for _, c := range columns {
		fields = append(fields, c.Column)
	}
	w, err := datafile.Create(path, fields)
	if err != nil {
		return err
	}
	defer w.Abort()
	batch := make([]datafile.Values, len(columns))
	written, all := 0, h.chain.Usable+h.chain.NoBid+h.chain.NoAsk+h.chain.Crossed
	flush := func() error {
		written += len(batch[0].Stamps)
		if progress != nil {
			progress(float64(written) / float64(all))
		}
		err := w.Write(batch)
		for i, v := range batch {
			batch[i] = datafile.Values{Floats: v.Floats[:0], Texts: v.Texts[:0], Stamps: v.Stamps[:0]}
		}
		return err
	}
	for o := range h.savedOptions {
		if len(batch[0].Stamps) == savedRows {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := flush(); err != nil {
				return err
			}
		}
		for i, c := range columns {
			c.add(&batch[i], o)
		}
	}
	if err := flush(); err != nil {
		return err
	}
	return w.Commit()
}

func (h *History) savedOptions(yield func(*savedOption) bool) {
	var o savedOption
	for d := range h.chain.Dates {
		o.date = &h.chain.Dates[d]
		for _, slice := range o.date.Slices {
			o.series = &slice.Series
			for _, s := range slice.Strikes {
				for _, put := range []bool{false, true} {
					o.strike, o.put, o.quote = s.Strike, put, *s.Side(put)
					if o.quote.Listed() && !yield(&o) {
						return
					}
				}
			}
		}
	}
}
