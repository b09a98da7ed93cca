package report

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/tally"
)

func (e *estimator) tailIndex(i int) TailIndex {
	tail, count := e.totals.Tails[i], min(tally.HillCount(e.totals.Paths), e.totals.Paths-1)
	threshold := tally.At(tail, count+1).Value
	index := TailIndex{Threshold: threshold, Count: count, Method: fmt.Sprintf(
		"Hill estimator on the %d largest losses, above %.4g; %s, widened to hold this value and null if a thin tail cannot be ruled out",
		count, threshold, e.intervalMethod("interval of the moment estimator"))}
	if count < fewestInTail || threshold <= 0 {
		return index
	}
	var meanLog, meanSquare float64
	for g := range tail.Worst(count) {
		weight, log := float64(g.Count)/float64(count), math.Log(g.Value/threshold)
		meanLog, meanSquare = meanLog+weight*log, meanSquare+weight*log*log
	}
	if meanLog < 1e-9 {
		return index
	}
	index.Value = new(1 / meanLog)

	// The premium shifts losses, which biases Hill's estimate by several of its own
	// standard errors. The moment estimator of 1/α (Dekkers, Einmahl and de Haan,
	// 1989) is noisier but nearly free of that, so its interval is the one that holds.
	shape := meanLog + 1 - 0.5/(1-meanLog*meanLog/meanSquare)
	reach := 1.96 * math.Sqrt((1+shape*shape)/float64(count)) * e.clustering(i, threshold, meanLog, count)
	if shape > reach && meanSquare > meanLog*meanLog {
		index.Low, index.High = new(1/max(shape+reach, meanLog)), new(1/min(shape-reach, meanLog))
	}
	return index
}

// clustering is how many times wider overlapping windows make the interval of a
// tail index. It is infinite if that cannot be told.
func (e *estimator) clustering(i int, threshold, meanLog float64, count int64) float64 {
	if !e.plan.IsReplay() {
		return 1
	}
	noise := e.noise(tally.Powers{}, func(w int) float64 {
		if loss := e.totals.History[i][w]; loss > threshold {
			return math.Log(loss/threshold) - meanLog
		}
		return 0
	})
	if !noise.Known() {
		return math.Inf(1)
	}
	// Above a power law's threshold, log losses are exponential: their spread is their mean.
	independent := meanLog * math.Sqrt(float64(count)) / e.n
	return max(1, noise.StandardError/independent)
}
