package portfoliocmd

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/base/lazy"
	"github.com/hedgelab/hedgelab/portfolio"
)

// Name is the name of the command.
const Name = "portfolio"

// Flags are its flags, but for those that shape only its CSV.
var Flags = slices.Concat(
	flags.In(flags.Main,
		flags.Argument("positions", "a table with an underlying and a quantity in each row", Name),
		flags.Text("source", "SOURCE", "prices of the underlyings: a wide or a long table, or one series", Name).Repeated().As(flags.InputFile),
		flags.Text("as-of", "DATE", "date of the valuation; later rows are never used (default: the last that all series have)", Name),
		flags.Text("currency", "CODE", "base currency, such as EUR (default: the only one that the positions name)", Name),
		flags.Number("nav", "AMOUNT", "", "net asset value, for weights and for figures in percent of it", Name),
		flags.Text("limit", "MEASURE=AMOUNT", "var, es, stress or uncovered, as var=2% or DESK:es=5e4; a breach exits with status 3", Name).Repeated(),
		flags.Text("against", "FILE", "other positions, such as yesterday's, from which to measure the change", Name).As(flags.InputFile),
		flags.Text("partial", "", "list rows that cannot be valued as not covered, and report on the rest", Name),
		flags.Text("implied", "UNDERLYING=SERIES", "move its options' volatility with a series, such as SPX=VIX", Name).Repeated(),
		flags.Text("by", "LABEL", "group by a column of the positions, or by underlying, type, strike, expiry or id", Name),
		flags.Number("level", "LEVEL", "", "level of VaR and ES (default: 0.99 and 0.975)", Name).Repeated(),
		flags.Number("horizon", "ROWS", "1", "days, or other rows of history, over which the loss is measured", Name),
	),
	flags.In(flags.Hedging,
		flags.Text("hedge-with", "UNDERLYING", "find the units to add that minimise the variance", Name).Repeated(),
	),
	flags.In(flags.Market,
		flags.Text("stress", "MOVES", "instant moves, as all=-10%,GLD=+5%,vol=+50% or Covid@2020-02-19:2020-03-23", Name).Repeated(),
		flags.Text("method", "NAME", "historical, filtered, student-t or gaussian (default: the first three)", Name).Repeated().
			Or("historical", "filtered", "student-t", "gaussian"),
		flags.Number("nu", "NU", "3", "degrees of freedom of the student-t method, above 2", Name),
	),
	flags.In(flags.History,
		flags.Number("window", "ROWS", "500", "historical scenarios, and the changes behind the covariance", Name),
		flags.Text("alias", "UNDERLYING=SERIES", "name an underlying's series outright, such as SPX=^GSPC", Name).Repeated(),
		flags.Text("proxy", "UNDERLYING=SERIES", "fill in a short or missing history, as NEWCO=SPX or NEWCO=SPX*1.3", Name).Repeated(),
		flags.Text("fx", "PAIR=SERIES", "name an exchange rate's series outright: EURUSD is the price of a euro in dollars", Name).Repeated(),
		flags.Text("against-date", "DATE", "as-of date of the --against positions (default: the same)", Name),
		flags.Number("periods-per-year", "N", "", "rows of history in a year (default: from the dates)", Name),
	),
	flags.In(flags.Statistics, flags.Number("paths", "N", "1e5", "simulated scenarios, at most 1e7", Name)),
	flags.In(flags.Output, flags.Text("details", "", "list every position, group and underlying", Name)),
	flags.Common.Command(flags.Risk).Lend(Name, "html", "rate", "column", "date-column", "sheet", "where", "from", "kind", "date-order", "decimal", "keep-zeros",
		"seed", "workers", "format", "config"),
	flags.In(flags.Reading,
		flags.Text("map", "TERM=COLUMN", "name a column of the positions outright, as quantity=Hoeveel or side=none", Name).Repeated(),
		flags.Text("book-sheet", "SHEET", "as --sheet, for the positions", Name),
		flags.Text("book-where", "COLUMN=VALUE", "as --where, for the positions", Name).Repeated(),
		flags.Choice("book-date-order", "as --date-order, for the positions", []string{Name}, "dmy", "mdy").Detected(),
		flags.Choice("book-decimal", "as --decimal, for the positions", []string{Name}, "point", "comma").Detected(),
	),
)

