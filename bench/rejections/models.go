package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	past = 250 // days before the first forecast
	nu   = 4.0
)

// model is a world of losses, and a way to forecast them from earlier ones and the true σ.
type model struct {
	name     string
	world    func(r *rand.Rand, days int) (losses, sigmas []float64)
	forecast func(earlier []float64, sigma float64) (valueAtRisk, shortfall float64)
}

func models(level float64) []model {
	z := distuv.UnitNormal.Quantile(level)
	zTail := distuv.UnitNormal.Prob(z) / (1 - level)
	t, tTail := studentRisk(level)
	long, _ := garch(rand.New(rand.NewPCG(2, 0)), 2_000_000)
	overall, overallTail := sampleRisk(long, level)
	return []model{
		{"Right, Gaussian", gaussian, scaled(z, zTail)},
		{"Right, GARCH with t shocks", garch, scaled(t, tTail)},
		{"σ 20% too low", gaussian, scaled(0.8*z, 0.8*zTail)},
		{"σ 20% too high", gaussian, scaled(1.2*z, 1.2*zTail)},
		{"Right σ, Gaussian for t shocks", garch, scaled(z, zTail)},
		{"Right VaR, Gaussian ES beyond it", garch, scaled(t, t*zTail/z)},
		{"Constant, right on average", garch, func([]float64, float64) (float64, float64) { return overall, overallTail }},
		{"Historical, over 250 days", garch, func(earlier []float64, _ float64) (float64, float64) { return sampleRisk(earlier, level) }},
	}
}

func scaled(valueAtRisk, shortfall float64) func([]float64, float64) (float64, float64) {
	return func(_ []float64, sigma float64) (float64, float64) { return sigma * valueAtRisk, sigma * shortfall }
}

// studentRisk is for a variance of 1.
func studentRisk(level float64) (valueAtRisk, shortfall float64) {
	law, scale := distuv.StudentsT{Sigma: 1, Nu: nu}, math.Sqrt((nu-2)/nu)
	q := law.Quantile(level)
	return scale * q, scale * law.Prob(q) * (nu + q*q) / ((nu - 1) * (1 - level))
}

func sampleRisk(losses []float64, level float64) (valueAtRisk, shortfall float64) {
	count := len(losses) - int(math.Ceil(level*float64(len(losses)))) + 1
	// Nearly every loss fails the first comparison, so this is far quicker than a sort.
	worst := slices.Repeat([]float64{math.Inf(-1)}, count)
	for _, loss := range losses {
		if loss > worst[0] {
			at, _ := slices.BinarySearch(worst, loss)
			copy(worst, worst[1:at])
			worst[at-1] = loss
		}
	}
	return worst[0], stat.Mean(worst, nil)
}

func gaussian(r *rand.Rand, days int) (losses, sigmas []float64) {
	for range days {
		losses, sigmas = append(losses, r.NormFloat64()), append(sigmas, 1)
	}
	return losses, sigmas
}

func garch(r *rand.Rand, days int) (losses, sigmas []float64) {
	const alpha, beta = 0.1, 0.88
	shocks := distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu, Src: r}
	variance := 1.0
	for range days {
		sigma := math.Sqrt(variance)
		loss := sigma * shocks.Rand()
		losses, sigmas = append(losses, loss), append(sigmas, sigma)
		variance = 1 - alpha - beta + alpha*loss*loss + beta*variance
	}
	return losses, sigmas
}
