package htmlreport

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/internal/output/textreport"
	"github.com/hedgelab/hedgelab/report"
)

// mostCurves is the most strategies in a picture, and the most panels.
const mostCurves = chart.Styles

type figure struct {
	Title, Caption string
	// Across is how many panels share the page's width. It names a style-sheet class.
	Across int
	Panels []template.HTML
}

// newFigure sizes panels so that their text comes out alike however many share a line.
func newFigure(title, caption string, across int, charts ...chart.Chart) figure {
	size := [...]chart.Size{1: {Width: 780, Height: 215}, 2: {Width: 380, Height: 280}, 3: {Width: 250, Height: 220}}[across]
	f := figure{Title: title, Caption: caption, Across: across}
	for _, c := range charts {
		sized := size
		// A long legend takes a line per name.
		for _, s := range c.Series {
			if len(s.Name) > 24 {
				sized.Height += 12
			}
		}
		f.Panels = append(f.Panels, template.HTML(c.SVG(sized, strings.TrimSuffix(title+": "+c.Title, ": "))))
	}
	return f
}

// acrossFor avoids a last line with one panel where it can.
func acrossFor(panels int) int {
	if panels == 3 || panels > 4 {
		return 3
	}
	return 2
}

// runFigures has the pictures that the run holds the data for.
func runFigures(run *document.Run) (figures []figure) {
	if len(run.Strategies[0].Distribution) > 0 {
		figures = append(figures, distributionFigure(run), tailFigure(run))
	}
	if run.Hedges != nil {
		figures = append(figures, hedgeFigure(run))
	}
	if b := run.Strategies[0].Tail[0].Backtest; b != nil && len(b.Forecasts) > 0 {
		figures = append(figures, timelineFigure(run))
	}
	if run.Book != nil {
		figures = append(figures, contributionsFigure(run))
	}
	return figures
}

func strategiesLeftOut(run *document.Run) string {
	return firstOf(mostCurves, len(run.Strategies), "strategies")
}

func hedgeFigure(run *document.Run) figure {
	hedges, curves := run.Hedges, first(run.Hedges.Curves, mostCurves)
	c := chart.Chart{X: chart.Axis{Label: "moneyness, (spot − strike) / σ"}, Y: chart.Axis{Label: "units held per option written"}}
	title, caption := "Hedge ratio", "What each strategy holds at the start, had the strike been different."
	if hedges.ByPrice {
		c.X.Label, c.Y.Label = "price of the underlying", "net units held"
		title, caption = "Net hedge", "What each strategy holds against the whole book at the start, had the price been different."
	}
	if hedges.Start > hedges.X[0] && hedges.Start < hedges.X[len(hedges.X)-1] {
		c.Rules = []chart.Rule{{X: hedges.Start, Label: "this study", Dashed: true}}
	}
	hasBand := false
	for i, curve := range curves {
		if curve.Low == nil {
			caption += fmt.Sprintf(" %s is left out: it gives no holding somewhere in this range.", clip(curve.Name, longestName))
			continue
		}
		c.Series = append(c.Series, chart.Series{Name: clip(curve.Name, longestName), Style: chart.Style(i), Points: paired(hedges.X, curve.Low)})
		if !slices.Equal(curve.Low, curve.High) {
			hasBand = true
			c.Series = append(c.Series, chart.Series{Style: chart.Style(i), Points: paired(hedges.X, curve.High)})
		}
	}
	if hasBand {
		caption += " Two lines alike are the edges of a band: between them the strategy does not trade."
	}
	if slices.ContainsFunc(curves, func(c report.HedgeCurve) bool { return c.SkipsDates }) {
		caption += " A strategy with every= is shown on a date when it trades."
	}
	if run.IsReplay() {
		caption += fmt.Sprintf(" Each window has its own hedge: this is the first, with σ = %.4g.", hedges.Sigma)
	}
	return newFigure(title, caption+strategiesLeftOut(run), 2, c)
}

func paired(xs, ys []float64) []chart.Point {
	points := make([]chart.Point, len(xs))
	for i, x := range xs {
		points[i] = chart.Point{X: x, Y: ys[i]}
	}
	return points
}

func contributionsFigure(run *document.Run) figure {
	const mostBars = 10
	strategies := first(run.Strategies, mostCurves)
	rows := largestRows(strategies, 0, mostBars)
	var labels []string
	for _, i := range rows {
		row := run.Book.Rows[i]
		labels = append(labels, fmt.Sprintf("%d: %s %.6g", row.Row, strings.Replace(row.Payoff, "digital-", "dig. ", 1), row.Strike))
	}
	caption := "Each position's mean loss over the book's worst " + textreport.PathsName(run) + "s, by its row in the file. " +
		"A bar that points left offsets the others."
	isCut := len(rows) < len(run.Book.Rows)
	if isCut {
		caption += fmt.Sprintf(" The %d largest of %s are drawn; the sum of the rest is under each panel.", len(rows), count(len(run.Book.Rows)))
	}
	var charts []chart.Chart
	for i, s := range strategies {
		shares, rest := split(s.Tail[0].Contributions, rows)
		c := barChart(s, chart.Style(i), labels, shares)
		if isCut {
			c.X.Label = "the rest: " + textreport.Number(rest)
		}
		charts = append(charts, c)
	}
	return newFigure("Contributions to ES at "+textreport.Level(strategies[0].Tail[0].Level), caption+strategiesLeftOut(run), acrossFor(len(charts)), charts...)
}

func barChart(s report.Strategy, style chart.Style, labels []string, values []float64) chart.Chart {
	c := chart.Chart{
		Title: clip(s.Name, longestName), X: chart.Axis{Label: "contribution"},
		Y: chart.Axis{Min: 0.3 - float64(len(labels)), Max: 0.7}, Rules: []chart.Rule{{}},
	}
	bars := chart.Series{Shape: chart.Boxes, Style: style}
	for i, label := range labels {
		y := -float64(i)
		c.Y.Ticks = append(c.Y.Ticks, chart.Tick{Value: y, Label: label})
		bars.Points = append(bars.Points, chart.Point{Y: y - 0.35}, chart.Point{X: values[i], Y: y + 0.35})
	}
	c.Series = []chart.Series{bars}
	return c
}
