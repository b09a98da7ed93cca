package market

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Replay is the market whose paths are windows of a real history, each rebased
// to the same starting price. The σ and ν shown at a date depend on no later
// row. A Replay never changes, and can be opened with any number of clocks.
type Replay struct {
	history  History
	vol      []float64 // of a change, per row from the lookback on
	nu       []float64 // per refit; nil unless fitted
	warnings []string
}

// NewReplay checks a history and estimates σ, and ν if asked, at each of its
// rows. FitNu and GARCHVol take time that grows with the square of the rows,
// and are refused above 100,000.
func NewReplay(ctx context.Context, h History) (*Replay, error) {
	h = h.withDefaults()
	if err := cmp.Or(ctx.Err(), h.check()); err != nil {
		return nil, err
	}
	r := &Replay{history: h}
	changes := h.changes()
	if err := r.estimateVol(ctx, changes); err != nil {
		return nil, err
	}
	if h.FitNu {
		if err := r.refitNu(ctx, changes); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *Replay) estimateVol(ctx context.Context, changes []float64) error {
	h := r.history
	estimate := rollingVariance
	if h.VolModel == EWMA {
		estimate = ewmaVariance
	}
	variance := estimate(changes, h.Lookback)
	if h.VolModel == GARCHVol {
		if err := r.refitGARCH(ctx, changes, variance); err != nil {
			return err
		}
	}
	var still tally
	for i, v := range variance {
		if v == 0 {
			still.add(h.Lookback + i)
		}
	}
	r.warnings = still.warn(r.warnings, h, "the price did not move during the lookback, so sigma is 0 on %d of the dates")
	kernel.Sqrt(variance, variance)
	r.vol = variance
	return ctx.Err()
}

// WithStride returns the same replay with windows that start every stride rows.
// The estimates are shared, not made again.
func (r *Replay) WithStride(stride int) *Replay {
	other := *r
	other.history.Stride = stride
	return &other
}

func (r *Replay) stride() int { return cmp.Or(r.history.Stride, 1) }

// Start returns the index in Prices of a window's first price, and its date,
// or "" if there is none. Windows are numbered from 0.
func (r *Replay) Start(window int64) (row int, date string) {
	row = r.startRow(window)
	if row < 0 || row >= len(r.history.Prices) {
		return row, ""
	}
	return row, r.history.date(row)
}

func (r *Replay) startRow(window int64) int { return r.history.Lookback + int(window)*r.stride() }

// Open implements [Market].
func (r *Replay) Open(clock Clock) (*Process, error) {
	h := r.history
	if err := cmp.Or(clock.check(), checkStride(h.Stride)); err != nil {
		return nil, err
	}
	spare := len(h.Prices) - 1 - h.Lookback - clock.Steps
	if spare < 0 {
		return nil, fmt.Errorf("the history has %d rows, but lookback %d and %d steps need %d rows",
			len(h.Prices), h.Lookback, clock.Steps, len(h.Prices)-spare)
	}
	return &Process{
		NewStepper: func() Stepper { return r.newStepper(clock) },
		Windows:    int64(spare/r.stride() + 1),
		Stride:     r.stride(),
		Warnings:   slices.Clone(r.warnings),
	}, nil
}

func (r *Replay) newStepper(clock Clock) Stepper {
	var feePrice, nu []float64
	return func(b *Block) {
		discount := math.Exp(-clock.Rate * clock.StepYears * float64(b.Step))
		if r.history.Changes == Absolute {
			feePrice = resize(feePrice, len(b.Price))
			b.FeePrice = feePrice
			r.fillAbsolute(b, discount)
		} else {
			r.fillRelative(b, discount)
		}
		if r.nu != nil {
			nu = resize(nu, len(b.Price))
			b.Nu = nu
			for i := range nu {
				row := r.startRow(b.First+int64(i)) + b.Step
				nu[i] = r.nu[(row-r.history.Lookback)/refitEvery]
			}
		}
	}
}

func (r *Replay) fillRelative(b *Block, discount float64) {
	h, start, stride := &r.history, r.startRow(b.First), r.stride()
	for i := range b.Price {
		row := start + b.Step
		// Dividing first makes an unchanged price exactly Base, which a digital can tell.
		b.Price[i] = discount * (h.Base * (h.Prices[row] / h.Prices[start]))
		b.Sigma[i] = b.Price[i] * r.vol[row-h.Lookback]
		start += stride
	}
}

func (r *Replay) fillAbsolute(b *Block, discount float64) {
	h, start, stride := &r.history, r.startRow(b.First), r.stride()
	for i := range b.Price {
		row := start + b.Step
		b.Price[i] = discount * (h.Base + (h.Prices[row] - h.Prices[start]))
		b.Sigma[i] = discount * r.vol[row-h.Lookback]
		b.FeePrice[i] = discount * h.Prices[row]
		start += stride
	}
}
