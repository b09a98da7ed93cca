package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

const (
	hedgePoints = 101
	// assumedStepVol is σ over the price where a run's settings do not fix it.
	assumedStepVol = 0.01
)

// Hedges is what a run's strategies hold at date 0, around its starting point.
type Hedges struct {
	// X is the moneyness of one option, whose strike is moved, or the price under a book.
	X []float64
	// Start is the run's own place on X.
	Start  float64
	Curves []HedgeCurve
	// Sigma is σ at the starting price. It is only an illustration if SigmaAssumed.
	Sigma        float64
	SigmaAssumed bool
}

// HedgeCurve is the range of holdings that a strategy leaves alone at each X.
// Low and High are equal unless it has a no-trade band.
type HedgeCurve struct {
	Name      string
	Low, High []float64
}

// opening is date 0 of a run, rebuilt from its settings.
type opening struct {
	book                  option.Book
	spot, sigma           float64
	sigmaFollowsPrice     bool
	stepYears, rate, cost float64
}

// Hedges rebuilds the first count strategies from the run's settings. A ν that was
// fitted along a history is taken as the default.
func (r *Run) Hedges(count int) (*Hedges, error) {
	o := opening{spot: replayBase, rate: r.number("rate"), cost: r.number("cost")}
	if r.Setting("spot") != "" {
		o.spot = r.number("spot")
	}
	var err error
	if o.book, err = r.positions(); err != nil {
		return nil, err
	}
	o.stepYears = r.number("maturity") / float64(o.book.Steps())
	h := &Hedges{}
	o.sigma, h.SigmaAssumed = r.startingSigma(o.spot, o.stepYears)
	o.sigmaFollowsPrice = !slices.Contains([]string{"student-t", "gaussian"}, r.Setting("market")) && r.Setting("changes") != "absolute"
	h.Sigma = o.sigma

	reach := 3.5 * math.Sqrt(float64(o.book.Steps()))
	low, high, curve := -reach, reach, o.acrossStrikes
	h.Start = (o.spot - o.book[0].Strike) / o.sigma
	if r.Book != nil {
		low, high, curve, h.Start = o.spot-reach*o.sigma, o.spot+reach*o.sigma, o.acrossPrices, o.spot
		if o.sigmaFollowsPrice {
			low = max(low, o.spot/10)
		}
	}
	for i := range hedgePoints {
		h.X = append(h.X, low+(high-low)*float64(i)/(hedgePoints-1))
	}
	for _, s := range r.Strategies[:min(count, len(r.Strategies))] {
		named, err := parseStrategy(s.Name, func() float64 { return r.number("nu") })
		if err != nil {
			return nil, err
		}
		c := HedgeCurve{Name: s.Name}
		c.Low, c.High = curve(named.Strategy, h.X)
		h.Curves = append(h.Curves, c)
	}
	return h, nil
}

// number is 0 for a setting that played no part, and for --nu fit.
func (r *Run) number(name string) float64 {
	x, _ := strconv.ParseFloat(r.Setting(name), 64)
	return x
}

func (r *Run) positions() (option.Book, error) {
	rows := []BookRow{{Payoff: r.Setting("payoff"), Strike: r.number("strike"), Steps: int(r.number("steps")), Quantity: -1}}
	if r.Book != nil {
		rows = r.Book.Rows
	}
	var positions option.Book
	for _, row := range rows {
		payoff, err := option.ParsePayoff(row.Payoff)
		if err != nil {
			return nil, fmt.Errorf("the result does not say what was sold: %w", err)
		}
		positions = append(positions, option.Position{Option: option.Option{Payoff: payoff, Strike: row.Strike, Steps: row.Steps}, Quantity: row.Quantity})
	}
	return positions, nil
}

func (r *Run) startingSigma(spot, stepYears float64) (sigma float64, assumed bool) {
	vol := cmp.Or(r.number("start-vol"), r.number("vol"))
	if sigma = cmp.Or(r.number("sigma"), spot*vol*math.Sqrt(stepYears)); sigma > 0 {
		return sigma, false
	}
	return spot * assumedStepVol, true
}

func (o opening) acrossStrikes(s strategy.Strategy, moneyness []float64) (low, high []float64) {
	sold := o.book[0].Option
	for _, m := range moneyness {
		sold.Strike = o.spot - m*o.sigma
		o.book = option.Written(sold)
		l, h := o.acrossPrices(s, []float64{o.spot})
		low, high = append(low, l...), append(high, h...)
	}
	return low, high
}

// acrossPrices finds the edges of a no-trade band by arriving from far outside it.
func (o opening) acrossPrices(s strategy.Strategy, prices []float64) (low, high []float64) {
	const farOutside = 1e150
	filled := func(x float64) []float64 { return slices.Repeat([]float64{x}, len(prices)) }
	view := strategy.View{Spot: prices, Sigma: filled(o.sigma)}
	for i := 0; o.sigmaFollowsPrice && i < len(prices); i++ {
		view.Sigma[i] *= prices[i] / o.spot
	}
	below, above, fromBelow, fromAbove := filled(-farOutside), filled(farOutside), filled(0), filled(0)
	low, high = filled(0), filled(0)
	for _, p := range o.book {
		claim := pricing.Discounted(p.Option, o.rate*o.stepYears)
		view.Terms = strategy.Terms{
			Payoff: p.Payoff, Strike: claim.Strike, Discount: claim.Discount, StepsLeft: p.Steps, StepYears: o.stepYears, Cost: o.cost,
		}
		view.Holding = below
		s.Hedge(fromBelow, &view)
		view.Holding = above
		s.Hedge(fromAbove, &view)
		for i := range prices {
			a, b := -p.Quantity*fromBelow[i], -p.Quantity*fromAbove[i]
			low[i] += min(a, b)
			high[i] += max(a, b)
		}
	}
	return low, high
}
