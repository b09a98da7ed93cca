// Command fees asks how often to hedge a three-month call when trading costs ten
// basis points, and draws mean cost against risk for each answer.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"text/tabwriter"

	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func main() {
	folder := flag.String("out", "figures", "`folder` for the picture")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "fees: unexpected argument %q: name the folder with -out\n", flag.Arg(0))
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, *folder, 100_000); err != nil {
		fmt.Fprintln(os.Stderr, "fees:", err)
		os.Exit(1)
	}
}

// point is the strategies' results at one number of hedging steps.
type point struct {
	steps      int
	strategies []report.Strategy
}

func sweep(ctx context.Context, paths int64) ([]point, error) {
	var points []point
	for _, steps := range []int{13, 32, 63, 126, 252, 504, 1008} {
		result, err := report.Run(ctx, sim.Study{
			Market: market.GBM{Spot: 100, Vol: 0.2},
			Book:   option.Written(option.Option{Payoff: option.Call, Strike: 100, Steps: steps}),
			Strategies: []strategy.Named{
				{Name: "black-scholes", Strategy: strategy.BlackScholes{}},
				{Name: "leland", Strategy: strategy.Leland{}},
				{Name: "whalley-wilmott:aversion=10", Strategy: strategy.WhalleyWilmott{Aversion: 10}},
			},
			Maturity: 0.25, Cost: 0.001, Paths: paths, Seed: 1,
		}, report.Options{})
		if err != nil {
			return nil, err
		}
		points = append(points, point{steps, result.Strategies})
	}
	return points, nil
}

func run(ctx context.Context, out io.Writer, folder string, paths int64) error {
	points, err := sweep(ctx, paths)
	if err != nil {
		return err
	}
	path := filepath.Join(folder, "fees.png")
	if err := chart.SavePNG(path, chart.Size{Width: 400, Height: 330}, costAgainstRisk(points), shortfall(points)); err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "steps\tstrategy\tmean cost\tmean fees\tdeviation\tES 95%")
	for _, p := range points {
		for _, s := range p.strategies {
			fmt.Fprintf(table, "%d\t%s\t%.3f\t%.3f\t%.3f\t%.3f\n",
				p.steps, s.Name, s.Mean.Value, s.MeanFees, math.Sqrt(s.Variance.Value), s.Tail[0].ExpectedShortfall.Value)
		}
	}
	fmt.Fprintln(table, "wrote", path)
	return table.Flush()
}

func curves(points []point, place func(steps int, s report.Strategy) chart.Point) []chart.Series {
	var all []chart.Series
	for i, s := range points[0].strategies {
		curve := chart.Series{Name: s.Name, Shape: chart.MarkedLine, Style: chart.Style(i)}
		for _, p := range points {
			curve.Points = append(curve.Points, place(p.steps, p.strategies[i]))
		}
		all = append(all, curve)
	}
	return all
}

func costAgainstRisk(points []point) chart.Chart {
	c := chart.Chart{
		Title: "Mean cost against risk; numbers are hedging steps",
		X:     chart.Axis{Label: "standard deviation of the cost", Min: 0.08, Max: 1.05}, Y: chart.Axis{Label: "mean cost", Min: 4.1, Max: 5.2},
		Series: curves(points, func(_ int, s report.Strategy) chart.Point {
			return chart.Point{X: math.Sqrt(s.Variance.Value), Y: s.Mean.Value}
		}),
	}
	for i, p := range points {
		c.Notes = append(c.Notes, chart.Note{Point: c.Series[0].Points[i], Text: strconv.Itoa(p.steps)})
	}
	return c
}

func shortfall(points []point) chart.Chart {
	c := chart.Chart{
		Title: "Expected shortfall, which counts both",
		X:     chart.Axis{Label: "hedging steps in three months", Log: true}, Y: chart.Axis{Label: "ES at 95%"},
		Series: curves(points, func(steps int, s report.Strategy) chart.Point {
			return chart.Point{X: float64(steps), Y: s.Tail[0].ExpectedShortfall.Value}
		}),
	}
	for _, p := range points {
		c.X.Ticks = append(c.X.Ticks, chart.NumberTick(float64(p.steps)))
	}
	return c
}
