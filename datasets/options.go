package datasets

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// Sample is the source name of the embedded daily closes of the S&P 500, from
// 2000-01-03 to 2020-04-17. Write "./sp500" for a file of that name.
const Sample = "sp500"

// Options override what Read would detect. One that cannot apply to the source
// is an error. Errors name each by its command-line flag.
type Options struct {
	Column     string   // a name or a 1-based number
	DateColumn string   // likewise, or "none" to keep the file's order
	Sheet      string   // likewise, in a workbook
	Where      []string // COLUMN=VALUE; all must hold
	From, To   string   // inclusive ISO dates or date-times, on the file's own clock
	Kind       Kind
	DateOrder  string    // "dmy" or "mdy"
	Decimal    string    // "point" or "comma"
	KeepZeros  bool      // a price of 0 is a price, and no missing value
	Stdin      io.Reader // read for the source "-"; nil means os.Stdin
}

// settings are Options, checked and parsed.
type settings struct {
	Options
	decimal, dateOrder cell.Convention
	from, to           column.Stamp
}

func (o Options) parse() (s settings, err error) {
	s = settings{Options: o, from: column.Stamp{Unix: math.MinInt64}, to: column.Stamp{Unix: math.MaxInt64}}
	if o.Kind != "" {
		if err := o.Kind.validate(); err != nil {
			return s, err
		}
	}
	if s.decimal, err = table.ParseDecimal(o.Decimal); err != nil {
		return s, err
	}
	if s.dateOrder, err = table.ParseDateOrder(o.DateOrder); err != nil {
		return s, err
	}
	if o.From != "" {
		if s.from, _, err = parseBound("--from", o.From); err != nil {
			return s, err
		}
	}
	if o.To != "" {
		if _, s.to, err = parseBound("--to", o.To); err != nil {
			return s, err
		}
	}
	if s.from.Compare(s.to) > 0 {
		return s, fmt.Errorf("--from %q is after --to %q", o.From, o.To)
	}
	return s, nil
}

// parseBound returns the first and last instant of a year, a month, a day or a time.
func parseBound(flag, text string) (first, last column.Stamp, err error) {
	for _, span := range []struct {
		layout              string
		years, months, days int
	}{{"2006", 1, 0, 0}, {"2006-01", 0, 1, 0}, {time.DateOnly, 0, 0, 1}, {"2006-01-02T15:04", 0, 0, 0}, {"2006-01-02T15:04:05", 0, 0, 0}} {
		start, err := time.Parse(span.layout, strings.Replace(text, " ", "T", 1))
		if err != nil {
			continue
		}
		end := start.AddDate(span.years, span.months, span.days)
		if end.After(start) {
			end = end.Add(-time.Nanosecond)
		}
		return column.Stamp{Unix: start.Unix(), Nano: int32(start.Nanosecond())}, column.Stamp{Unix: end.Unix(), Nano: int32(end.Nanosecond())}, nil
	}
	return first, last, fmt.Errorf("%s %s is not a date: write 2020-12-31 or 2020-12-31T16:00:00, as the file's own clock shows it", flag, column.Quote(text))
}
