package book

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/lazy"
	"github.com/hedgelab/hedgelab/internal/input/listed"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/option"
)

// MaxRows is the most positions in a book.
const MaxRows = 10_000

// File is a book and what else its table says.
type File struct {
	Source, SHA256 string
	Underlying     string      // empty if the table names none
	Book           option.Book // quantities are signed and multiplied
	Rows           []int       // each position's row in the file
	Maturity       float64     // in years, if dates give the longest life
	Spot           float64     // as the table has it, or 0
	ExtraNames     []string
	Extra          [][]string // per position, the other cells as typed
	Labels         []string
	Notices        notice.List
}

// Read reads a book on one underlying. An expiry date becomes the weekdays after
// asOf, which may be zero if there is none.
func Read(ctx context.Context, source string, opt Options, asOf time.Time) (*File, error) {
	b := &bookReader{File: File{Source: source}, extras: map[*section][]int{}, lives: map[*holding]life{}}
	if !asOf.IsZero() {
		b.asOf = time.Date(asOf.Year(), asOf.Month(), asOf.Day(), 0, 0, 0, 0, time.UTC)
	}
	r := &reader{
		limit: MaxRows, isBook: true, add: b.add,
		tooMany: notice.Errorf("more than the limit of 10,000 positions: split the book, or select some with {where}"),
		needs:   "a book needs the columns payoff, strike, steps and quantity, or the symbols of listed contracts and a quantity",
	}
	if err := r.read(ctx, source, opt); err != nil {
		return nil, err
	}
	for _, h := range r.holdings {
		if h.leftOut == "" {
			b.checkLife(h)
			h.reportUnused()
		}
	}
	if len(r.omitted) > 0 {
		r.doubt("left out of the book: %s", describe(r.omitted))
	}
	if !asOf.IsZero() && !b.dated {
		r.doubt("{as-of} does not change the book, in which no option has an expiry date in place of steps")
	}
	if !asOf.IsZero() && !r.date.IsZero() && daysApart(r.date, b.asOf) > staleDays {
		r.doubt("the book is dated %s, but its expiries are counted from {as-of} %s", r.date.Format(time.DateOnly), b.asOf.Format(time.DateOnly))
	}
	// Holidays count as steps, and would lengthen the years that the steps gave.
	b.Maturity = float64(b.longest.days) / daysInYear
	b.SHA256, b.Labels, b.Notices = r.digest, r.labelNames(), r.notices
	for i, cells := range b.Extra {
		b.Extra[i] = append(cells, make([]string, len(b.ExtraNames)-len(cells))...)
	}
	return &b.File, nil
}

type bookReader struct {
	File
	asOf     time.Time
	dated    bool
	currency string
	lives    map[*holding]life
	longest  life               // of an option
	serial   string             // the first name that may be only a row's own
	extras   map[*section][]int // for each of ExtraNames, its column or -1
}

func (b *bookReader) add(h *holding) error {
	if h.err != nil {
		return h.err
	}
	p := option.Position{Option: option.Option{Payoff: h.payoff, Strike: h.strike, Barrier: h.barrier}, Quantity: h.quantity * h.multiplier}
	own, err := b.life(h)
	if err != nil {
		return err
	}
	if err := cmp.Or(b.checkUnderlying(h), b.checkCurrency(h), h.quotesInto(&p)); err != nil {
		return err
	}
	p.Steps, b.lives[h] = own.steps, own
	b.findSpot(h)
	if h.isOption() && cmp.Or(own.steps-b.longest.steps, own.days-b.longest.days) > 0 {
		b.longest = own
	}
	if h.onFuture {
		h.doubt("%s is an option on a future, but a book's are on the spot: with a {rate}, give the same {dividend}", h.Locate(h.number))
	}
	if h.words.has(bond) && !h.words.has(fund|stock) && !h.isOption() {
		h.doubt("%s: %q is valued as stock, although it is classed as fixed income: that is right for a fund, and wrong for a bond", h.Locate(h.number), h.underlying)
	}
	if h.isAmerican() {
		h.doubt("%s is an American option, but a book's options are exercised only at expiry: backtest portfolio values early exercise", h.Locate(h.number))
	}
	h.findPence()
	h.checkValue()
	var extra []string
	for _, c := range b.extraColumns(h.section) {
		extra = append(extra, "")
		if c >= 0 {
			extra[len(extra)-1] = h.cells[c]
		}
	}
	b.Book, b.Rows, b.Extra = append(b.Book, p), append(b.Rows, int(h.number)), append(b.Extra, extra)
	return nil
}

