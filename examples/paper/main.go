// Command paper redraws the six figures of K. Pinn, "Minimal Variance Hedging of
// Options with Student-t Underlying" (arXiv cond-mat/9908302), and prints the
// paper's three numbers beside ours.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/output/chart"
)

func main() {
	folder := flag.String("out", "figures", "`folder` for the pictures")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "paper: unexpected argument %q: name the folder with -out\n", flag.Arg(0))
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, *folder); err != nil {
		fmt.Fprintln(os.Stderr, "paper:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, folder string) error {
	fat, err := simulate(ctx, studentT(3))
	if err != nil {
		return err
	}
	thin, err := simulate(ctx, gaussian())
	if err != nil {
		return err
	}
	c := &curves{ctx: ctx}
	figures := []struct {
		name   string
		panels []chart.Chart
	}{
		{"1-hedge-7-steps", []chart.Chart{c.hedges(steps, 10)}},
		{"2-hedge-1-step", []chart.Chart{c.hedges(1, 5)}},
		{"3-price", c.prices()},
		{"4-price-and-risk", c.pricesWithRisk()},
		{"5-hedging-error", []chart.Chart{c.hedgingError()}},
		{"6-density", densities(fat, thin)},
	}
	if c.err != nil {
		return c.err
	}
	for _, figure := range figures {
		path := filepath.Join(folder, "paper-"+figure.name+".png")
		if err := chart.SavePNG(path, chart.Size{Width: 360, Height: 290}, figure.panels...); err != nil {
			return err
		}
		fmt.Fprintln(out, "wrote", path)
	}
	amplitude, err := tailAmplitude()
	if err != nil {
		return err
	}
	risk := fat.result.Strategies[0].Tail[0].ValueAtRisk
	fmt.Fprintf(out, "\n%-16s%-9s%s\n", "", "paper", "hedgelab")
	fmt.Fprintf(out, "%-16s%-9s%.6f\n", "price", "0.96", fat.result.Premium)
	fmt.Fprintf(out, "%-16s%-9s%.4f [%.4f, %.4f]\n", "VaR at 95%", "0.98", risk.Value, *risk.Low, *risk.High)
	_, err = fmt.Fprintf(out, "%-16s%-9s%.6f\n", "tail amplitude", "0.24062", amplitude)
	return err
}

// tailAmplitude is x⁴ times the density of the 7-step sum at ν = 3, scaled to
// unit variance, at an x so large that the product has stopped changing.
func tailAmplitude() (float64, error) {
	const x = 5000
	scale := math.Sqrt(steps)
	density, err := exact.Model{Nu: 3, Sigma: 1}.Density(steps, x*scale)
	return math.Pow(x, 4) * density * scale, err
}
