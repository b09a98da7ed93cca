package market

import "errors"

// Heston is the market whose annual variance v is itself random:
//
//	dx/x = ExcessDrift·dt + √v·dW
//	dv   = Reversion·(Vol² − v)·dt + VolOfVol·√v·dZ
//
// σ is price·√(v·StepYears).
type Heston struct {
	Spot        float64
	Vol         float64 // annual, in the long run
	StartVol    float64 // annual; 0 means Vol
	Reversion   float64 // per year
	VolOfVol    float64
	Correlation float64 // of W and Z
	ExcessDrift float64 // annual drift less the rate
}

// Open implements [Market].
func (m Heston) Open(Clock) (*Process, error) { return nil, errors.ErrUnsupported }
