// Package quotes works on real option prices. A [History] holds the bids and asks of one
// underlying's options over many dates, read from a vendor's files or built from a program's
// own rows. Its forwards come from put-call parity, and its volatilities from Black's formula.
//
// Its four studies are the commands of the same names: [History.Summarize] (quotes), [History.Fit],
// [History.Score] and [History.Trade]. Package render prints their results.
package quotes

import (
	"errors"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/input/chain"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/option"
)

// daysInYear turns calendar days into years.
const daysInYear = 365

// History is the quotes of one underlying's options, date by date. It never changes, so
// any number of goroutines may use it. Dates are numbered from 0, oldest first. The zero value
// has no dates to study: [Read] and [NewHistory] make one, from at most 50 million rows of about 20 bytes each.
type History struct {
	chain chain.Chain
	rate  float64
	// The underlying's prices, on dates of their own.
	priceDays []chain.Day
	prices    []float64
	splits    []split

	// Where the quotes came from, and the prices if from elsewhere.
	source                   string
	madeUp                   bool
	read                     chain.Report
	priceSource, priceSHA256 string
	adjustedPrices           bool
	priceNotices             notice.List
}

// Row is one option's quote on one date.
type Row struct {
	// Date and Expiry count as their own clocks show them. Of several times of day, the last is used.
	Date, Expiry time.Time
	// Root tells apart contracts on one underlying that share an expiry, like SPX and SPXW. It may be empty.
	Root string
	// AtOpen marks a contract settled at the open of its expiry. The roots SPX, NDX, RUT and VIX always are.
	AtOpen bool
	Payoff option.Payoff // Call or Put
	Strike float64
	// Bid and Ask are 0 where there is none.
	Bid, Ask float64
	// Underlying is the underlying's price, or 0 if it is not known.
	Underlying float64
}

func (r *Row) validate() error {
	within := func(x float64) bool { return x >= 0 && x <= limit.Magnitude }
	switch {
	case r.Date.IsZero() || r.Expiry.IsZero():
		return errors.New("it needs a date and an expiry")
	case r.Payoff != option.Call && r.Payoff != option.Put:
		return notice.Errorf("a %v is neither a call nor a put", r.Payoff)
	case r.Strike == 0 || !within(r.Strike):
		return notice.Errorf("the strike %v must be a number above 0", r.Strike)
	case !within(r.Bid) || !within(r.Ask) || !within(r.Underlying):
		return notice.Errorf("the bid %v, the ask %v and the underlying's price %v must be numbers from 0 up", r.Bid, r.Ask, r.Underlying)
	}
	return nil
}

// NewHistory builds a history from rows in any order, such as [slices.Values] gives. Like a file's,
// rows past their expiry are dropped, and two different quotes of one option at one time are an error.
func NewHistory(rows iter.Seq[Row]) (*History, error) {
	if rows == nil {
		return nil, errors.New("there are no rows")
	}
	var collector chain.Collector
	count := 0
	for r := range rows {
		count++
		if count > column.MaxRows {
			return nil, notice.Errorf("there are more rows than the limit of %d", column.MaxRows)
		}
		if err := r.validate(); err != nil {
			return nil, notice.Errorf("row %d: %w", notice.Row(count), err)
		}
		series := chain.Series{Expiry: chain.DayOf(r.Expiry), Root: r.Root, AtOpen: r.AtOpen || chain.SettlesAtOpen(r.Root)}
		collector.Begin(chain.Snapshot{Day: chain.DayOf(r.Date), Series: series, Clock: float64(r.Date.UnixMicro()), Underlying: r.Underlying})
		collector.Add(r.Strike, r.Payoff == option.Put, chain.Quote{Bid: r.Bid, Ask: r.Ask})
	}
	c, err := chain.Assemble(&collector)
	if err != nil {
		return nil, err
	}
	return newHistory(c, chain.Report{})
}

