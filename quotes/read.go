package quotes

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/input/chain"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// ReadOptions override what [Read] would detect. Errors name each by its setting, such as "date-order".
type ReadOptions struct {
	// Map names columns outright, as TERM=COLUMN or TERM=none. docs/quote-files.md lists the terms.
	Map []string
	// Date is that of files that give none in a column, a title or their name.
	Date  time.Time
	Sheet string // a name or a 1-based number, in a workbook
	// Where keeps the rows that meet all of its conditions, such as COLUMN=VALUE. Even without such
	// columns, "root" and "underlying" can be chosen.
	Where     []string
	From, To  string    // inclusive ISO dates or date-times, on the file's own clock
	DateOrder string    // "dmy" or "mdy"
	Decimal   string    // "point" or "comma"
	Stdin     io.Reader // read for the source "-"; nil means os.Stdin
	// Workers is how many files are read at a time; 0 means one per core.
	Workers int
	// Progress, if set, is told the share that has been read, one call at a time.
	Progress func(share float64)
}

// Read reads the quotes of one underlying's options from a file, a folder of files, "-" or [Sample].
// A row is one option on one date, or a call and a put side by side. Where a file can be read in
// two ways, Read returns an error that names the option to set, and does not guess.
func Read(ctx context.Context, source string, opt ReadOptions) (*History, error) {
	if source == datasets.Sample {
		return nil, table.InSource(source, fmt.Errorf("%w, but a history of prices: %q is a chain to try", chain.ErrNoChain, Sample))
	}
	path := source
	if source == Sample {
		text, err := sampleText()
		if err != nil {
			return nil, err
		}
		path, opt.Stdin = "-", bytes.NewReader(text)
	}
	c, read, err := chain.Read(ctx, path, chain.Options(opt))
	if err != nil {
		return nil, cmp.Or(ctx.Err(), table.InSource(source, err))
	}
	h, err := newHistory(c, *read)
	if err != nil {
		return nil, err
	}
	h.source, h.madeUp = source, source == Sample
	return h, nil
}

// Reading says what a history was made from, and what became of the rows. It counts options,
// so a row with a call and a put counts twice.
type Reading struct {
	// Source is as given to [Read], and empty for a history built from rows.
	Source string `json:"source"`
	SHA256 string `json:"sha256"`
	Files  int    `json:"files"`
	// Underlying, Currency and Multiplier are as the files give them, if they do.
	Underlying string   `json:"underlying,omitempty"`
	Currency   string   `json:"currency,omitempty"`
	Multiplier string   `json:"multiplier,omitempty"`
	Columns    []Column `json:"columns"`
	// DatedBy says where the dates were found: "column", "title", "name" (of a file) or "setting".
	DatedBy []string `json:"dated_by"`
	// NamedExpiry says that a title or a file's name gave the expiry.
	NamedExpiry bool `json:"named_expiry"`

	Dates int    `json:"dates"`
	First string `json:"first"` // in ISO 8601
	Last  string `json:"last"`

	// Rows is the options that were selected: those of the next two groups together.
	Rows int `json:"rows"`
	// Each option that is kept is one of these. One with no bid has an ask; a crossed one's is below its bid.
	Usable  int `json:"usable"`
	NoBid   int `json:"no_bid"`
	NoAsk   int `json:"no_ask"`
	Crossed int `json:"crossed"`
	// These were dropped: repeats, those that a later snapshot of the day replaces, and those past their expiry.
	Duplicates int `json:"duplicates"`
	Earlier    int `json:"earlier"`
	Expired    int `json:"expired"`
	// Unselected were left out as the options asked, and Others are rows that are no options, such as futures.
	Unselected int `json:"unselected"`
	Others     int `json:"others"`

	// Saturdays counts the options whose expiry was moved to the Friday before.
	Saturdays int `json:"saturdays"`
	// These count the dates on which strikes were converted from thousandths, and prices from coins.
	ThousandthDates int `json:"thousandth_dates"`
	CoinDates       int `json:"coin_dates"`

	// Prices is the source of the series given to [History.WithUnderlying], and PricesSHA256 its digest.
	Prices       string `json:"prices,omitempty"`
	PricesSHA256 string `json:"prices_sha256,omitempty"`
}

// Column is one of a source's columns, and what it serves as: a term of [ReadOptions.Map], "where", or nothing.
type Column struct {
	Name string `json:"name"`
	Term string `json:"term"`
}

// Reading says how the history was made.
func (h *History) Reading() Reading {
	if h.Len() == 0 {
		return Reading{}
	}
	c, read := h.chain, h.read
	r := Reading{
		Source: h.source, SHA256: read.SHA256, Files: read.Files, Underlying: read.Underlying, Currency: read.Currency, Multiplier: read.Multiplier,
		Columns: []Column{}, DatedBy: []string{}, NamedExpiry: read.NamedExpiry,
		Dates: h.Len(), First: h.day(0).String(), Last: h.day(h.Len() - 1).String(),
		Rows: c.Options, Usable: c.Usable, NoBid: c.NoBid, NoAsk: c.NoAsk, Crossed: c.Crossed,
		Duplicates: c.Duplicates, Earlier: c.Earlier, Expired: c.Expired, Unselected: read.Unselected, Others: read.Others,
		Saturdays: c.Saturdays, ThousandthDates: c.ThousandthDates, CoinDates: c.CoinDates,
		Prices: h.priceSource, PricesSHA256: h.priceSHA256,
	}
	for _, use := range read.Uses {
		r.Columns = append(r.Columns, Column{use.Column, use.Term})
	}
	for from, name := range map[chain.DateFrom]string{chain.FromColumn: "column", chain.FromTitle: "title", chain.FromName: "name", chain.FromSetting: "setting"} {
		if read.DateFrom&from != 0 {
			r.DatedBy = append(r.DatedBy, name)
		}
	}
	slices.Sort(r.DatedBy)
	return r
}
