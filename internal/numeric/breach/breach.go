// Package breach judges a VaR model by how often, and in what pattern, losses
// exceeded its forecasts.
package breach

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// baselWindows is the year over which regulators count breaches.
const baselWindows = 250

// Result is the verdict on one series of forecasts. The ratios are
// likelihood-ratio statistics, χ² with one degree of freedom if the model is right.
type Result struct {
	Windows, Breaches int
	Expected          float64

	// Kupiec tests the number of breaches, against too many and too few.
	KupiecRatio, KupiecP float64
	// Christoffersen tests whether a breach changes the odds of the next.
	ChristoffersenRatio, ChristoffersenP float64

	// Clustered is true if that test fails at 5% because breaches follow one another.
	Clustered bool
	// ConditionalCoverageP is the two tests together, χ² with two degrees of freedom.
	ConditionalCoverageP float64

	Zone     string // Basel traffic light: green, yellow or red
	LastZone string // the same over the last 250 windows
}

// Test judges forecasts at a level in (0, 1). breached has one entry per window,
// oldest first, and the windows must not overlap.
func Test(breached []bool, level float64) Result {
	var (
		total, last counts
		after       [2]counts // by the outcome of the window before
	)
	for i, b := range breached {
		total[outcome(b)]++
		if i >= len(breached)-baselWindows {
			last[outcome(b)]++
		}
		if i > 0 {
			after[outcome(breached[i-1])][outcome(b)]++
		}
	}
	pooled := counts{after[0][0] + after[1][0], after[0][1] + after[1][1]}
	r := Result{
		Windows:  len(breached),
		Breaches: int(total[1]),
		Expected: float64(len(breached)) - float64(len(breached))*level,
		Zone:     zone(total, level),
		LastZone: zone(last, level),
	}
	r.KupiecRatio, r.KupiecP = likelihoodRatio(total.bestLogLikelihood() - total.logLikelihood(level, 1-level))
	r.ChristoffersenRatio, r.ChristoffersenP = likelihoodRatio(
		after[0].bestLogLikelihood() + after[1].bestLogLikelihood() - pooled.bestLogLikelihood())
	r.Clustered = r.ChristoffersenP < 0.05 && after[1][1]*after[0][0] > after[0][1]*after[1][0]
	r.ConditionalCoverageP = math.Exp(-(r.KupiecRatio + r.ChristoffersenRatio) / 2)
	return r
}

// counts holds the number of quiet windows and of breaches.
type counts [2]float64

func outcome(breached bool) int {
	if breached {
		return 1
	}
	return 0
}

func (c counts) logLikelihood(quiet, breach float64) float64 {
	sum := 0.0
	for i, probability := range [2]float64{quiet, breach} {
		if c[i] > 0 {
			sum += c[i] * math.Log(probability)
		}
	}
	return sum
}

func (c counts) bestLogLikelihood() float64 {
	n := c[0] + c[1]
	return c.logLikelihood(c[0]/n, c[1]/n)
}

func likelihoodRatio(gain float64) (ratio, p float64) {
	gain = max(gain, 0) // rounding can leave it just below
	return 2 * gain, math.Erfc(math.Sqrt(gain))
}

// zone goes by the binomial probability of no more breaches than were seen.
func zone(c counts, level float64) string {
	// In a handful of windows that probability is high even for no breach at
	// all, which is no evidence against a model.
	if c[1] == 0 {
		return "green"
	}
	atMost := 1.0
	if c[0] > 0 {
		atMost = mathext.RegIncBeta(c[0], c[1]+1, level)
	}
	switch {
	case atMost <= 0.95:
		return "green"
	case atMost <= 0.9999:
		return "yellow"
	}
	return "red"
}
