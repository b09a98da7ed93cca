package pricing

import (
	"github.com/hedgelab/hedgelab/internal/engine/exotic"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/option"
)

var asian = style{
	applies:   func(o option.Option) bool { return o.Payoff.IsAsian() },
	kind:      func(option.Option) exotic.Kind { return exotic.Asian },
	record:    func(paths int) Record { return Record{Mean: make([]float64, paths)} },
	observe:   observeMean,
	addPayoff: func(dst []float64, now *Present, weight float64) { now.addPayoffOn(dst, now.Mean, weight) },
}

func observeMean(now *Present, prices []float64) {
	if now.Step == 0 {
		clear(now.Mean)
		return
	}
	kernel.AddScaled(prices, prices, now.Mean, -1)
	kernel.AddScaled(now.Mean, now.Mean, prices, 1/float64(now.Step))
}
