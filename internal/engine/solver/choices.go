package solver

import (
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// choices is the holdings at which a function is known.
type choices struct {
	holdings []float64
	perGap   []float64
	// perSpan is one over the distance between a holding's neighbours. It is 0 where no
	// curvature can be measured: at the ends, and at a kink.
	perSpan []float64
}

// reset takes other holdings. Fees give a function a kink at 0.
func (c *choices) reset(holdings []float64, kinked bool) {
	c.holdings, c.perGap, c.perSpan = holdings, reuse.Sized(c.perGap, len(holdings)), reuse.Sized(c.perSpan, len(holdings))
	clear(c.perSpan)
	for j, holding := range holdings[:len(holdings)-1] {
		c.perGap[j] = 1 / (holdings[j+1] - holding)
		if j > 0 && (holding != 0 || !kinked) {
			c.perSpan[j] = 1 / (holdings[j+1] - holdings[j-1])
		}
	}
}

// parabola returns the slope and the curvature of f between a holding and the next.
func (c *choices) parabola(f []float64, gap int) (slope, curvature float64) {
	slope = (f[gap+1] - f[gap]) * c.perGap[gap]
	var left, right float64
	hasLeft, hasRight := c.perSpan[gap] != 0, c.perSpan[gap+1] != 0
	if hasLeft {
		left = (slope - (f[gap]-f[gap-1])*c.perGap[gap-1]) * c.perSpan[gap]
	}
	if hasRight {
		right = ((f[gap+2]-f[gap+1])*c.perGap[gap+1] - slope) * c.perSpan[gap+1]
	}
	if !hasLeft || !hasRight {
		return slope, left + right
	}
	return slope, kernel.HarmonicMean(left, right)
}

// choice is a holding, and the gap between known ones in which it lies.
type choice struct {
	holding float64
	gap     int
}

func (c *choices) find(holding float64) choice {
	i, _ := slices.BinarySearch(c.holdings, holding)
	return choice{holding, max(0, min(i-1, len(c.holdings)-2))}
}

func (c *choices) value(f []float64, at choice) float64 {
	slope, curvature := c.parabola(f, at.gap)
	return f[at.gap] + (at.holding-c.holdings[at.gap])*(slope+curvature*(at.holding-c.holdings[at.gap+1]))
}

// lowest finds the minimum of a convex function.
func (c *choices) lowest(f []float64) (choice, float64) {
	h, best, least := c.holdings, 0, f[0]
	for j, value := range f {
		if value < least {
			best, least = j, value
		}
	}
	at := choice{h[best], min(best, len(h)-2)}
	for k := max(best-1, 0); k <= min(best, len(h)-2); k++ {
		slope, curvature := c.parabola(f, k)
		vertex := (h[k]+h[k+1])/2 - slope/(2*curvature)
		if value := f[k] - curvature*(vertex-h[k])*(vertex-h[k]); curvature > 0 && vertex > h[k] && vertex < h[k+1] && value < least {
			at, least = choice{vertex, k}, value
		}
	}
	return at, least
}
