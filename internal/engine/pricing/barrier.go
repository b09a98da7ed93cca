package pricing

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/engine/exotic"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
)

var barrier = style{
	applies: func(o option.Option) bool { return o.Barrier.Kind != option.NoBarrier },
	kind: func(o option.Option) exotic.Kind {
		if o.Barrier.Kind == option.KnockIn {
			return exotic.KnockIn
		}
		return exotic.KnockOut
	},
	record:    func(paths int) Record { return Record{Touched: make([]bool, paths)} },
	observe:   observeBarrier,
	addPayoff: addBarrierPayoff,
}

func observeBarrier(now *Present, prices []float64) {
	if now.Step == 0 {
		clear(now.Touched)
		return
	}
	side, level := -1.0, now.Barrier.Level
	if now.Above {
		side = 1
	}
	// A history can close exactly on the barrier, which touches it.
	edge := side*level - tie*(math.Abs(level)+math.Abs(now.Shift))
	touched := now.Touched[:len(prices)]
	for i, price := range prices {
		touched[i] = kernel.OneIf(touched[i])|kernel.OneIf(side*price >= edge) != 0
	}
}

func addBarrierPayoff(dst []float64, now *Present, weight float64) {
	plain := now.Scratch.Borrow(len(dst))
	clear(plain)
	now.addPlainPayoff(plain, weight)
	paysIfTouched := now.Barrier.Kind == option.KnockIn
	for i, touched := range now.Touched {
		dst[i] += kernel.ZeroIf(touched != paysIfTouched, plain[i])
	}
	now.Scratch.Return(plain)
}
