package study

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/market"
)

var studentTMarket = marketKind{
	name: "student-t", exactPrice: true, solvable: true,
	read: func(r *resolver, spot float64) opener {
		return ready(market.StudentT{
			Spot: spot, Sigma: readSigma(r.Reader, spot, r.stepYears()), Nu: readNu(r.Reader), ExcessDrift: r.excessDrift(),
		})
	},
}

var gaussianMarket = marketKind{
	name: "gaussian", exactPrice: true, solvable: true,
	read: func(r *resolver, spot float64) opener {
		return ready(market.Gaussian{Spot: spot, Sigma: readSigma(r.Reader, spot, r.stepYears()), ExcessDrift: r.excessDrift()})
	},
}

// readSigma returns σ of an additive market.
func readSigma(r *flags.Reader, spot, stepYears float64) float64 {
	r.Exclusive("sigma", "vol")
	if !r.Has("vol") {
		return r.Number("sigma")
	}
	if spot <= 0 {
		r.Fail(fmt.Errorf("--spot %v must be above 0 for --vol to set σ: give --sigma", spot))
	}
	sigma := spot * r.Positive("vol", 0) * math.Sqrt(stepYears)
	if !(sigma > 0 && sigma <= limit.Magnitude) {
		r.Fail(fmt.Errorf("--vol %s gives a σ of %.4g, which must be above 0 and at most %g", r.Peek("vol"), sigma, limit.Magnitude))
	}
	return sigma
}
