package market

import (
	"cmp"
	"context"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/notice"
)

// Replay is the market whose paths are windows of a real history, each rebased
// to the same starting price. The σ and ν shown at a date depend on no later
// row. A Replay never changes, and can be opened with any number of clocks.
type Replay struct {
	history  History
	first    int       // the row of the first window
	vol      []float64 // of a change, per row from the lookback on
	nu       []float64 // per refit; nil unless fitted
	warnings notice.List
}

// NewReplay checks a history and estimates σ, and ν if asked, at each of its
// rows. FitNu and GARCHVol take time that grows with the square of the rows,
// and are refused above 100,000.
func NewReplay(ctx context.Context, h History) (*Replay, error) {
	h = h.withDefaults()
	if err := cmp.Or(ctx.Err(), h.check()); err != nil {
		return nil, err
	}
	r := &Replay{history: h, first: h.firstStart()}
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
	var still rowCount
	for i, v := range variance {
		if v == 0 {
			still.add(h.Lookback + i)
		}
	}
	r.warnings = still.warn(r.warnings, h, "the price did not move during the lookback, so sigma is 0 on %d of the dates", still.count)
	kernel.Sqrt(variance, variance)
	r.vol = variance
	return ctx.Err()
}

// History returns what the replay was made from, with its defaults filled in.
// The slices are shared: do not change them.
func (r *Replay) History() History { return r.history }

// Shocks returns the changes up to a row, oldest first, each divided by the
// standard deviation that was expected of it. Those of the first lookback, of
// which nothing was expected, are divided by the estimate made from them, and
// those expected to be zero are left out. Nothing after the row is used, so
// there are none before row Lookback.
func (r *Replay) Shocks(row int) []float64 {
	h := r.history
	if row < h.Lookback {
		return nil
	}
	h.Prices = h.Prices[:min(row+1, len(h.Prices))]
	changes := h.changes()
	shocks := changes[:0]
	for i, change := range changes {
		if vol := r.vol[max(0, i-h.Lookback)]; vol > 0 {
			shocks = append(shocks, change/vol)
		}
	}
	return shocks
}

// Vol returns the standard deviation expected at a row of the next change: a
// fraction under relative changes, and price points under absolute ones. The row
// must be Lookback or later.
func (r *Replay) Vol(row int) float64 { return r.vol[row-r.history.Lookback] }

// Open implements [Market].
func (r *Replay) Open(clock Clock) (*Process, error) {
	if err := cmp.Or(clock.check(), r.history.checkWindows()); err != nil {
		return nil, err
	}
	windows, err := r.windows(clock.Steps)
	if err != nil {
		return nil, err
	}
	return warned(Process{
		NewStepper: func() Stepper { return r.newStepper(clock) },
		Rebased:    r.history.Changes == Absolute,
		Windows:    windows,
		Stride:     r.stride(),
		Notices:    slices.Clone(r.warnings),
	}), nil
}

func (r *Replay) newStepper(clock Clock) Stepper {
	var (
		rows                  []int
		feePrice, nu, implied []float64
	)
	h := &r.history
	return func(b *Block) {
		rows = reuse.Sized(rows, len(b.Price))
		b.Row = rows
		first, stride := r.startRow(b.First)+b.Step, r.stride()
		for i := range rows {
			rows[i] = first + i*stride
		}
		discount := clock.discount(b.Step)
		if h.Changes == Absolute {
			feePrice = reuse.Sized(feePrice, len(rows))
			b.FeePrice = feePrice
			r.fillAbsolute(b, discount)
		} else {
			r.fillRelative(b, discount)
		}
		if r.nu != nil {
			nu = reuse.Sized(nu, len(rows))
			b.Nu = nu
			for i, row := range rows {
				nu[i] = r.nu[(row-h.Lookback)/refitEvery]
			}
		}
		if h.Implied != nil {
			implied = reuse.Sized(implied, len(rows))
			b.Implied = implied
			for i, row := range rows {
				implied[i] = h.Implied[row]
			}
		}
	}
}

func (r *Replay) fillRelative(b *Block, discount float64) {
	h := &r.history
	for i, row := range b.Row {
		// Dividing first makes an unchanged price exactly Base, which a digital can tell.
		b.Price[i] = discount * (h.Base * (h.Prices[row] / h.Prices[row-b.Step]))
		b.Sigma[i] = b.Price[i] * r.Vol(row)
	}
}

func (r *Replay) fillAbsolute(b *Block, discount float64) {
	h := &r.history
	for i, row := range b.Row {
		b.Price[i] = discount * (h.Base + (h.Prices[row] - h.Prices[row-b.Step]))
		b.Sigma[i] = discount * r.Vol(row)
		b.FeePrice[i] = discount * h.Prices[row]
	}
}
