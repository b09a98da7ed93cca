package valuation

import (
	"cmp"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/order"
	"github.com/hedgelab/hedgelab/internal/numeric/tail"
)

// Cut is where the tail at one level starts, among a fixed number of losses. It serves
// rolling windows and groups, which are many and need no intervals.
type Cut struct {
	share float64
	whole int
}

// NewCut takes a level and the number of losses.
func NewCut(level float64, count int) Cut {
	share, whole := tail.Beyond(level, int64(count))
	return Cut{share, int(whole)}
}

// Measure returns the VaR and the ES.
func (c Cut) Measure(losses []float64) (valueAtRisk, shortfall float64) {
	worst := largest(losses, c.whole+1)
	excess := 0.0
	for _, loss := range worst[1:] {
		excess += loss - worst[0]
	}
	return worst[0], worst[0] + excess/c.share
}

// Weights returns each scenario's weight in the ES. Losses tied with the VaR share its weight evenly.
func (c Cut) Weights(losses []float64) Weights {
	boundary, _ := c.Measure(losses)
	var w Weights
	var above, tied float64
	for i, loss := range losses {
		switch {
		case loss > boundary:
			above++
		case loss == boundary:
			tied++
		default:
			continue
		}
		w.Scenarios = append(w.Scenarios, i)
	}
	for _, i := range w.Scenarios {
		weight := 1.0
		if losses[i] == boundary {
			weight = (c.share - above) / tied
		}
		w.Weights = append(w.Weights, weight/c.share)
	}
	return w
}

// largest returns the count largest values, in ascending order.
func largest(values []float64, count int) []float64 {
	kept := contenders(values, count)
	if len(kept) < count {
		kept = slices.Clone(values)
	}
	order.Sort(kept)
	return kept[len(kept)-count:]
}

// contenders returns the values that reach a floor which, to judge by a sample, a few more than
// count of them do. Sorting them is then little work. They may turn out to be too few.
func contenders(values []float64, count int) []float64 {
	const stride, standardErrors = 8, 3
	expected := float64(count) / stride
	rank := int(expected+standardErrors*math.Sqrt(expected)) + 2
	if 2*rank > len(values)/stride {
		return nil
	}
	sample := make([]float64, len(values)/stride)
	for i := range sample {
		sample[i] = values[i*stride]
	}
	floor, kept := largest(sample, rank)[0], make([]float64, 0, rank*stride)
	var room column
	for part := range slices.Chunk(values, blockSize) {
		kept = append(kept, room[:kernel.AtLeast(room[:], part, floor)]...)
	}
	return kept
}

// Worst returns the scenarios with the largest losses, the worst first, and the earliest of equals.
func Worst(losses []float64, count int) []int {
	count = min(count, len(losses))
	least := largest(losses, count)[0]
	var scenarios []int
	for i, loss := range losses {
		if loss >= least {
			scenarios = append(scenarios, i)
		}
	}
	slices.SortStableFunc(scenarios, func(a, b int) int { return cmp.Compare(losses[b], losses[a]) })
	return scenarios[:count]
}
