package market

import "github.com/hedgelab/hedgelab/option"

// settled reports whether a European option's payoff is known already, or linear,
// in a market whose price cannot change sign.
func settled(o option.Option, price float64) bool { return o.Steps < 1 || o.Strike <= 0 || price <= 0 }

// intrinsic returns what a call, put or digital pays at a price.
func intrinsic(o option.Option, price float64) float64 {
	depth := price - o.Strike
	if o.Payoff.IsPut() {
		depth = -depth
	}
	if o.Payoff.IsDigital() && depth > 0 {
		return 1
	}
	return max(depth, 0)
}
