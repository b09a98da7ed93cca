package portfolio

import (
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgelab/hedgelab/internal/base/lazy"
	"github.com/hedgelab/hedgelab/notice"
)

// pairName matches a name from which ticker has dropped what vendors put around it.
var pairName = lazy.NewRegexp(`^([A-Z]{3})[-/_. ]?([A-Z]{3})(=X?)?$`)

// quote says that a series is the price of one currency in another.
type quote struct {
	of, in string
	series string
	key    string // in the study's FX, if that names it
}

// pair is a series in the price of a currency, and its power there: 1, or -1 if it is quoted the other way round.
type pair struct {
	factor *factor
	power  float64
	quote  quote
}

func parsePair(name string) (q quote, ok bool) {
	parts := pairName.Compiled().FindStringSubmatch(ticker(name))
	if parts == nil {
		return q, false
	}
	return quote{of: parts[1], in: parts[2], series: name}, parts[1] != parts[2]
}

func (r *run) listQuotes() error {
	m := r.market
	m.byCurrency = map[string]lookup{}
	for _, key := range slices.Sorted(maps.Keys(r.FX)) {
		q, ok := parsePair(key)
		if !ok {
			return notice.Errorf("{fx} %.40q is no pair of currencies, such as EURUSD for the price of a euro in dollars", key)
		}
		q.series, q.key = r.FX[key], key
		if _, err := r.need(q.series); err != nil {
			return notice.Errorf("{fx} %s=%s: %w", key, q.series, err)
		}
		if at := slices.IndexFunc(m.quotes, q.sameCurrencies); at >= 0 {
			return notice.Errorf("{fx} gives both %s and %s: keep one", m.quotes[at].key, key)
		}
		m.quotes = append(m.quotes, q)
	}
	// Where several quote one pair, the first serves.
	given := m.quotes
	for _, name := range m.series.names {
		q, ok := parsePair(name)
		if ok && isCode(q.of) && isCode(q.in) && !slices.ContainsFunc(given, func(g quote) bool { return g.series == name }) {
			m.quotes = append(m.quotes, q)
		}
	}
	return nil
}

func (q quote) sameCurrencies(other quote) bool {
	return q.of == other.of && q.in == other.in || q.of == other.in && q.in == other.of
}

// quotedIn returns the second currency of a series that is a pair.
func (r *run) quotedIn(f *factor) string {
	for _, q := range r.market.quotes {
		if q.series == f.series.Name || q.key != "" && r.market.byName[q.series].factor == f {
			return q.in
		}
	}
	return ""
}

// rateOf returns the price of a unit's currency in the base, or nil if it is the base.
func (r *run) rateOf(unit string) (*factor, error) {
	m, code := r.market, major(unit)
	if code == "" || code == m.base || m.base == "" {
		return nil, nil
	}
	found, sought := m.byCurrency[code]
	if !sought {
		found.factor, found.err = r.seekRate(code)
		m.byCurrency[code] = found
	}
	return found.factor, found.err
}

// seekRate takes the fewest pairs that lead from a currency to the base, those of FX first.
func (r *run) seekRate(code string) (*factor, error) {
	m := r.market
	routes := map[string][]pair{code: {}}
	for queue := []string{code}; len(queue) > 0 && routes[m.base] == nil; queue = queue[1:] {
		for _, q := range m.quotes {
			next, power := q.in, 1.0
			if q.in == queue[0] {
				next, power = q.of, -1
			}
			if (q.of == queue[0] || q.in == queue[0]) && routes[next] == nil {
				routes[next], queue = append(slices.Clone(routes[queue[0]]), pair{power: power, quote: q}), append(queue, next)
			}
		}
	}
	if routes[m.base] == nil {
		return nil, advised{
			notice.New("no series gives the rate between %s and %s", code, m.base),
			notice.New("add a {source} named as the pair, or give {fx} %s%s=SERIES for the price of one %[1]s in %[2]s, or {fx} %[2]s%[1]s=SERIES", m.base, code),
		}
	}
	rate := &factor{name: code, pairs: routes[m.base]}
	var names []string
	relative := false
	for i := range rate.pairs {
		p := &rate.pairs[i]
		f, err := r.need(p.quote.series)
		if err != nil {
			return nil, err
		}
		p.factor, names, relative = f, append(names, f.series.Name), relative || f.series.Relative
	}
	rate.series = &Series{Name: strings.Join(names, " and "), Relative: relative}
	rate.spot = rate.compound(func(f *factor) float64 { return f.spot })
	return rate, nil
}

