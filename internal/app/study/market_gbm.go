package study

import "github.com/hedgelab/hedgelab/market"

var gbmMarket = marketKind{
	name: "gbm", exactPrice: true,
	read: func(r *resolver, spot float64) opener {
		r.Exclusive("sigma", "vol")
		return ready(market.GBM{Spot: spot, Vol: r.Positive("vol", defaultVol), ExcessDrift: r.excessDrift()})
	},
}
