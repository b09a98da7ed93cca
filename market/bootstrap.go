package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/random"
)

// Bootstrap is the market that draws each step's return from a history. σ is
// the price times the standard deviation (divisor n) of Returns. A return of
// −100% or worse leaves the price at zero for good.
type Bootstrap struct {
	Spot    float64
	Returns []float64 // simple returns as fractions, oldest first
	// BlockLength is the mean length of a run of consecutive returns; runs have
	// geometric lengths and wrap around. 0 or 1 draws every return afresh.
	BlockLength float64
	// KeepMean makes the history's own mean the drift, instead of removing it.
	KeepMean    bool
	ExcessDrift float64 // annual drift less the rate; must be 0 with KeepMean
}

// Open implements [Market].
func (m Bootstrap) Open(clock Clock) (*Process, error) {
	m.BlockLength = cmp.Or(m.BlockLength, 1)
	if err := cmp.Or(clock.check(), m.check(), clock.checkCompounding(excessDriftName, m.ExcessDrift)); err != nil {
		return nil, err
	}
	mean, vol := stat.PopMeanStdDev(m.Returns, nil)
	// A step multiplies the discounted price by scale·return + shift.
	scale, shift := 1.0, math.Exp(m.ExcessDrift*clock.StepYears)-mean
	if m.KeepMean {
		scale = math.Exp(-clock.Rate * clock.StepYears)
		shift = scale
		if math.Log1p(mean)*float64(clock.Steps) > limit.LogGrowth {
			return nil, fmt.Errorf("keep-mean: a mean return of %.4g over %d steps scales prices by more than e^%d", mean, clock.Steps, limit.LogGrowth)
		}
	}
	factors := make([]float64, len(m.Returns))
	for i, r := range m.Returns {
		factors[i] = max(0, scale*r+shift)
	}
	drifts := m.KeepMean || m.ExcessDrift != 0
	return warned(Process{
		NewStepper: func() Stepper { return m.newStepper(factors, vol) },
		Drifts:     drifts,
		Unscored:   unscored(drifts, Bootstrap{Spot: m.Spot, Returns: m.Returns, BlockLength: m.BlockLength}),
		Step:       m.stepLaw(),
		Absorbs:    true,
		Notices:    roundingWarnings(m.Spot, m.Spot*vol),
	}), nil
}

// stepLaw is nil for blocks, in which a return depends on the one before.
func (m Bootstrap) stepLaw() *StepLaw {
	if m.BlockLength > 1 {
		return nil
	}
	return &StepLaw{Relative: true, Outcomes: func(float64, uint64) ([]Outcome, error) {
		outcomes := make([]Outcome, len(m.Returns))
		for i, r := range m.Returns {
			outcomes[i] = Outcome{Weight: 1, Move: r}
		}
		return outcomes, nil
	}}
}

func (m Bootstrap) check() error {
	if err := cmp.Or(checkPositive("{spot}", m.Spot), checkBetween("{block-length}", m.BlockLength, 1, limit.Magnitude)); err != nil {
		return err
	}
	if m.KeepMean && m.ExcessDrift != 0 {
		return fmt.Errorf("keep-mean takes the drift from the history, so it conflicts with a %s of %v", excessDriftName, m.ExcessDrift)
	}
	if len(m.Returns) < 2 {
		return fmt.Errorf("bootstrap needs at least 2 returns, and the source has %d", len(m.Returns))
	}
	for i, r := range m.Returns {
		if !(r >= -1 && r <= limit.Magnitude) {
			return fmt.Errorf("return %d of the source is %v: bootstrap needs simple returns between -1 (a fall to zero) and %g", i+1, r, limit.Magnitude)
		}
	}
	if slices.Min(m.Returns) == slices.Max(m.Returns) {
		return fmt.Errorf("all %d returns of the source are %v, so there is nothing to resample", len(m.Returns), m.Returns[0])
	}
	return nil
}

func (m Bootstrap) newStepper(factors []float64, vol float64) Stepper {
	var (
		stream random.Stream
		rows   []int
	)
	return func(b *Block) {
		if b.Step == 0 {
			stream.Reset(b.Seed, b.First)
			rows = reuse.Sized(rows, len(b.Price))
			b.start(m.Spot, m.Spot*vol)
			return
		}
		blockLength := m.BlockLength
		if b.Step == 1 {
			blockLength = 1
		}
		stream.Uniform(b.Price)
		resample(b.Price, rows, factors, blockLength)
		kernel.Mul(b.Price, b.Price, b.Previous)
		kernel.Affine(b.Sigma, b.Price, vol, 0)
	}
}

// resample moves each path to its next row of pool, and replaces its uniform
// draw with the value there. One draw does both jobs: below 1/blockLength it
// starts a new block, and is then still uniform over the rows.
func resample(draws []float64, rows []int, pool []float64, blockLength float64) {
	n := float64(len(pool))
	rows = rows[:len(draws)]
	for i, u := range draws {
		row := rows[i] + 1
		u *= blockLength
		if u < 1 {
			row = int(u * n)
		}
		if row >= len(pool) {
			row = 0
		}
		rows[i], draws[i] = row, pool[row]
	}
}
