package market

import (
	"cmp"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Limits on vol·√maturity.
const (
	// Above this, the paths that carry the mean price are too rare to be drawn.
	wideTotalVol = 3
	// Above this, prices would underflow.
	maxTotalVol = 20
)

// GBM is geometric Brownian motion, the Black–Scholes market, in exact
// lognormal steps. σ is price·Vol·√StepYears.
type GBM struct {
	Spot        float64
	Vol         float64 // annual; 0.2 is 20%
	ExcessDrift float64 // annual drift less the rate
}

// Open implements [Market].
func (m GBM) Open(clock Clock) (*Process, error) {
	err := cmp.Or(clock.check(), checkPositive("spot", m.Spot), checkPositive("vol", m.Vol),
		clock.checkCompounding(excessDriftName, m.ExcessDrift))
	if err != nil {
		return nil, err
	}
	totalVol := m.Vol * math.Sqrt(clock.years())
	if totalVol > maxTotalVol {
		return nil, fmt.Errorf("vol %v over %.4g years is past the limit of %d on vol·√maturity: it is annual, and 20%% is 0.2",
			m.Vol, clock.years(), maxTotalVol)
	}
	stepVol := m.Vol * math.Sqrt(clock.StepYears)
	warnings := roundingWarnings(m.Spot, m.Spot*stepVol)
	if totalVol > wideTotalVol {
		warnings = append(warnings, fmt.Sprintf(
			"vol %v (%.4g%% a year) over %.4g years leaves means and variances to paths too rare to be drawn: do not trust their intervals",
			m.Vol, 100*m.Vol, clock.years()))
	}
	logDrift := m.ExcessDrift*clock.StepYears - stepVol*stepVol/2
	gaussian := math.Inf(1)
	return &Process{
		NewStepper: shockSteppers(gaussian, m.Spot, m.Spot*stepVol, func(b *Block) {
			kernel.Affine(b.Price, b.Price, stepVol, logDrift)
			kernel.Exp(b.Price, b.Price)
			kernel.Mul(b.Price, b.Price, b.Previous)
			kernel.Affine(b.Sigma, b.Price, stepVol, 0)
		}),
		Law:      Lognormal,
		Nu:       gaussian,
		Drifts:   m.ExcessDrift != 0,
		Unscored: unscored(m.ExcessDrift != 0, GBM{Spot: m.Spot, Vol: m.Vol}),
		Warnings: warnings,
	}, nil
}