// compound returns the price of a currency from the levels of its pairs, or its growth from theirs.
func (f *factor) compound(of func(*factor) float64) float64 {
	product := 1.0
	for _, p := range f.pairs {
		product *= math.Pow(of(p.factor), p.power)
	}
	return product
}

// toBase returns today's price of a unit in the base currency, if a series gives it.
func (r *run) toBase(unit string) (price float64, known bool) {
	rate, err := r.rateOf(unit)
	if rate == nil {
		return 1 / unitsIn(unit), err == nil
	}
	return rate.spot / unitsIn(unit), isPrice(rate.spot) && !rate.series.Relative
}

// joinRates adds the prices of currencies to the changes. A simulated price that nears
// zero would make its inverse explode, so each is a factor in its own right.
func (r *run) joinRates() {
	m := r.market
	for _, rate := range m.rates {
		changes := make([]float64, m.changes.Len())
		for _, p := range rate.pairs {
			floats.AddScaled(changes, p.power, m.changes[p.factor.index])
		}
		m.changes, rate.spot = append(m.changes, changes), rate.compound(func(f *factor) float64 { return f.spot })
	}
}

// isGiven reports a currency's price that rests on the direction which the study gives some pair.
func (f *factor) isGiven() bool {
	return f != nil && slices.ContainsFunc(f.pairs, func(p pair) bool { return p.quote.key != "" })
}

// warnOfRivalQuotes holds each pair in use against its series' own name, and against other series of that pair.
func (r *run) warnOfRivalQuotes() {
	var used []pair
	for _, rate := range r.market.rates {
		used = append(used, rate.pairs...)
	}
	for _, p := range distinct(used, func(p pair) pair { return pair{factor: p.factor, quote: p.quote} }) {
		q := p.quote
		if named, isPair := parsePair(p.factor.series.Name); isPair && named.of == q.in && named.in == q.of {
			r.warn("the series %s is taken for the price of one %s in %s, and its name says the reverse", p.factor.series.Name, q.of, q.in)
			r.advise("check the direction of {fx} %s", q.key)
		}
		for _, rival := range r.market.quotes {
			if rival != q && rival.sameCurrencies(q) {
				r.compareQuotes(p, rival)
			}
		}
	}
}

// compareQuotes looks at the last date that both series reach.
func (r *run) compareQuotes(p pair, rival quote) {
	other, err := r.need(rival.series)
	if err != nil || other.series.Relative || p.factor.series.Relative {
		return
	}
	day := min(dayOf(other.lastDate()), dayOf(r.market.asOf))
	ours, begun := p.factor.series.lastRowBy(p.factor.rows, day)
	theirs, alsoBegun := other.series.lastRowBy(other.rows, day)
	price, rivalPrice := p.factor.series.Prices[ours], other.series.Prices[theirs]
	if rival.of != p.quote.of {
		rivalPrice = 1 / rivalPrice
	}
	if begun && alsoBegun && logGap(price, rivalPrice) > agreeingRate {
		r.warn("two series disagree on the price of one %s in %s on %s: %s gives %.5g, which is used, and %s gives %.5g", p.quote.of, p.quote.in,
			r.market.format(p.factor.series.Dates[ours]), p.factor.series.Name, price, other.series.Name, rivalPrice)
		r.advise("check their directions, and keep one in {source}")
	}
}

// usedPairs returns the keys of FX that give a rate.
func (m *market) usedPairs() (keys []string) {
	for _, found := range m.byCurrency {
		for i := 0; found.factor != nil && i < len(found.factor.pairs); i++ {
			keys = append(keys, found.factor.pairs[i].quote.key)
		}
	}
	return keys
}
