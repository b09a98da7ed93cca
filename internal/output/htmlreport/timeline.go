package htmlreport

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/internal/output/textreport"
	"github.com/hedgelab/hedgelab/report"
)

const (
	mostStems     = 720
	mostDateTicks = 11
)

func timelineFigure(run *document.Run) figure {
	var charts []chart.Chart
	levels := len(run.Strategies[0].Tail)
	for panel := range min(levels*len(run.Strategies), mostCurves) {
		s := run.Strategies[panel%len(run.Strategies)]
		charts = append(charts, timelineChart(s.Name, s.Tail[panel/len(run.Strategies)]))
	}
	shareY(charts)
	caption := "The loss in each window that does not overlap the last, against the VaR forecast on the day it starts. " +
		"A good model's breaches are as rare as its level says, and do not come in clusters."
	if group := stemSize(run.Strategies[0].Tail[0].Backtest.Windows); group > 1 {
		caption += fmt.Sprintf(" Each stem spans the losses of %s windows, with their mean forecast and their worst breach.", count(group))
	}
	return newFigure("Losses over time", caption+firstOf(mostCurves, levels*len(run.Strategies), "backtests"), 1, charts...)
}

func stemSize(windows int) int { return max((windows+mostStems-1)/mostStems, 1) }

func timelineChart(name string, tail report.Tail) chart.Chart {
	b := tail.Backtest
	losses := chart.Series{Name: "loss", Shape: chart.Segments, Style: chart.Grey}
	forecast := chart.Series{Name: "VaR forecast"}
	breaches := chart.Series{Name: "breach", Shape: chart.Marks, Style: 1}
	at := 0
	for group := range slices.Chunk(b.Forecasts, stemSize(len(b.Forecasts))) {
		x := float64(at) + float64(len(group)-1)/2
		at += len(group)
		low, high, limit, worstBreach := 0.0, 0.0, 0.0, math.Inf(-1)
		for _, f := range group {
			low, high, limit = min(low, f.Loss), max(high, f.Loss), limit+f.ValueAtRisk/float64(len(group))
			if f.Breached {
				worstBreach = max(worstBreach, f.Loss)
			}
		}
		losses.Points = append(losses.Points, chart.Point{X: x, Y: low}, chart.Point{X: x, Y: high})
		forecast.Points = append(forecast.Points, chart.Point{X: x, Y: limit})
		if !math.IsInf(worstBreach, -1) {
			breaches.Points = append(breaches.Points, chart.Point{X: x, Y: worstBreach})
		}
	}
	return chart.Chart{
		Title: fmt.Sprintf("%s at %s: %s breached, %.1f expected", clip(name, longestName), textreport.Level(tail.Level), count(b.Breaches), b.Expected),
		X:     timeAxis(b.Forecasts), Y: chart.Axis{Label: "loss"},
		Series: []chart.Series{losses, forecast, breaches},
	}
}

// timeAxis counts windows, so that it serves a series with or without dates. It is
// marked where the year changes, or failing that the month or the day.
func timeAxis(windows []report.Forecast) chart.Axis {
	axis := chart.Axis{Label: "start of the window"}
	if len(windows) == 0 {
		return axis
	}
	lengths := []int{len("2006"), len("2006-01"), len("2006-01-02")}
	if _, err := strconv.Atoi(windows[0].Start); err == nil {
		axis.Label, lengths = "row on which the window starts", nil
	}
	for _, length := range lengths {
		var changes []chart.Tick
		prefix := func(w int) string { return windows[w].Start[:min(length, len(windows[w].Start))] }
		for w := 1; w < len(windows); w++ {
			if prefix(w) != prefix(w-1) {
				changes = append(changes, chart.Tick{Value: float64(w), Label: prefix(w)})
			}
		}
		if len(changes) >= 3 {
			for group := range slices.Chunk(changes, (len(changes)+mostDateTicks-1)/mostDateTicks) {
				axis.Ticks = append(axis.Ticks, group[0])
			}
			return axis
		}
	}
	for w := 0; w < len(windows); w += (len(windows) + 4) / 5 {
		axis.Ticks = append(axis.Ticks, chart.Tick{Value: float64(w), Label: windows[w].Start})
	}
	return axis
}
