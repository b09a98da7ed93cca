package header

import (
	"slices"
	"strings"
	"unicode"
)

// Role is what a column says about its instrument. From Return on, a later one serves better as the series.
type Role int

// The roles of a column.
const (
	Detail   Role = iota // a volume, a dividend and the like
	Splits               // the ratio of a split on its day
	Bar                  // a price that is not the close: open, high, low, bid, ask
	Return               // or a relative change
	Unmarked             // the header names only the instrument
	Price
	Close
	Adjusted
)

const (
	otherPriceWords = " open high low openprice highprice lowprice priceopen pricehigh pricelow pxopen pxhigh pxlow openingprice " +
		"adjopen adjhigh adjlow bid ask bidprice askprice pxbid pxask vwap prevclose previousclose preclose openprc bidlo askhi " +
		"eroffnung erster hoch tief apertura abertura maximo minimo maxima minima ouverture plushaut plusbas massimo " +
		"otwarcie najwyzszy najnizszy 开盘 开盘价 最高 最高价 最低 最低价 始値 高値 安値 "
	detailWords = " volume vol adjvolume pxvolume volumen wolumen volumes tickvol tickvolume realvolume totalvolume turnover umsatz " +
		"openinterest openint oi marketcap mktcap sharestraded shrout trades transactions dividend dividends dividendamount " +
		"divcash exdividend capitalgains change chg 成交量 成交额 出来高 "
	splitWords  = " split splits stocksplit stocksplits splitratio splitfactor splitcoefficient dlyfacprc "
	factorWords = " cfacpr ajexdi ajexm adjfactor adjustmentfactor dlycumfacpr "
	valueWords  = " value values level nav mid midprice pxmid wert valor valeur "
)

// Quote is a column's header as an instrument and a field, such as AAPL and Adj Close.
type Quote struct {
	Instrument string // as written; "" if the header names none
	Field      Name
	Role       Role
}

// role knows only whole names of fields, so that "Small Cap" and "Total Return Fund" have none.
func (n Name) role() Role {
	rank := n.PriceRank()
	switch {
	case rank >= 5 && (among(adjustedWords, n.core) || among(adjustedWords, n.key)):
		return Adjusted
	case rank == 4:
		return Close
	case rank == 3, among(valueWords, n.core):
		return Price
	case among(returnWords, n.core), among(" dailyreturn dailyreturns simplereturn pctchange ", n.core), n.percent && among(changeWords, n.core):
		return Return
	case among(otherPriceWords, n.core):
		return Bar
	case among(splitWords, n.core), n.CumulativeFactor():
		return Splits
	case among(detailWords, n.core):
		return Detail
	}
	return Unmarked
}

// IsField reports a name such as Close or Volume, which says what is quoted and not of what.
func (n Name) IsField() bool { return n.role() != Unmarked }

// QuoteOf takes a header apart, whether it has a row for each part or joins them as in AAPL.Close or Close_AAPL.
func QuoteOf(levels []Name) Quote {
	if len(levels) == 0 {
		return Quote{Role: Unmarked}
	}
	at := slices.IndexFunc(levels, func(n Name) bool { return n.IsField() && !TickerLike(n.text) })
	if at < 0 {
		at = slices.IndexFunc(levels, Name.IsField)
	}
	if at < 0 {
		return splitQuote(levels[0].text)
	}
	q := Quote{Field: levels[at], Role: levels[at].role()}
	for i, level := range levels {
		if i != at && q.Instrument == "" && !strings.HasPrefix(level.text, "Unnamed: ") && level.key != "usd" && level.key != "" {
			q.Instrument = level.text
		}
	}
	return q
}

const separators = " ._-:/|"

// splitQuote looks for the longest field at the end of a name, and then at its start.
func splitQuote(text string) Quote {
	if len(text) > 200 {
		return Quote{Instrument: text, Role: Unmarked}
	}
	var cuts []int
	for i := 1; i < len(text)-1; i++ {
		if strings.IndexByte(separators+"(", text[i]) >= 0 {
			cuts = append(cuts, i)
		}
	}
	for _, i := range cuts {
		if q, ok := quoteOf(text[:i], text[i+1:]); ok {
			return q
		}
	}
	for _, i := range slices.Backward(cuts) {
		if q, ok := quoteOf(text[i+1:], text[:i]); ok {
			return q
		}
	}
	return Quote{Instrument: text, Role: Unmarked}
}

func quoteOf(instrument, field string) (Quote, bool) {
	q := Quote{Instrument: strings.Trim(strings.TrimRight(instrument, separators+")"), " _("), Field: Parse(field)}
	q.Role = q.Field.role()
	return q, q.Role != Unmarked && q.Instrument != "" && !Parse(q.Instrument).Qualifier()
}

// TickerLike reports a few capitals, which may be a ticker even if they spell a word.
func TickerLike(text string) bool {
	return len(text) > 0 && len(text) <= 5 && !strings.ContainsFunc(text, func(r rune) bool { return r < 'A' || r > 'Z' })
}

// Derived reports a name such as SMA_20 or "Daily Range", for something worked out from a price.
func (n Name) Derived() bool {
	return n.percent || n.has(derivedWords) || n.Return() || n.Size() || n.has(" rsi macd volatility range signal spread ")
}

// NumberedDate reports the name that pandas, R or a spreadsheet gives a second column of dates: Date.1, Date...4, Date2.
func (n Name) NumberedDate() bool {
	stem := strings.TrimRight(n.key, "0123456789")
	return among(dateWords, stem) || len(n.words) == 2 && among(dateWords, n.words[0]) && among(" x y ", n.words[1])
}

// DateOf reports whether one name is that of the dates of another, as "VIX Date" is of "VIX Close".
func DateOf(dates, values string) bool {
	words := split(dates)
	rest := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return among(dateWords, word) })
	own := split(values)
	return len(rest) > 0 && len(rest) < len(words) && !slices.ContainsFunc(rest, func(word string) bool { return !slices.Contains(own, word) })
}

// TickerRank is 0 for a name that is no Ticker, and higher the more it is what people call an instrument by.
func (n Name) TickerRank() int {
	switch {
	case among(" symbol ticker tickers tic sym simbolo symbole тикер ", n.core):
		return 3
	case among(" name isin cusip sedol ", n.core):
		return 1
	case n.Ticker():
		return 2
	}
	return 0
}

// BarField reports a part of a bar other than its close, such as Open or Volume.
func (n Name) BarField() bool { return among(" open high low volume ", n.key) }

// CumulativeFactor reports a column such as CRSP's CFACPR, which holds the product of all splits to a date.
func (n Name) CumulativeFactor() bool { return among(factorWords, n.core) }

// MayBeTicker reports a field that could as well be part of an instrument's name, as in LOW, OPEN.O, low.us or "High Yield".
func (q Quote) MayBeTicker() bool {
	text := q.Field.text
	if among(" open high low vol value level mid change ", q.Field.key) && strings.ContainsFunc(q.Instrument, unicode.IsLower) {
		return true
	}
	return (q.Role < Unmarked || among(" nav mid ", q.Field.key)) && len(text) <= 4 && (TickerLike(text) || text != "" && text == q.Field.key)
}
