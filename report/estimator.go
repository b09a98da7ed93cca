package report

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/numeric/interval"
	"github.com/hedgelab/hedgelab/market"
)

const worstWindowCount = 5

// estimator makes estimates from a study's totals. Each is a mean of something,
// or behaves like one, so one treatment of noise serves them all.
type estimator struct {
	plan   *tally.Plan
	totals *tally.Totals
	replay *market.Replay // nil for other markets

	n           float64
	exact       *exact.Variances // for the whole position; nil unless the optimum is known
	blockLength int              // in a replay
	series      []float64        // scratch, a value per window
}

func (e *estimator) prepare(ctx context.Context) (err error) {
	s := e.plan.Sim
	e.n = float64(e.totals.Paths)
	if e.plan.IsReplay() {
		stride := max(s.Process.Stride, 1)
		e.blockLength = interval.BlockLength(e.totals.Paths, (s.Clock.Steps+stride-1)/stride)
		e.series = make([]float64, e.totals.Paths)
	}
	if s.HasOptimum() {
		e.exact, err = exactVariances(ctx, s)
	}
	return err
}

// noise returns the noise in the mean of a quantity: from the sums of its powers
// in a simulation, and from its value in each window in a replay.
func (e *estimator) noise(sums tally.Powers, inWindow func(window int) float64) interval.Noise {
	if !e.plan.IsReplay() {
		return interval.Independent(e.totals.Paths, sums)
	}
	for window := range e.series {
		e.series[window] = inWindow(window)
	}
	return interval.Blocks(e.series, e.blockLength)
}

func (e *estimator) estimate(value float64, noise interval.Noise, method string) Estimate {
	estimate := Estimate{Value: value, Method: method + "; " + e.intervalMethod("skew-corrected normal interval")}
	if noise.Known() {
		low, high := noise.Around(value)
		estimate.Low, estimate.High = &low, &high
	}
	return estimate
}

func (e *estimator) intervalMethod(kind string) string {
	if e.plan.IsReplay() {
		return fmt.Sprintf("%s from moving blocks of %d windows", kind, e.blockLength)
	}
	return kind
}

func (e *estimator) strategy(i int) Strategy {
	sums := e.totals.Strategies[i]
	s := Strategy{
		Name: e.plan.Sim.Study.Strategies[i].Name,
		Mean: e.mean(i), Variance: e.variance(i), SampleVariance: e.sampleVariance(i), ExactVariance: e.exactVariance(i),
		MeanFees: sums.Fees / e.n, MeanTurnover: sums.Turnover / e.n,
		Worst: sums.Worst, TailIndex: e.tailIndex(i),
	}
	for level := range e.plan.Levels {
		s.Tail = append(s.Tail, e.tail(i, level))
	}
	if e.replay != nil {
		s.WorstWindows = e.worstWindows(i)
	}
	if e.plan.Shape {
		for g := range e.totals.Shapes[i].Ascending() {
			s.Distribution = append(s.Distribution, Bin{Low: g.Low, High: g.High, Count: g.Count})
		}
	}
	return s
}

func (e *estimator) mean(i int) Estimate {
	sums := e.totals.Strategies[i].Cost
	noise := e.noise(sums, func(w int) float64 { return e.totals.History[i][w] + e.totals.Premiums[w] })
	return e.estimate(e.plan.Centres[i]+sums[0]/e.n, noise, "sample mean")
}

func (e *estimator) worstWindows(i int) []Window {
	least := tally.At(e.totals.Tails[i], min(worstWindowCount, e.totals.Paths)).Value
	var worst []Window
	for w, loss := range e.totals.History[i] {
		if loss < least {
			continue
		}
		at := slices.IndexFunc(worst, func(other Window) bool { return other.Loss < loss })
		if at < 0 {
			at = len(worst)
		}
		if at < worstWindowCount {
			worst = slices.Insert(worst, at, Window{Start: e.replay.Label(int64(w)), Loss: loss})
			worst = worst[:min(len(worst), worstWindowCount)]
		}
	}
	return worst
}
