package market

const ewmaDecay = 0.94

// The estimators return a variance per row from the lookback on: element i uses
// changes[:lookback+i] and nothing later.

// rollingVariance takes the mean square of each run of lookback changes.
//
// A running sum would have to subtract, and keep the rounding error of a spike
// long after the spike has left. Instead the series is cut every lookback
// changes, so that a run is the tail of one piece plus the head of the next.
func rollingVariance(changes []float64, lookback int) []float64 {
	variance := make([]float64, len(changes)-lookback+1)
	for start := 0; start < len(variance); start += lookback {
		tail := 0.0
		for i := start + lookback - 1; i >= start; i-- {
			tail += changes[i] * changes[i]
			if i < len(variance) {
				variance[i] = tail
			}
		}
		head := 0.0
		for i := start; i < min(start+lookback, len(variance)); i++ {
			if i > start {
				newest := changes[i+lookback-1]
				head += newest * newest
			}
			variance[i] = (variance[i] + head) / float64(lookback)
		}
	}
	return variance
}

func ewmaVariance(changes []float64, lookback int) []float64 {
	variance := make([]float64, len(changes)-lookback+1)
	variance[0] = rollingVariance(changes[:lookback], lookback)[0]
	for i, change := range changes[lookback:] {
		variance[i+1] = ewmaDecay*variance[i] + (1-ewmaDecay)*change*change
	}
	return variance
}
