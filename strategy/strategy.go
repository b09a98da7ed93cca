// Package strategy decides how much of the underlying to hold against an option.
//
// A strategy is shown the present and never the path, so it cannot look ahead.
// It acts for the writer of one unit; books are scaled and netted elsewhere.
// [Func] is the short way to write one, and [Every] and [Band] wrap any other.
package strategy

import (
	"errors"

	"github.com/hedgelab/hedgelab/option"
)

// Strategy chooses holdings for many paths at once.
//
// Hedge is called from several goroutines and must keep no state between
// calls. A strategy that also has a Validate() error method is checked with it
// before a study starts.
type Strategy interface {
	// Hedge sets dst[i] to the units to hold on path i until the next date.
	// It must not change or keep the slices in now.
	Hedge(dst []float64, now *View)
}

// Named is a strategy with the name it has in results.
type Named struct {
	Name     string
	Strategy Strategy
}

// Terms is what all paths share at one date.
type Terms struct {
	Payoff    option.Payoff
	Strike    float64 // discounted to date 0, like every price
	Discount  float64 // value at date 0 of 1 paid at expiry
	Step      int     // 0 when the hedge is opened
	StepsLeft int     // at least 1
	StepYears float64
	Cost      float64 // one-way proportional fee
	// Nu is the market's tail exponent as known at this date: +Inf if Gaussian,
	// 0 if the market does not say.
	Nu float64
}

// State is the present of one path.
type State struct {
	Terms
	Spot    float64
	Sigma   float64 // standard deviation of the next price change; may be 0
	Holding float64 // what was chosen at the previous date, 0 at first
}

// View is the present of many paths: the fields of [State], a slice each.
type View struct {
	Terms
	Spot, Sigma, Holding []float64
	// SameSigma is true when every element of Sigma is known to be equal.
	SameSigma bool

	spare [][]float64
}

// borrow lends scratch space as long as Spot, so that strategies stay stateless
// and still allocate nothing per path.
func (v *View) borrow() []float64 {
	if last := len(v.spare) - 1; last >= 0 {
		s := v.spare[last]
		v.spare = v.spare[:last]
		if cap(s) >= len(v.Spot) {
			return s[:len(v.Spot)]
		}
	}
	return make([]float64, len(v.Spot))
}

func (v *View) giveBack(s []float64) { v.spare = append(v.spare, s) }

// Func is a strategy written for one path at a time.
type Func func(State) float64

// Hedge calls f for each path.
func (f Func) Hedge(dst []float64, now *View) {
	state := State{Terms: now.Terms}
	for i := range dst {
		state.Spot, state.Sigma, state.Holding = now.Spot[i], now.Sigma[i], now.Holding[i]
		dst[i] = f(state)
	}
}

// Unhedged holds nothing.
type Unhedged struct{}

// Hedge implements [Strategy].
func (Unhedged) Hedge(dst []float64, _ *View) { clear(dst) }

// Validate checks that the strategy is set and that its parameters are in range.
func (n Named) Validate() error { return validate(n.Strategy) }

func validate(s Strategy) error {
	if s == nil {
		return errors.New("no strategy is set")
	}
	if checked, ok := s.(interface{ Validate() error }); ok {
		return checked.Validate()
	}
	return nil
}
