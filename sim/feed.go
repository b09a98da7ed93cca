package sim

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
)

// feed walks one block of a market through time and shows the paths in use.
// A market's prices have dividends reinvested; the feed's have them paid out.
type feed struct {
	sim     *Simulation
	stepper market.Stepper
	block   market.Block
	count   int   // paths in the block
	width   int   // paths that the market fills in
	lanes   []int // the paths to show; nil for all
	step    int

	// recent holds the market's prices of the last few dates, a row for each.
	recent []float64
	dates  int

	// The shown paths. What the market does not give is nil.
	line
	sigma, nu, implied []float64
	row                []int
	// offset is each path's real starting price less the one shown, under absolute changes.
	offset []float64

	// Two sets of buffers, for the current date and the one before.
	shown              [2]feedBuffers
	withDividend, kept []float64
}

type feedBuffers struct {
	price, sigma, feePrice, nu, implied []float64
	row                                 []int
}

func newFeed(s *Simulation) *feed {
	f := &feed{sim: s, block: market.Block{Seed: s.Study.Seed, Sigma: make([]float64, blockPaths)}, dates: 2}
	if s.fuses {
		f.dates = min(s.steps, kernel.MaxFusedSteps) + 1
	}
	f.recent = make([]float64, f.dates*rowLength)
	return f
}

// rowLength staggers the rows of recent prices, or they would compete for the same cache sets.
const rowLength = blockPaths + 40

func (f *feed) pricesAt(step int) []float64 {
	return f.recent[step%f.dates*rowLength:][:f.width:blockPaths]
}

// keep returns the prices in a row that outlasts the fused steps, even if the market brought its own.
func (f *feed) keep() []float64 {
	row := f.pricesAt(f.step)[:f.count]
	if &row[0] != &f.price[0] {
		copy(row, f.price)
	}
	return row
}

func (f *feed) start(index int64, lanes []int) {
	if f.stepper == nil {
		f.stepper = f.sim.Process.NewStepper()
	}
	b := &f.block
	b.First, b.Step, b.FeePrice, b.Nu, b.Implied, b.Row = index*blockPaths, 0, nil, nil, nil, nil
	f.count, f.lanes = int(min(blockPaths, f.sim.Study.Paths-b.First)), lanes
	// A simulation always draws whole blocks, so that a longer run extends a shorter one.
	f.width = blockPaths
	if f.sim.Process.Windows > 0 {
		f.width = f.count
	}
	b.Sigma = b.Sigma[:f.width]
	b.Previous, b.Price = f.pricesAt(1), f.pricesAt(0)
	f.fill()
}

func (f *feed) advance() {
	f.previous, f.previousFeePrice = f.price, f.feePrice
	f.block.Step++
	f.block.Previous, f.block.Price = f.block.Price, f.pricesAt(f.block.Step)
	f.fill()
	f.worth = f.price
	if f.sim.Study.Dividend != 0 {
		f.worth = scaled(&f.withDividend, f.price, math.Exp(f.sim.stepDividend()))
	}
}

func (f *feed) fill() {
	s, b := f.sim, &f.block
	f.stepper(b)
	f.step = b.Step
	own := &f.shown[b.Step%2]
	f.price, f.sigma = show(f, &own.price, b.Price), show(f, &own.sigma, b.Sigma)
	f.nu, f.implied, f.row = show(f, &own.nu, b.Nu), show(f, &own.implied, b.Implied), show(f, &own.row, b.Row)
	paidOut := 1.0
	if s.Study.Dividend != 0 {
		paidOut = math.Exp(-s.stepDividend() * float64(b.Step))
		f.price, f.sigma = scaled(&own.price, f.price, paidOut), scaled(&own.sigma, f.sigma, paidOut)
	}
	f.feePrice = f.price
	if b.FeePrice != nil {
		// Always copied, because the market may overwrite it before the fee is charged.
		f.feePrice = scaled(&own.feePrice, show(f, &own.feePrice, b.FeePrice), paidOut)
	}
	f.undoShift()
}

// path numbers a shown lane within the study.
func (f *feed) path(lane int) int64 {
	if f.lanes != nil {
		lane = f.lanes[lane]
	}
	return f.block.First + int64(lane)
}

// show returns the paths in use, gathered into buffer if they are a selection.
func show[T any](f *feed, buffer *[]T, all []T) []T {
	switch {
	case all == nil:
		return nil
	case f.lanes == nil:
		return all[:f.count]
	}
	*buffer = (*buffer)[:0]
	for _, lane := range f.lanes {
		*buffer = append(*buffer, all[lane])
	}
	return *buffer
}

func scaled(buffer *[]float64, x []float64, factor float64) []float64 {
	*buffer = reuse.Sized(*buffer, len(x))
	kernel.Affine(*buffer, x, factor, 0)
	return *buffer
}

func zeroed(lanes []float64, n int) []float64 {
	lanes = reuse.Sized(lanes, n)
	kernel.Fill(lanes, 0) // quicker than clear at this length
	return lanes
}

// sameUntil returns the first index after from, and before end, at which x changes, or else end.
func sameUntil[T comparable](x []T, from, end int) int {
	for to := from + 1; x != nil && to < end; to++ {
		if x[to] != x[from] {
			return to
		}
	}
	return end
}

// check finds a price or volatility that no strategy could work with.
func (f *feed) check() error {
	prices, _, _, _ := kernel.PowerSums(f.price, 0)
	sigmas, _, _, _ := kernel.PowerSums(f.sigma, 0)
	f.kept = reuse.Sized(f.kept, len(f.sigma))
	sound := limit.Finite(prices+sigmas) && kernel.AtLeast(f.kept, f.sigma, 0) == len(f.sigma)
	for i := 0; i < len(f.price) && !sound; i++ {
		if price, sigma := f.price[i], f.sigma[i]; !limit.Finite(price) || !limit.Finite(sigma) || sigma < 0 {
			return fmt.Errorf("the market gave price %v and σ %v at step %d of path %d", price, sigma, f.step, f.path(i))
		}
	}
	for i, vol := range f.implied {
		if !limit.Finite(vol) || vol < 0 {
			return fmt.Errorf("the market gave the implied volatility %v at step %d of path %d", vol, f.step, f.path(i))
		}
	}
	return nil
}
