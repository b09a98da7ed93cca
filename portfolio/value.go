package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/engine/valuation"
	"github.com/hedgelab/hedgelab/notice"
)

const longestLife = 100 // years

// value values every position today, and sums them by underlying.
func (r *run) value(ctx context.Context) error {
	m, n := r.market, len(r.lines)
	guesses := map[*factor]guess{}
	for _, l := range r.lines {
		if _, guessed := guesses[l.factor]; !guessed && l.terms().option {
			guesses[l.factor] = r.guessVol(l.factor)
		}
	}
	r.held, r.result.Positions, r.volSources = make([]valuation.Position, n), make([]Holding, n), make([]volSource, n)
	if err := valuation.Staged(ctx, "valuing", r.Workers, n, func(i int) { r.lines[i].fault = r.valueOne(i, guesses[r.lines[i].factor]) }); err != nil {
		return err
	}
	if faulty := r.faulty(); len(faulty) > 0 {
		return r.refusal(faulty, fmt.Sprintf("%d rows are wrong", len(faulty)))
	}
	r.placeOf = map[*factor]int{}
	for i, f := range m.held {
		r.placeOf[f], r.result.Underlyings = i, append(r.result.Underlyings, r.describe(f))
	}
	for i, h := range r.result.Positions {
		u := &r.result.Underlyings[r.placeOf[r.lines[i].factor]]
		u.add(h.Greeks)
		u.Exposure, u.Currency = u.Exposure+h.Exposure, cmp.Or(u.Currency, h.Currency)
		r.result.Value += h.Value
	}
	r.result.Exposure = exposureOf(r.result.Underlyings)
	r.result.Coverage = new(r.coverageOf(slices.Concat(r.lines, r.notCovered)))
	r.listCurrencies()
	return nil
}

func (r *run) describe(f *factor) Underlying {
	u := Underlying{Name: f.name, Series: f.series.Name, Spot: f.spot}
	if f.implied != nil {
		u.Implied = f.implied.series.Name
	}
	if r.isProxied(f) {
		u.Proxy = f.proxy.String()
	}
	if f.isRate() {
		u.Currency = r.market.base
	}
	return u
}

func exposureOf(underlyings []Underlying) *Exposure {
	e := new(Exposure)
	for _, u := range underlyings {
		e.Gross, e.Net = e.Gross+math.Abs(u.Exposure), e.Net+u.Exposure
	}
	return e
}

func (g *Greeks) add(h Greeks) {
	*g = Greeks{g.Value + h.Value, g.Delta + h.Delta, g.Gamma + h.Gamma, g.Vega + h.Vega, g.Theta + h.Theta}
}

func (r *run) valueOne(i int, otherwise guess) error {
	l, held, h := r.lines[i], &r.held[i], &r.result.Positions[i]
	years, err := r.checkExpiry(l.Position)
	if err != nil {
		return err
	}
	f, units, terms := l.factor, l.units, l.terms()
	if terms.digital {
		units = l.inSeriesUnit(units) // it pays 1 of the row's unit
	}
	*h, *held = l.holding(), valuation.Position{Factor: f.index, VolFactor: valuation.Held, Spot: f.spot, Units: units * l.toBase(), Future: terms.free}
	held.Ageing, held.Missed = r.horizon.passage(l.Position, r.market.asOf)
	if f.implied != nil {
		held.VolFactor = f.implied.index
	}
	if l.rate != nil {
		held.Foreign, held.RateFactor = true, l.rate.index
	}
	unit := valuation.Greeks{Value: f.spot, Delta: 1}
	if terms.option {
		o := r.option(l, years)
		o.Vol, r.volSources[i], err = l.volatility(o, otherwise)
		if err != nil {
			return err
		}
		unit = o.Greeks(f.spot)
		held.Option, held.Value = &o, unit.Value
		h.Strike, h.Years, h.American, h.Vol = l.Strike, years, l.American, &o.Vol
	}
	l.size = new(held.Units * unit.Value)
	if terms.free {
		unit.Value = 0
	}
	// Adding to zero leaves no negative zero in a short position's figures.
	h.add(Greeks{held.Units * unit.Value, units * unit.Delta, units * unit.Gamma, held.Units * unit.Vega / 100, held.Units * unit.Theta / daysInYear})
	if l.Instrument != Cash {
		h.Exposure += held.Units * unit.Delta * f.spot
	}
	return nil
}

// holding describes a row that is yet to be valued.
func (l *line) holding() Holding {
	h := Holding{Row: l.Row, ID: l.ID, Underlying: l.Underlying, Instrument: l.Instrument, Quantity: l.Quantity, Multiplier: l.Multiplier, Currency: l.seriesUnit}
	switch {
	case l.Quantity == 0:
		h.Multiplier = cmp.Or(l.Multiplier, 1)
		h.Quantity = l.units / h.Multiplier
	case l.Multiplier == 0:
		h.Multiplier = l.units / l.Quantity
	}
	if !l.Expiry.IsZero() {
		h.Expiry = l.Expiry.Format(time.DateOnly)
	}
	return h
}

// option returns a row's terms, in the unit of its series and without a volatility.
func (r *run) option(l *line, years float64) valuation.Option {
	terms := l.terms()
	o := valuation.Option{Put: terms.put, Digital: terms.digital, American: l.American, Strike: l.inSeriesUnit(l.Strike), Years: years, Rate: r.Rate, Yield: l.Dividend}
	if l.isOnFuture() {
		o.Yield = r.Rate // a future costs nothing to hold, which makes the formula Black's
	}
	return o
}

func (l *line) isOnFuture() bool { return l.OnFuture || l.factor.ofVolatility }

// checkExpiry returns the years to a position's expiry, or 0 if it has none.
func (r *run) checkExpiry(p *Position) (float64, error) {
	years := p.yearsLeft(r.market.asOf, r.market.perYear)
	expiry := func() string {
		if p.Expiry.IsZero() {
			return "in " + p.expiryLabel()
		}
		return p.expiryLabel()
	}
	switch {
	case years < 0:
		return 0, advised{notice.New("the expiry %s is before the as-of date %s", expiry(), r.result.AsOf), notice.New("leave the row out, or give an earlier {as-of}")}
	case math.IsNaN(years), p.terms().option && (years > longestLife || years*max(math.Abs(r.Rate), math.Abs(p.Dividend)) > limit.LogGrowth):
		return 0, fmt.Errorf("the expiry %s is too far from the as-of date %s", expiry(), r.result.AsOf)
	}
	return years, nil
}
