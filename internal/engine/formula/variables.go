package formula

import (
	"errors"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

type variable struct {
	name, help string
	step
	condition bool
}

// Name is a variable or a function, and what it means.
type Name struct{ Name, Help string }

// Variables lists what a formula can read.
func Variables() (names []Name) {
	for _, v := range variables {
		names = append(names, Name{v.name, v.help})
	}
	return names
}

type view = strategy.View

// variables is the table of what a formula can read.
var variables = []variable{
	perPath("spot", "the price, discounted to date 0", func(now *view) []float64 { return now.Spot }),
	term("strike", "the strike, discounted to date 0; 0 for stock", func(now *view) float64 { return now.Strike }),
	perPath("sigma", "standard deviation of the next price change", func(now *view) []float64 { return now.Sigma }),
	perPath("holding", "what was chosen at the previous date, 0 at first", func(now *view) []float64 { return now.Holding }),
	term("step", "the date, from 0", func(now *view) float64 { return float64(now.Step) }),
	term("steps_left", "steps to expiry, at least 1", func(now *view) float64 { return float64(now.StepsLeft) }),
	term("cost", "the one-way proportional fee", func(now *view) float64 { return now.Cost }),

	hedge("student_t", "what student-t holds", func(nu float64) strategy.Strategy { return strategy.StudentT{Nu: nu} }),
	hedge("gaussian", "what gaussian holds", func(float64) strategy.Strategy { return strategy.Gaussian{} }),
	hedge("black_scholes", "what black-scholes holds", func(float64) strategy.Strategy { return strategy.BlackScholes{} }),

	term("dt", "years in a step", func(now *view) float64 { return now.StepYears }),
	term("years_left", "years to expiry", func(now *view) float64 { return now.StepYears * float64(now.StepsLeft) }),
	term("rate", "annual interest rate", func(now *view) float64 { return now.Rate }),
	term("dividend", "annual dividend yield", func(now *view) float64 { return now.Dividend }),
	{name: "real_spot", help: "the price as a screen shows it", step: step{run: realSpot}},
	term("real_strike", "the strike as a screen shows it", func(now *view) float64 { return now.RealStrike() }),
	fact("is_put", "whether the row is a put of any kind", func(now *view) bool { return now.Payoff.IsPut() }),
	fact("is_stock", "whether the row is stock", func(now *view) bool { return now.Payoff == option.Stock }),

	needing("implied", "annual implied volatility", "an implied volatility: give --implied-vol or, in a replay, --implied",
		func(now *view) []float64 { return now.Implied }),
	needing("mean", "an Asian option's mean real price so far, 0 at date 0", "an Asian option", func(now *view) []float64 { return now.Mean }),
	needing("extreme", "a lookback call's highest real price so far, or a put's lowest", "a lookback option", func(now *view) []float64 { return now.Extreme }),
	{name: "barrier", help: "the barrier, as a real price", step: step{shared: true, run: barrier}},
	{name: "touched", help: "whether a barrier has been touched", step: step{run: touched}, condition: true},
	term("pi", "3.14159…", func(*view) float64 { return math.Pi }),
}

func term(name, help string, value func(*view) float64) variable {
	return variable{name: name, help: help, step: step{true, func(dst []float64, in *frame) { dst[0] = value(in.now) }}}
}

func fact(name, help string, holds func(*view) bool) variable {
	v := term(name, help, func(now *view) float64 { return number(holds(now)) })
	v.condition = true
	return v
}

func perPath(name, help string, values func(*view) []float64) variable {
	return variable{name: name, help: help, step: step{run: func(dst []float64, in *frame) { copy(dst, values(in.now)) }}}
}

// needing is a variable that only some studies have. A silent 0 would give a plausible wrong hedge.
func needing(name, help, needs string, values func(*view) []float64) variable {
	return variable{name: name, help: help, step: step{run: func(dst []float64, in *frame) {
		if copy(dst, values(in.now)) == 0 {
			kernel.Fill(dst, math.NaN())
			in.now.Err = fmt.Errorf("the variable %s needs %s", name, needs)
		}
	}}}
}

func hedge(name, help string, build func(nu float64) strategy.Strategy) variable {
	return variable{name: name, help: help, step: step{run: func(dst []float64, in *frame) { build(in.nu).Hedge(dst, in.now) }}}
}

func realSpot(dst []float64, in *frame) {
	kernel.Affine(dst, in.now.Spot, 1, in.now.Shift)
	kernel.Affine(dst, dst, strategy.Terms{Rate: in.now.Rate, StepYears: in.now.StepYears, Step: in.now.Step}.Real(1), 0)
}

func barrier(dst []float64, in *frame) {
	if dst[0] = in.now.Barrier.Level; in.now.Barrier.Kind == option.NoBarrier {
		dst[0], in.now.Err = math.NaN(), errors.New("the variable barrier needs --knock-out or --knock-in")
	}
}

func touched(dst []float64, in *frame) {
	clear(dst)
	for i, yes := range in.now.Touched {
		dst[i] = number(yes)
	}
}

func number(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}