// quotesInto gives an option its own volatility and price. Cells that are no numbers stay unused.
func (h *holding) quotesInto(p *option.Position) (err error) {
	if !h.isOption() {
		return nil
	}
	h.checkNotional()
	if c := h.best(vol); h.isNumber(c) {
		p.Vol, err = h.volatility()
		if err != nil {
			return err
		}
		if 0 < p.Vol && p.Vol < placeholderVol {
			h.doubt("%s, column %s: %s is taken for a placeholder, so the row has no volatility of its own", h.Locate(h.number), h.Label(c), h.quoted(c))
			p.Vol = 0
		}
	}
	if c := h.filled(price); c < 0 || strings.ContainsAny(h.text(c), "0123456789") {
		p.Mark, err = h.optionPrice()
	}
	return err
}

// findSpot takes the first price of the underlying, from a column of its own or from a row of stock.
func (b *bookReader) findSpot(h *holding) {
	x, c := h.stated(spot)
	if c < 0 && !h.isOption() && !h.isFuture() {
		x, c = h.stated(price)
	}
	if x <= 0 {
		return
	}
	h.use(c)
	b.Spot = cmp.Or(b.Spot, x)
	if !near(x, b.Spot, valueTolerance) {
		h.doubt("%s, column %s: the underlying's price %s is not the %v of an earlier row", h.Locate(h.number), h.Label(c), h.quoted(c), b.Spot)
	}
}

func (b *bookReader) checkCurrency(h *holding) error {
	if h.currency == "" || h.quantity == 0 {
		return nil
	}
	b.currency = cmp.Or(b.currency, h.currency)
	if h.currency != b.currency {
		return h.fault(h.filled(currencyCode), "%q is a second currency after %q, and a book has one: choose it with {where}, or use backtest portfolio", h.currency, b.currency)
	}
	return nil
}

func (b *bookReader) checkUnderlying(h *holding) error {
	name := h.underlying
	// Beside an option's own terms, a symbol such as C100 or "ATM call" is only its name.
	if name == "" || h.isOption() && h.contract == nil && h.meanings[h.nameColumn].role == symbol &&
		(!isPlainTicker(name) || among("contract option product", h.headers[h.nameColumn].Core())) {
		return nil
	}
	// OPT1 and OPT2 may be the rows' own names, or two underlyings.
	if h.isOption() && h.contract == nil && h.spelledOut() && h.meanings[h.nameColumn].role == symbol && mayBeSerial(name) {
		b.serial = cmp.Or(b.serial, name)
		if name != b.serial {
			h.doubt("column %s is taken for the rows' own names: if %q and %q are two underlyings, choose one with {where}", h.Label(h.nameColumn), b.serial, name)
		}
		return nil
	}
	if b.Underlying == "" && h.quantity != 0 {
		b.Underlying = name
	}
	if b.Underlying != "" && listed.Canonical(name) != listed.Canonical(b.Underlying) {
		return h.fault(h.nameColumn, "%q is a second underlying after %q: choose one with {where} underlying=NAME, or use backtest portfolio for all of them",
			name, b.Underlying)
	}
	return nil
}

// numberedListing is a ticker such as 7203.T or 700 HK.
var numberedListing = lazy.NewRegexp(`^\d+[. :][A-Z]{1,2}\b`)

// mayBeSerial reports a name with digits, or a word that is no ticker, unless it is known for an underlying's.
func mayBeSerial(name string) bool {
	if numberedListing.MatchString(name) || listed.European(name) || strings.HasPrefix(name, "^") || listed.ParseFuture(name).Spelling >= listed.MainContract {
		return false
	}
	return strings.ContainsAny(name, "0123456789_") || !traitsOf(name).has(unknown|abbreviated) || among("atm otm itm leg wing body near far", strings.ToLower(name))
}

// extraColumns adds a section's other columns to ExtraNames, and returns where each of those is.
func (b *bookReader) extraColumns(s *section) []int {
	if columns, ok := b.extras[s]; ok {
		return columns
	}
	columns := slices.Repeat([]int{-1}, len(b.ExtraNames))
	for _, c := range s.carried(kind, strike, steps, quantity) {
		if at := slices.Index(b.ExtraNames, s.Name(c)); at >= 0 && columns[at] < 0 {
			columns[at] = c
		} else {
			b.ExtraNames, columns = append(b.ExtraNames, s.Name(c)), append(columns, c)
		}
	}
	b.extras[s] = columns
	return columns
}

// carried returns the columns other than the best for each role, and than a sheet's empty margins.
func (s *section) carried(without ...role) (columns []int) {
	for c, col := range s.Columns {
		margin := col.Name == "" && !slices.ContainsFunc(s.rows, func(r row) bool { return r.cells[c] != "" })
		if readable(col) && !margin && !slices.ContainsFunc(without, func(r role) bool { return s.best(r) == c }) {
			columns = append(columns, c)
		}
	}
	return columns
}
