package pricing

import (
	"github.com/hedgelab/hedgelab/internal/engine/exotic"
	"github.com/hedgelab/hedgelab/option"
)

var lookback = style{
	applies:   func(o option.Option) bool { return o.Payoff.IsLookback() },
	kind:      func(option.Option) exotic.Kind { return exotic.Lookback },
	record:    func(paths int) Record { return Record{Extreme: make([]float64, paths)} },
	observe:   observeExtreme,
	addPayoff: func(dst []float64, now *Present, weight float64) { now.addPayoffOn(dst, now.Extreme, weight) },
}

func observeExtreme(now *Present, prices []float64) {
	switch extreme := now.Extreme[:len(prices)]; {
	case now.Step == 0:
		copy(extreme, prices)
	case now.Payoff.IsPut():
		for i, price := range prices {
			extreme[i] = min(extreme[i], price)
		}
	default:
		for i, price := range prices {
			extreme[i] = max(extreme[i], price)
		}
	}
}