// readPortfolioFlags reads what does not depend on the files.
func readPortfolioFlags(r *flags.Reader) portfolio.Study {
	s := portfolio.Study{
		Aliases: readPairs(r, "alias"), Implied: readPairs(r, "implied"), AsOf: readDate(r, "as-of"), Rate: r.Number("rate"),
		Levels: r.Levels("0.99", "0.975"), Horizon: int(r.Count("horizon")), Window: int(r.Count("window")),
		By: r.Text("by"), HedgeWith: splitLists(r.Texts("hedge-with")), Workers: int(r.Count("workers")),
		Currency: r.Text("currency"), FX: readPairs(r, "fx"), Proxies: readProxies(r), Partial: r.On("partial"),
		Limits: readLimits(r), AgainstDate: readDate(r, "against-date"),
	}
	if r.Has("nav") {
		s.NAV = r.Positive("nav", 0)
	}
	if r.Has("periods-per-year") {
		s.PeriodsPerYear = r.Positive("periods-per-year", 0)
	}
	for _, name := range splitLists(r.Texts("method", "historical", "filtered", "student-t")) {
		s.Methods = append(s.Methods, strings.ToLower(name))
	}
	if slices.Contains(s.Methods, "student-t") {
		s.Nu = r.Positive("nu", 3)
	}
	if s.Nu != 0 || slices.Contains(s.Methods, "gaussian") {
		s.Paths, s.Seed = int(r.Count("paths")), r.Seed()
	}
	return s
}

func splitLists(texts []string) (items []string) {
	for _, text := range texts {
		for item := range strings.SplitSeq(text, ",") {
			items = append(items, strings.TrimSpace(item))
		}
	}
	return items
}

func readDate(r *flags.Reader, flag string) time.Time {
	text := r.Text(flag)
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04", "2006-01-02T15:04:05"} {
		if date, err := time.Parse(layout, strings.Replace(text, " ", "T", 1)); err == nil {
			return date
		}
	}
	if text != "" {
		r.Fail(flags.Usagef("--%s %q is not a date: write 2020-12-31", flag, text))
	}
	return time.Time{}
}

var examplePairs = map[string]string{"alias": "SPX=^GSPC", "implied": "SPX=VIX", "proxy": "NEWCO=SPX*1.3", "fx": "EURUSD=DEXUSEU"}

// readPairs reads UNDERLYING=SERIES, or a list of those. A series' name may have a comma too.
func readPairs(r *flags.Reader, flag string) map[string]string {
	pairs := map[string]string{}
	var items []string
	for _, text := range r.Texts(flag) {
		list := splitLists([]string{text})
		if slices.ContainsFunc(list, func(item string) bool { return !strings.Contains(item, "=") }) {
			list = []string{text}
		}
		items = append(items, list...)
	}
	for _, text := range items {
		name, series := splitPair(text)
		if name == "" || series == "" {
			r.Fail(flags.Usagef("--%s %q is not NAME=SERIES, such as %s", flag, text, examplePairs[flag]))
		} else if _, twice := pairs[name]; twice {
			r.Fail(flags.Usagef("--%s %q: %s is given twice", flag, text, name))
		}
		pairs[name] = series
	}
	return pairs
}

// splitPair skips an equals sign that is part of a ticker, as in EUR==EURUSD=X and CL=F=WTI.
func splitPair(text string) (name, value string) {
	name, value, _ = strings.Cut(text, "=")
	if suffix, rest, found := strings.Cut(value, "="); found && rest != "" && slices.Contains([]string{"", "F", "X"}, suffix) {
		name, value = name+"="+suffix, rest
	}
	return strings.TrimSpace(name), strings.TrimSpace(value)
}

func readProxies(r *flags.Reader) map[string]portfolio.Proxy {
	proxies, pairs := map[string]portfolio.Proxy{}, readPairs(r, "proxy")
	for _, name := range slices.Sorted(maps.Keys(pairs)) {
		series, times, scaled := strings.Cut(pairs[name], "*")
		factor, err := flags.ParseNumber(times)
		if scaled && (err != nil || factor == 0) {
			r.Fail(flags.Usagef("--proxy %q: the factor after * must be a number other than 0", name+"="+pairs[name]))
		}
		proxies[name] = portfolio.Proxy{Series: strings.TrimSpace(series), Factor: factor}
	}
	return proxies
}

// limitForm leaves any colon or equals sign but the last to the group's name.
var limitForm = lazy.NewRegexp(`^(?:(.+):)?\s*(\w+)\s*=([^=]+)$`)

func readLimits(r *flags.Reader) (limits []portfolio.Limit) {
	for _, text := range r.Texts("limit") {
		parts := limitForm.Compiled().FindStringSubmatch(text)
		if parts == nil {
			r.Fail(flags.Usagef("--limit %q is not MEASURE=AMOUNT, such as var=2%% or DESK:es=50000", text))
			continue
		}
		amount, err := flags.ParseFraction(parts[3])
		if err != nil {
			r.Fail(flags.Usagef("--limit %q: %q %w", text, parts[3], err))
		}
		_, notPlain := flags.ParseNumber(parts[3])
		limits = append(limits, portfolio.Limit{Group: strings.TrimSpace(parts[1]), Measure: portfolio.Measure(strings.ToLower(parts[2])), Amount: amount, Relative: notPlain != nil})
	}
	return limits
}
