package market

import "errors"

// Merton is geometric Brownian motion with jumps, which arrive at random and
// multiply the price by a lognormal factor. The drift makes up for their mean.
// σ is price·√((Vol² + JumpRate·(JumpMean² + JumpVol²))·StepYears).
type Merton struct {
	Spot        float64
	Vol         float64 // annual, between the jumps
	JumpRate    float64 // jumps a year
	JumpMean    float64 // mean of a jump's logarithm
	JumpVol     float64 // standard deviation of a jump's logarithm
	ExcessDrift float64 // annual drift less the rate
}

// Open implements [Market].
func (m Merton) Open(Clock) (*Process, error) { return nil, errors.ErrUnsupported }
