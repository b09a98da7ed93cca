package main

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/option"
)

// With σ = 1 and a strike of 0, the spot is the moneyness.
const (
	steps          = 7
	moneynessLabel = "moneyness, (spot − strike) / σ"
)

// law is a market of the paper, drawn alike in every figure.
type law struct {
	exact.Model
	name  string
	style chart.Style
}

func studentT(nu int) law {
	return law{exact.Model{Nu: float64(nu), Sigma: 1}, fmt.Sprint("ν = ", nu), chart.Style((nu - 3) / 2)}
}

func gaussian() law { return law{exact.Model{Nu: math.Inf(1), Sigma: 1}, "Gaussian", 3} }

func call(steps int) option.Option { return option.Option{Payoff: option.Call, Steps: steps} }

// curves draws the exact results. Its first error sticks.
type curves struct {
	ctx context.Context
	err error
}

func (c *curves) keep(value float64, err error) float64 {
	c.err = cmp.Or(c.err, err)
	return value
}

func (c *curves) price(l law, moneyness float64) float64 {
	return c.keep(l.Price(call(steps), moneyness))
}

func (c *curves) variances(l law, moneyness float64) exact.Variances {
	v, err := l.Variances(c.ctx, call(steps), moneyness)
	c.err = cmp.Or(c.err, err)
	return v
}

func sample(name string, style chart.Style, from, to float64, f func(float64) float64) chart.Series {
	const intervals = 80
	s := chart.Series{Name: name, Style: style}
	for i := range intervals + 1 {
		x := from + (to-from)*float64(i)/intervals
		s.Points = append(s.Points, chart.Point{X: x, Y: f(x)})
	}
	return s
}

func againstMoneyness(title, label string, series ...chart.Series) chart.Chart {
	return chart.Chart{Title: title, X: chart.Axis{Label: moneynessLabel}, Y: chart.Axis{Label: label}, Series: series}
}

// hedges shows the half in the money, as the curves are odd about (0, ½).
func (c *curves) hedges(stepsLeft int, reach float64) chart.Chart {
	figure := againstMoneyness(fmt.Sprint("Optimal hedge of a call, steps left: ", stepsLeft), "units held, φ*")
	for _, l := range []law{studentT(3), studentT(5), studentT(7), gaussian()} {
		figure.Series = append(figure.Series, sample(l.name, l.style, 0, reach, func(x float64) float64 {
			return c.keep(l.Hedge(call(stepsLeft), x))
		}))
	}
	return figure
}

// prices adds a panel of differences, which the prices themselves all but hide.
func (c *curves) prices() []chart.Chart {
	prices := againstMoneyness("Price of a call, 7 steps", "mean cost / σ")
	differences := againstMoneyness("The same, less the Gaussian price", "difference / σ")
	for _, l := range []law{studentT(3), studentT(7), gaussian()} {
		prices.Series = append(prices.Series, sample(l.name, l.style, -4, 4, func(x float64) float64 { return c.price(l, x) }))
		differences.Series = append(differences.Series, sample(l.name, l.style, -12, 12, func(x float64) float64 {
			return c.price(l, x) - c.price(gaussian(), x)
		}))
	}
	return []chart.Chart{prices, differences}
}

// pricesWithRisk follows the paper in making each bar the variance, not its root.
func (c *curves) pricesWithRisk() []chart.Chart {
	panel := func(title string, risk func(exact.Variances) float64) chart.Chart {
		figure := againstMoneyness(title, "mean cost ± its variance (σ = 1)")
		for i, l := range []law{studentT(3), gaussian()} {
			prices, bars := chart.Series{Name: l.name, Shape: chart.Marks, Style: l.style}, chart.Series{Shape: chart.Segments, Style: l.style}
			for x := -3.0; x <= 3; x += 0.5 {
				price, variance := c.price(l, x), risk(c.variances(l, x))
				beside := x + 0.16*(float64(i)-0.5)
				prices.Points = append(prices.Points, chart.Point{X: beside, Y: price})
				bars.Points = append(bars.Points, chart.Point{X: beside, Y: price - variance}, chart.Point{X: beside, Y: price + variance})
			}
			figure.Series = append(figure.Series, bars, prices)
		}
		return figure
	}
	return []chart.Chart{
		panel("Unhedged, 7 steps", func(v exact.Variances) float64 { return v.Unhedged }),
		panel("Optimally hedged, 7 steps", func(v exact.Variances) float64 { return v.Optimal }),
	}
}

func (c *curves) hedgingError() chart.Chart {
	fat := studentT(3)
	return againstMoneyness("Risk left by each hedge, ν = 3, 7 steps", "variance of the cost / σ²",
		sample("optimal hedge", fat.style, -10, 10, func(x float64) float64 { return c.variances(fat, x).Optimal }),
		sample("Gaussian hedge", gaussian().style, -10, 10, func(x float64) float64 { return c.variances(fat, x).Gaussian }),
	)
}
