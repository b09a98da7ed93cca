package exotic

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/engine/black"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// A mixture is the law of a positive sum, on rising points.
type mixture struct {
	logs, probabilities []float64
	sums                []float64 // e^logs
	scratch             []float64
}

// grow sets m to the law of 1 + e^X·from, for a normal X. The log of the product
// has a smooth density, for which an even grid is exact to about 1e-8.
func (m *mixture) grow(from mixture, drift, vol float64) {
	spacing := min(0.8, 1/vol) // in units of vol
	below, above := int(reach/spacing)+1, int((reach+vol)/spacing)+1
	place := func(log float64) float64 { return (log - from.logs[0]) / (spacing * vol) }
	size := int(place(from.logs[len(from.logs)-1])+0.5) + below + above + 1
	m.resize(size)
	clear(m.probabilities)
	shrink := math.Exp(-spacing * spacing)
	// Each point's density at the nearest node, and the ratio of the next to that, in whole vectors.
	padded := (2*len(from.logs) + 7) &^ 7
	m.scratch = reuse.Sized(m.scratch, padded)
	peaks, ratios := m.scratch, m.scratch[len(from.logs):]
	clear(ratios)
	for i, log := range from.logs {
		residual := (place(log) - float64(int(place(log)+0.5))) * spacing
		peaks[i], ratios[i] = -residual*residual/2, spacing*(residual-spacing/2)
	}
	kernel.Exp(m.scratch, m.scratch)
	for i, log := range from.logs {
		peak := from.probabilities[i] * spacing * peakDensity * peaks[i]
		addNormal(m.probabilities[int(place(log)+0.5):][:below+above+1], below, peak, ratios[i], shrink)
	}
	for i := range m.sums {
		m.sums[i] = from.logs[0] + drift + float64(i-below)*spacing*vol
	}
	kernel.Exp(m.sums, m.sums)
	kernel.Affine(m.sums, m.sums, 1, 1)
	m.trim()
	kernel.Log(m.logs, m.sums)
}

// addNormal adds a normal density to dst, given its value at the centre and
// the ratio of the next value to that. The ratios fall by a constant factor.
func addNormal(dst []float64, centre int, peak, ratio, shrink float64) {
	for i, value, step := centre, peak, ratio; i < len(dst); i++ {
		dst[i] += value
		value, step = value*step, step*shrink
	}
	for i, value, step := centre-1, peak, shrink/ratio; i >= 0; i-- {
		value, step = value*step, step*shrink
		dst[i] += value
	}
}

func (m *mixture) resize(size int) {
	for _, s := range []*[]float64{&m.logs, &m.probabilities, &m.sums} {
		*s = reuse.Sized(*s, size)
	}
}

// trim drops the ends that add neither to the probabilities nor to the mean.
func (m *mixture) trim() {
	const negligible = 1e-13
	first, last, mean := 0, len(m.sums)-1, m.mean()
	for m.probabilities[first] < negligible {
		first++
	}
	for m.probabilities[last]*m.sums[last] < negligible*mean {
		last--
	}
	copy(m.probabilities, m.probabilities[first:])
	copy(m.sums, m.sums[first:])
	m.resize(last - first + 1)
}

func (m *mixture) mean() (sum float64) {
	for i, probability := range m.probabilities {
		sum += probability * m.sums[i]
	}
	return sum
}

func (m *mixture) logStdDev() float64 { return stat.PopStdDev(m.logs, m.probabilities) }

// timeValue gives, by the log of the strike, the option out of the money on m times
// a lognormal of the given stdDev, scaled to a mean of 1.
func (m mixture) timeValue(stdDev float64) profile {
	mean := m.mean()
	logMean := math.Log(mean)
	return func(logStrike float64) (value float64) {
		sign, strike := math.Copysign(1, logStrike), math.Exp(logStrike)
		for i, log := range m.logs {
			d, forward := sign*(log-logMean-logStrike)/stdDev, m.sums[i]/mean
			switch {
			case d > reach+stdDev/2:
				value += m.probabilities[i] * sign * (forward - strike)
			case d > -reach-stdDev/2:
				value += m.probabilities[i] * sign * (forward*black.CDF(d+sign*stdDev/2) - strike*black.CDF(d-sign*stdDev/2))
			}
		}
		return max(0, value)
	}
}
