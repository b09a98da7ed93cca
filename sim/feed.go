package sim

import (
	"fmt"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/market"
)

// feed walks one block of a market through time and shows the paths in use.
type feed struct {
	sim     *Simulation
	stepper market.Stepper
	block   market.Block
	count   int   // paths in the block
	lanes   []int // the paths to show; nil for all

	// The shown paths at the current date. nu is nil unless the market fits it.
	price, sigma, feePrice, nu []float64
	// The same at the date before.
	previous, previousFeePrice []float64

	// Two sets, for the current date and the one before.
	shown [2]struct{ price, sigma, feePrice, nu []float64 }
}

func newFeed(s *Simulation) *feed {
	return &feed{sim: s, block: market.Block{
		Seed: s.Study.Seed, Previous: newLanes(), Price: newLanes(), Sigma: newLanes(),
	}}
}

func newLanes() []float64 { return make([]float64, blockPaths) }

func (f *feed) start(index int64, lanes []int) {
	if f.stepper == nil {
		f.stepper = f.sim.Process.NewStepper()
	}
	b := &f.block
	b.First, b.Step, b.FeePrice, b.Nu = index*blockPaths, 0, nil, nil
	f.count, f.lanes = int(min(blockPaths, f.sim.Study.Paths-b.First)), lanes
	// A simulation always draws whole blocks, so that a longer run extends a shorter one.
	width := blockPaths
	if f.sim.Process.Windows > 0 {
		width = f.count
	}
	b.Previous, b.Price, b.Sigma = b.Previous[:width], b.Price[:width], b.Sigma[:width]
	f.fill()
}

func (f *feed) advance() {
	f.previous, f.previousFeePrice = f.price, f.feePrice
	f.block.Previous, f.block.Price = f.block.Price, f.block.Previous
	f.block.Step++
	f.fill()
}

func (f *feed) fill() {
	b := &f.block
	f.stepper(b)
	own := &f.shown[b.Step%2]
	f.price, f.sigma = f.show(&own.price, b.Price), f.show(&own.sigma, b.Sigma)
	f.feePrice, f.nu = f.price, nil
	if b.FeePrice != nil {
		// Copied, because the market may overwrite it before the fee is charged.
		own.feePrice = append(own.feePrice[:0], f.show(&own.feePrice, b.FeePrice)...)
		f.feePrice = own.feePrice
	}
	if b.Nu != nil {
		f.nu = f.show(&own.nu, b.Nu)
	}
}

// show returns the paths in use, gathered into buffer if they are a selection.
func (f *feed) show(buffer *[]float64, all []float64) []float64 {
	if f.lanes == nil {
		return all[:f.count]
	}
	*buffer = (*buffer)[:0]
	for _, lane := range f.lanes {
		*buffer = append(*buffer, all[lane])
	}
	return *buffer
}

// check finds a price or σ that no strategy could work with.
func (f *feed) check() error {
	for i, price := range f.price {
		if sigma := f.sigma[i]; !limit.Finite(price) || !limit.Finite(sigma) || sigma < 0 {
			return fmt.Errorf("the market gave price %v and σ %v at step %d of path %d",
				price, sigma, f.block.Step, f.block.First+int64(i))
		}
	}
	return nil
}