func newHistory(c *chain.Chain, read chain.Report) (*History, error) {
	if len(c.Dates) == 0 {
		return nil, errors.New("there is no quote of an option that has not expired")
	}
	h := &History{chain: *c, read: read}
	for _, d := range c.Dates {
		if d.Underlying > 0 {
			h.priceDays, h.prices = append(h.priceDays, d.Day), append(h.prices, d.Underlying)
		}
	}
	h.splits = h.findSplits()
	return h, nil
}

// WithRate returns the same quotes under a continuously compounded annual interest rate. The default is 0.
func (h *History) WithRate(rate float64) (*History, error) {
	if h.Len() == 0 {
		return nil, errNoHistory
	}
	if !(math.Abs(rate) <= 1) {
		return nil, notice.Errorf("{rate} %v must be between -100%% and 100%% a year", rate)
	}
	with := *h
	with.rate = rate
	return &with, nil
}

// WithUnderlying returns the same quotes with the underlying's prices taken from a dated
// series, in place of any that the rows gave. Its plain closes serve, if it has them.
func (h *History) WithUnderlying(s *datasets.Series) (*History, error) {
	if h.Len() == 0 {
		return nil, errNoHistory
	}
	if s == nil {
		return nil, errors.New("there is no series of the underlying's prices")
	}
	if s.Kind != datasets.Prices {
		return nil, notice.Errorf("{source} holds %s, but options settle at the underlying's prices", s.Kind)
	}
	values := s.Values
	if len(s.PlainClose) == len(values) {
		values = s.PlainClose
	}
	with := *h
	with.priceDays, with.prices = nil, nil
	with.priceSource, with.priceSHA256, with.priceNotices = s.Source, s.SHA256, nil
	with.adjustedPrices = s.Adjusted && len(s.PlainClose) != len(values)
	for _, n := range s.Notices {
		// Worded here, since the settings that it names are the series' and not the quotes'.
		with.priceNotices.Add("{source}: %s", n.Error())
	}
	for i, price := range values {
		at, dated := s.Time(i)
		if !dated {
			return nil, notice.Errorf("{source} has no dates, so its prices cannot be matched with the quotes")
		}
		day, last := chain.DayOf(at), len(with.prices)-1
		switch {
		case !(price > 0):
		case last >= 0 && with.priceDays[last] == day:
			with.prices[last] = price
		default:
			with.priceDays, with.prices = append(with.priceDays, day), append(with.prices, price)
		}
	}
	return &with, nil
}

var errNoHistory = errors.New("the history is empty: make it with Read or NewHistory")

// Len counts the dates.
func (h *History) Len() int {
	if h == nil {
		return 0
	}
	return len(h.chain.Dates)
}

// Date returns a date as its midnight in UTC.
func (h *History) Date(date int) time.Time { return h.day(date).Time() }

func (h *History) day(date int) chain.Day { return h.chain.Dates[date].Day }

// Find returns the number of the date that t's clock shows, or else of the first one after it.
func (h *History) Find(t time.Time) (date int, found bool) {
	return slices.BinarySearchFunc(h.chain.Dates, chain.DayOf(t), func(d chain.Date, day chain.Day) int { return int(d.Day - day) })
}

// pricesUpTo returns the underlying's prices that are not dated after a day, oldest first.
func (h *History) pricesUpTo(day chain.Day) (days []chain.Day, prices []float64) {
	n, _ := slices.BinarySearch(h.priceDays, day+1)
	return h.priceDays[:n], h.prices[:n]
}

// Smiles returns a date's expiries, nearest first, with or without a forward.
func (h *History) Smiles(date int) []Smile {
	d := &h.chain.Dates[date]
	smiles := make([]Smile, len(d.Slices))
	for i := range smiles {
		smiles[i] = newSmile(d.Day, &d.Slices[i], h.rate)
	}
	return smiles
}

// smile returns one series on a date. Without rows there, it has no strikes and no forward.
func (h *History) smile(date int, series chain.Series) Smile {
	d := &h.chain.Dates[date]
	i, found := d.Find(series)
	if !found {
		return Smile{}
	}
	return newSmile(d.Day, &d.Slices[i], h.rate)
}
