package sim_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func named(strategies ...strategy.Strategy) []strategy.Named {
	var list []strategy.Named
	for i, s := range strategies {
		list = append(list, strategy.Named{Name: string(rune('a' + i)), Strategy: s})
	}
	return list
}

func position(payoff option.Payoff, strike float64, steps int, quantity float64) option.Position {
	return option.Position{Option: option.Option{Payoff: payoff, Strike: strike, Steps: steps}, Quantity: quantity}
}

func paperStudy(paths int64) sim.Study {
	return sim.Study{
		Market: market.StudentT{Spot: 100, Sigma: 1, Nu: 3}, Book: option.Book{position(option.Call, 100, 7, -1)},
		Strategies: named(strategy.StudentT{}, strategy.Gaussian{}, strategy.Unhedged{}), Paths: paths, Seed: 1,
	}
}

// losses returns each strategy's loss on every path.
func losses(t *testing.T, study sim.Study) [][]float64 {
	t.Helper()
	all := make([][]float64, len(study.Strategies))
	err := sim.Run(t.Context(), study, func(b *sim.Block) error {
		if b.First != int64(len(all[0])) {
			t.Errorf("block from path %d came after %d paths", b.First, len(all[0]))
		}
		for i, o := range b.Outcomes {
			for lane, cost := range o.Cost {
				all[i] = append(all[i], cost-b.Premium[lane])
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func allNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%s: got %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s, path %d: got %v, want %v", what, i, got[i], want[i])
		}
	}
}

// wavy is a history with no pattern that a test could lean on.
func wavy(rows int) []float64 {
	prices := []float64{50}
	for i := 1; i < rows; i++ {
		prices = append(prices, prices[i-1]*(1+0.01*math.Tan(1.3*math.Sin(float64(i*i)))))
	}
	return prices
}

func replayOf(t *testing.T, h market.History) *market.Replay {
	t.Helper()
	replay, err := market.NewReplay(t.Context(), h)
	if err != nil {
		t.Fatal(err)
	}
	return replay
}

func simulation(t *testing.T, study sim.Study) *sim.Simulation {
	t.Helper()
	s, err := sim.New(study)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func premiumOf(t *testing.T, study sim.Study) float64 {
	t.Helper()
	b, err := simulation(t, study).NewWorker().Simulate(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	return b.Premium[0]
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v ± %v", what, got, want, tolerance)
	}
}

// meanIsZero allows four standard errors.
func meanIsZero(t *testing.T, what string, x []float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(x, nil)
	near(t, what, mean, 0, 4*deviation/math.Sqrt(float64(len(x))))
}

func refuses(t *testing.T, study sim.Study, want string) {
	t.Helper()
	if err := sim.Run(t.Context(), study, func(*sim.Block) error { return nil }); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}
