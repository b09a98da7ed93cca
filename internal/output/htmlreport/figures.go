package htmlreport

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/internal/output/textreport"
	"github.com/hedgelab/hedgelab/report"
)

// mostCurves is the most strategies in a picture, and the most panels.
const mostCurves = chart.Styles

const (
	narrowWidth = 330
	narrowTicks = 4
)

type figure struct {
	Title, Caption string
	// Across is how many panels share the page's width. It names a style-sheet class.
	Across int
	Panels []template.HTML
	// Narrow stands in for panels as wide as the page, on a small screen.
	Narrow []template.HTML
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
		description := strings.TrimSuffix(title+": "+c.Title, ": ")
		f.Panels = append(f.Panels, template.HTML(c.SVG(sized, description)))
		if across == 1 {
			sized.Width, c.X.Ticks = narrowWidth, everyOther(c.X.Ticks, narrowTicks)
			f.Narrow = append(f.Narrow, template.HTML(c.SVG(sized, description)))
		}
	}
	return f
}

// everyOther keeps at most some ticks, evenly spaced.
func everyOther(ticks []chart.Tick, most int) (kept []chart.Tick) {
	for group := range slices.Chunk(ticks, max((len(ticks)+most-1)/most, 1)) {
		kept = append(kept, group[0])
	}
	return kept
}

// shareAxis gives charts that invite comparison one range, which holds all their points.
func shareAxis(charts []chart.Chart, axis func(*chart.Chart) *chart.Axis, along func(chart.Point) float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for i := range charts {
		for _, s := range charts[i].Series {
			for _, p := range s.Points {
				low, high = min(low, along(p)), max(high, along(p))
			}
		}
	}
	for i := 0; low < high && i < len(charts); i++ {
		a := axis(&charts[i])
		a.Min, a.Max = low-(high-low)/30, high+(high-low)/30
	}
}

func shareX(charts []chart.Chart) {
	shareAxis(charts, func(c *chart.Chart) *chart.Axis { return &c.X }, func(p chart.Point) float64 { return p.X })
}

func shareY(charts []chart.Chart) {
	shareAxis(charts, func(c *chart.Chart) *chart.Axis { return &c.Y }, func(p chart.Point) float64 { return p.Y })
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
	if r := run.Strategies[0].Rolled; r != nil && len(r.Record) > 1 {
		figures = append(figures, rolledFigure(run))
	}
	if len(run.Strategies[0].Distribution) > 0 {
		figures = append(figures, distributionFigure(run), tailFigure(run))
	}
	if run.Hedges != nil {
		figures = append(figures, hedgeFigure(run))
	}
	if len(run.Bands) > 0 {
		figures = append(figures, bandFigure(run))
	}
	if b := run.Strategies[0].Tail[0].Backtest; b != nil && len(b.Forecasts) > 0 {
		figures = append(figures, timelineFigure(run))
	}
	if run.IsRisk() {
		figures = append(figures, contributionsFigure(run))
	}
	return figures
}

func strategiesLeftOut(run *document.Run) string {
	return firstOf(mostCurves, len(run.Strategies), "strategies")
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
	for _, i := range textreport.DisplayOrder(narrowed(run, mostCurves, 1)) {
		s := strategies[i]
		shares, rest := split(s.Tail[0].Contributions, rows)
		c := barChart(s, chart.Style(i), labels, shares)
		if isCut {
			c.X.Label = "the rest: " + textreport.Number(rest)
		}
		charts = append(charts, c)
	}
	shareX(charts)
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
