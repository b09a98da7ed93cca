package book

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/input/cell"
	"github.com/hedgelab/hedgelab/internal/input/header"
)

// Plain numbers are percent if the median volatility, or the greatest yield, is above these.
const (
	percentVol   = 3
	percentYield = 0.25
)

// rate reads a fraction or a percentage. marked says that the cell or its format gives the unit.
func (r *row) rate(c int, inPercent func(sorted []float64) bool) (x float64, marked bool, err error) {
	x, present, err := r.parse(c, r.text(c))
	switch {
	case !present:
		return 0, false, err
	case strings.Contains(r.text(c), "%"):
		return x / 100, true, nil
	case r.Columns[c].Fraction:
		return x, true, nil
	}
	if r.units[c] == 0 {
		n := header.Parse(r.Name(c))
		if r.units[c] = 1; n.Percent() || strings.HasSuffix(n.Key(), "pct") || inPercent(r.unmarked(c)) {
			r.units[c] = 100
		}
	}
	return x / r.units[c], false, nil
}

// unmarked returns a column's numbers that are neither 0 nor have a percent sign, in order of size.
func (s *section) unmarked(c int) (values []float64) {
	for _, r := range s.rows {
		n, ok := cell.ParseNumber([]byte(r.text(c)))
		if n.Mark == cell.Either {
			n.Value = min(n.Value, n.IfComma)
		}
		if ok && !n.Percent && n.Value != 0 {
			values = append(values, n.Value)
		}
	}
	slices.Sort(values)
	return values
}

// volatility returns the implied volatility as a fraction, or 0.
func (h *holding) volatility() (float64, error) {
	const least, most = 0.01, 5
	c := h.best(vol)
	x, marked, err := h.rate(c, func(v []float64) bool { return len(v) > 0 && v[len(v)/2] > percentVol })
	switch {
	case err != nil || x == 0:
		return 0, err
	case x < 0:
		return 0, h.fault(c, "the volatility %s is negative", h.quoted(c))
	case x > most && (!marked || h.Columns[c].Fraction) || !marked && x < least && h.units[c] > 1 || !marked && x > percentVol && h.units[c] == 1:
		return 0, h.fault(c, "%s would be a volatility of %.4g%%, as the rest of its column is read: write it with a percent sign", h.quoted(c), 100*x)
	}
	return x, nil
}

// dividendYield distrusts a column named only Dividend, which may be money per share.
func (h *holding) dividendYield() (float64, error) {
	const mostUnnamed = 0.1
	c := h.best(yield)
	if c < 0 {
		return 0, nil
	}
	vague := h.meanings[c].tier() > 0
	x, marked, err := h.rate(c, func(v []float64) bool { return !vague && len(v) > 0 && v[len(v)-1] > percentYield })
	switch {
	case err != nil:
		return 0, err
	case isMoney(h.text(c)) || vague && !marked && x > mostUnnamed || math.Abs(x) >= 1:
		return 0, h.fault(c, "%s is no plain dividend yield: write it as a percentage, such as 1.5%%, or rename the column", h.quoted(c))
	case !marked && h.units[c] == 1 && x > mostUnnamed:
		h.doubt("%s, column %s: %s is read as a dividend yield of %.4g%%: if it is in percent, write the sign", h.Locate(h.number), h.Label(c), h.quoted(c), 100*x)
	}
	return x, nil
}

// marketPrice returns the price of one unit, or 0. In a list of trades a plain Price is what was paid.
func (h *holding) marketPrice() (float64, error) {
	for _, c := range h.columns[price] {
		if h.has(traded) && header.Parse(h.Name(c)).Core() == "price" {
			if h.isOption() && h.first(vol) == "" && len(h.columns[price]) == 1 {
				h.doubt("column %s stands beside the dates of trades and may be what was paid, so it is not used: if it is today's price, name it mark", h.Label(c))
			}
			continue
		}
		if x, err := h.quote(c); x != 0 || err != nil {
			return x, err
		}
	}
	low, errBid := h.quote(h.best(bid))
	high, errAsk := h.quote(h.best(ask))
	if err := cmp.Or(errBid, errAsk); err != nil || high == 0 || h.first(bid) == "" {
		return 0, err
	}
	return (low + high) / 2, nil
}

// quote allows for a C before a closing price, and for the sign that some brokers give a short position's.
func (h *holding) quote(c int) (float64, error) {
	text := h.text(c)
	if len(text) > 1 && text[0] == 'C' && '0' <= text[1] && text[1] <= '9' {
		text = text[1:]
	}
	x, _, err := h.parse(c, text)
	switch {
	case err != nil:
		return 0, err
	case strings.Contains(text, "%"):
		return 0, h.fault(c, "%s is a percentage: give the price of one unit", h.quoted(c))
	case x < 0 && h.quantity > 0 && h.meanings[c].role == price:
		return 0, h.fault(c, "the price %s is negative", h.quoted(c))
	}
	return math.Abs(x), nil
}

// checkValue holds the file's own market value against the sign and the size that were read.
func (h *holding) checkValue() {
	c := h.best(value)
	if c < 0 || h.words.has(future) || h.quantity == 0 {
		return
	}
	stated, _, errValue := h.amount(c)
	each, errPrice := h.quote(h.filled(price))
	if errValue != nil || errPrice != nil || stated == 0 {
		return
	}
	switch ratio := math.Abs(stated / (h.quantity * h.multiplier * each)); {
	case stated < 0 && h.quantity > 0:
		h.doubt("%s is read as a long position, but column %s is negative: check its side", h.Locate(h.number), h.Label(c))
	case each != 0 && (ratio > 8 || ratio < 1.0/8):
		h.doubt("%s, column %s is %.3g times the quantity times the price and the multiplier of %v: check the multiplier",
			h.Locate(h.number), h.Label(c), ratio, h.multiplier)
	}
}
