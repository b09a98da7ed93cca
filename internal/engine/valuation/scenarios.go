package valuation

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// blockSize is how many scenarios are revalued at a time. Simulated ones depend on it.
const blockSize = 512

// Scenarios are joint moves of some factors: prices, and implied volatilities.
type Scenarios struct {
	Count int
	// open returns one goroutine's reader.
	open func() reader
}

// A reader turns to a block of scenarios, and returns a function that fills dst with
// a factor's log changes in them.
type reader func(block int) func(dst []float64, factor int)

func (s Scenarios) blocks() int { return (s.Count + blockSize - 1) / blockSize }

// lanes returns the number of scenarios in a block.
func (s Scenarios) lanes(block int) int { return min(blockSize, s.Count-block*blockSize) }

// Move returns the relative move of a factor in one scenario.
func (s Scenarios) Move(scenario, factor int) float64 {
	block := scenario / blockSize
	changes := make([]float64, s.lanes(block))
	s.open()(block)(changes, factor)
	return math.Expm1(changes[scenario%blockSize])
}

// Moves returns the relative move of a factor in every scenario.
func (s Scenarios) Moves(factor int) []float64 {
	moves, read := make([]float64, s.Count), s.open()
	for block := range s.blocks() {
		read(block)(moves[block*blockSize:][:s.lanes(block)], factor)
	}
	for i, change := range moves {
		moves[i] = math.Expm1(change)
	}
	return moves
}

// stored makes scenarios from a function that fills dst with those from a first one on.
func stored(count int, fill func(dst []float64, factor, first int)) Scenarios {
	read := func(block int) func([]float64, int) {
		return func(dst []float64, factor int) { fill(dst, factor, block*blockSize) }
	}
	return Scenarios{Count: count, open: func() reader { return read }}
}

// History is each factor's log changes on the same dates, oldest first.
type History [][]float64

// Len is the number of changes.
func (h History) Len() int { return len(h[0]) }

// Sums returns the last count sums of horizon consecutive changes, oldest first.
func (h History) Sums(count, horizon int) Scenarios {
	start := h.Len() - (count + horizon - 1)
	return stored(count, func(dst []float64, factor, first int) {
		changes := h[factor][start+first:]
		copy(dst, changes)
		for lag := 1; lag < horizon; lag++ {
			kernel.AddScaled(dst, dst, changes[lag:], 1)
		}
	})
}

const (
	filterDecay = 0.94
	filterStart = 60
)

// Filter is a history with each change's forecast volatility, and tomorrow's last.
type Filter struct {
	history History
	vols    [][]float64
}

// Filter forecasts each factor's variance by an exponentially weighted mean.
func (h History) Filter() *Filter {
	f := &Filter{history: h, vols: make([][]float64, len(h))}
	for factor, changes := range h {
		variance := MeanSquare(changes[:min(filterStart, len(changes))])
		vols := make([]float64, 0, len(changes)+1)
		for _, change := range changes {
			vols = append(vols, math.Sqrt(variance))
			variance = filterDecay*variance + (1-filterDecay)*change*change
		}
		f.vols[factor] = append(vols, math.Sqrt(variance))
	}
	return f
}

// MeanSquare returns the mean of the squares.
func MeanSquare(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v * v
	}
	return sum / float64(len(values))
}

// rescale fills dst with a factor's changes from a first one on, at the volatility forecast for a day.
func (f *Filter) rescale(dst []float64, factor, first, day int) {
	changes, vols := f.history[factor][first:], f.vols[factor][first:]
	target := f.vols[factor][day]
	kernel.Div(dst, changes, vols)
	kernel.Affine(dst, dst, target, 0)
	// Until a series first moves it has no volatility to divide by, and its changes stay as they are.
	for i := 0; i < len(dst) && vols[i] == 0; i++ {
		dst[i] = changes[i]
	}
}

// Tomorrow returns the last count changes, at tomorrow's volatility.
func (f *Filter) Tomorrow(count int) History {
	n := f.history.Len()
	h := make(History, len(f.history))
	for factor := range h {
		h[factor] = make([]float64, count)
		f.rescale(h[factor], factor, n-count, n)
	}
	return h
}

// Windows returns, for each of the last days in turn, the window of changes before
// it at the volatility forecast for it.
func (f *Filter) Windows(days, window int) Scenarios {
	return stored(days*window, func(dst []float64, factor, first int) {
		for len(dst) > 0 {
			day, offset := f.history.Len()-days+first/window, first%window
			n := min(len(dst), window-offset)
			f.rescale(dst[:n], factor, day-window+offset, day)
			dst, first = dst[n:], first+n
		}
	})
}

// Sharpest returns which of a factor's last count changes is largest against the
// volatility forecast for it, and how many times that volatility it is.
func (f *Filter) Sharpest(factor, count int) (day int, deviations float64) {
	changes, vols := f.history[factor], f.vols[factor]
	for i := len(changes) - count; i < len(changes); i++ {
		if size := math.Abs(changes[i]) / vols[i]; vols[i] > 0 && size > deviations {
			day, deviations = i, size
		}
	}
	return day, deviations
}
