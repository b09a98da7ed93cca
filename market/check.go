package market

import (
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/internal/base/limit"
)

// The checks are written so that NaN fails them.

func checkNumber(name string, value float64) error {
	if !(math.Abs(value) <= limit.Magnitude) {
		return fmt.Errorf("%s %v must be a number between -%g and %[3]g", name, value, limit.Magnitude)
	}
	return nil
}

func checkPositive(name string, value float64) error {
	if !(value > 0 && value <= limit.Magnitude) {
		return fmt.Errorf("%s %v must be a number above 0 and at most %g", name, value, limit.Magnitude)
	}
	return nil
}

func checkBetween(name string, value, low, high float64) error {
	if !(value >= low && value <= high) {
		return fmt.Errorf("%s %v must be a number between %g and %g", name, value, low, high)
	}
	return nil
}

func checkNu(nu float64) error {
	if nu > limit.Magnitude {
		return fmt.Errorf("nu %v must be a number above 2 and at most %g", nu, limit.Magnitude)
	}
	return limit.CheckNu(nu)
}

func (c Clock) check() error {
	if c.Steps < 1 {
		return fmt.Errorf("steps %d must be at least 1", c.Steps)
	}
	if !(c.StepYears > 0 && c.StepYears <= limit.Magnitude) {
		return fmt.Errorf("maturity / steps = %v must be a number above 0 and at most %g", c.StepYears, limit.Magnitude)
	}
	return c.checkCompounding("rate", c.Rate)
}

// checkCompounding vets an annual rate that compounds over a whole path.
func (c Clock) checkCompounding(name string, annual float64) error {
	if err := checkNumber(name, annual); err != nil {
		return err
	}
	if math.Abs(annual)*c.years() > limit.LogGrowth {
		return fmt.Errorf("%s %v over %.4g years scales prices by more than e^%d: it is annual, and 5%% is 0.05",
			name, annual, c.years(), limit.LogGrowth)
	}
	return nil
}

func (c Clock) years() float64 { return float64(c.Steps) * c.StepYears }

// excessDriftName is how errors refer to the ExcessDrift fields.
const excessDriftName = "drift less rate"

// roundingWarnings speaks up when a price holds fewer than nine digits of a
// typical step.
func roundingWarnings(spot, sigma float64) []string {
	const epsilon = 0x1p-53
	share := epsilon * math.Abs(spot) / sigma
	if share < 1e-9 {
		return nil
	}
	return []string{fmt.Sprintf(
		"sigma %.4g is so small against spot %v that rounding a price shifts it by up to %.1g sigma, which blurs the results",
		sigma, spot, share)}
}
