package report

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/numeric/pareto"
)

func (e *estimator) tailIndex(i int) TailIndex {
	tail, count := e.totals.Tails[i], min(tally.IndexCount(e.totals.Paths), e.totals.Paths-1)
	threshold := tally.At(tail, count+1).Value
	index := TailIndex{Threshold: threshold, Count: count}
	if math.IsInf(e.plan.Sim.Process.Nu, 1) {
		index.Method = "none: this market's tails are thinner than any power"
		return index
	}
	index.Method = fmt.Sprintf("generalised Pareto fit to the excesses of the %d largest losses; %s; null if a thin tail cannot be ruled out",
		count, e.intervalMethod("normal interval"))
	var excesses, weights []float64
	for g := range tail.Worst(count) {
		excesses, weights = append(excesses, max(g.Value-threshold, 0)), append(weights, float64(g.Count))
	}
	// Losses that differ only by rounding have no shape.
	if count < fewestInTail || excesses[len(excesses)/2] <= 1e-9*math.Abs(e.plan.Centres[i]+threshold-e.plan.LossCentre(i)) {
		return index
	}
	fit := pareto.Fit(excesses, weights)
	// The logarithm of 1 + shape has a standard error of 1/√count.
	reach := math.Exp(1.96 * e.clustering(i, threshold, fit, count) / math.Sqrt(float64(count)))
	// A shape of 1 would be an infinite mean. It comes from lumps, as under a digital.
	if thinnest := (1+fit.Shape)/reach - 1; thinnest > 0 && fit.Shape < 1 {
		index.Value, index.Low, index.High = new(1/fit.Shape), new(1/((1+fit.Shape)*reach-1)), new(1/thinnest)
	}
	return index
}

// clustering is how many times wider overlapping windows make the interval of a
// tail index. It is infinite if that cannot be told.
func (e *estimator) clustering(i int, threshold float64, fit pareto.Law, count int64) float64 {
	if !e.isDependent() || fit.Shape == 0 {
		return 1
	}
	noise := e.noise(tally.Powers{}, func(w int) float64 {
		if loss := e.totals.History[i][w]; loss > threshold {
			return fit.Exponential(loss-threshold) - 1
		}
		return 0
	})
	if !noise.Known() {
		return math.Inf(1)
	}
	return max(1, noise.StandardError*e.n/math.Sqrt(float64(count)))
}
