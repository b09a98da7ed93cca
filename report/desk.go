package report

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgelab/hedgelab/internal/engine/valuation"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
)

// Opening is what a strategy buys at date 0.
type Opening struct {
	Underlying float64   `json:"underlying"`
	Options    []float64 `json:"options"` // in the order of the study's hedge options
}

// Quote is a premium to ask for the book, the same on every path.
type Quote struct {
	Premium float64 `json:"premium"`
	// Low and High are its 95% interval, or nil.
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
	// Vol is the annual volatility at which Black–Scholes gives that premium. It is nil
	// unless the book is one call, put or straddle, and some volatility does.
	Vol *float64 `json:"vol"`
}

// addDeskFigures must come before the premium's own error is added: these do not depend on the premium.
func (e *estimator) addDeskFigures(r *Result, i int) error {
	s := &r.Strategies[i]
	if underlying, options, ok := e.plan.Sim.OpeningHoldings(i); ok && !e.plan.IsReplay() {
		s.Opening = &Opening{Underlying: underlying, Options: append([]float64{}, options...)}
	}
	shortfall, err := e.shortfallOfCost(i, s.Tail[0], r.Premium)
	if err != nil {
		return err
	}
	s.BreakEven, s.CoversES = e.quote(s.Mean), e.quote(shortfall)
	return nil
}

func (e *estimator) shortfallOfCost(i int, ofLoss Tail, premium float64) (Estimate, error) {
	if !e.plan.IsReplay() {
		return shifted(ofLoss.ExpectedShortfall, premium), nil
	}
	// Each window had a premium of its own, so the worst costs are not the worst losses.
	costs := floats.AddTo(make([]float64, e.count), e.totals.History[i], e.totals.Premiums)
	tails, err := Tails(costs, []float64{ofLoss.Level}, e.overlap())
	if err != nil {
		return Estimate{}, err
	}
	return tails[0].ExpectedShortfall, nil
}

func shifted(e Estimate, by float64) Estimate {
	e.Value += by
	if e.Low != nil {
		e.Low, e.High = new(*e.Low+by), new(*e.High+by)
	}
	return e
}

func (e *estimator) quote(premium Estimate) *Quote {
	return &Quote{Premium: premium.Value, Low: premium.Low, High: premium.High, Vol: volOf(e.plan.Sim, premium.Value)}
}

// volOf is as [Quote.Vol].
func volOf(s *sim.Simulation, premium float64) *float64 {
	legs := s.Study.Book.Legs()
	first := legs[0]
	// A shifted path has no one starting price to quote against.
	if s.Process.Rebased || s.Spot <= 0 || first.Strike <= 0 || first.Quantity == 0 || first.PathDependent() || first.Payoff != option.Call && first.Payoff != option.Put {
		return nil
	}
	o := valuation.Option{Strike: first.Strike, Years: float64(first.Steps) * s.Clock.StepYears, Rate: s.Study.Rate, Yield: s.Study.Dividend}
	o.Put = first.Payoff == option.Put
	price := premium / -first.Quantity
	switch {
	case len(legs) == 1:
	case len(legs) == 2 && areStraddle(first, legs[1]):
		// By parity, the call is half of the straddle plus half of the forward.
		forward := s.Spot*math.Exp(-o.Yield*o.Years) - o.Strike*math.Exp(-o.Rate*o.Years)
		o.Put, price = false, (price+forward)/2
	default:
		return nil
	}
	// With no time value to speak of, the volatility would be that of the rounding.
	least, _ := o.ValueRange(s.Spot)
	if vol, ok := o.ImpliedVol(s.Spot, price); ok && price > least+roundingOf(option.Written(first.Option), s.Spot) {
		return &vol
	}
	return nil
}

func areStraddle(a, b option.Position) bool {
	other := option.Put
	if a.Payoff == option.Put {
		other = option.Call
	}
	return b.Payoff == other && b.Strike == a.Strike && b.Steps == a.Steps && b.Quantity == a.Quantity && !b.PathDependent()
}
