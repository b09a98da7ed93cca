package exotic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// A mixture is the law of a positive sum, on rising points.
type mixture struct {
	logs, chances []float64
	sums          []float64 // e^logs
}

// grow sets m to the law of 1 + e^X·from, for a normal X. The log of the product
// has a smooth density, for which an even grid is exact to about 1e-8.
func (m *mixture) grow(from mixture, drift, vol float64) {
	pitch := min(0.8, 1/vol) // in units of vol
	below, above := int(reach/pitch)+1, int((reach+vol)/pitch)+1
	place := func(log float64) float64 { return (log - from.logs[0]) / (pitch * vol) }
	size := int(place(from.logs[len(from.logs)-1])+0.5) + below + above + 1
	m.resize(size)
	clear(m.chances)
	shrink := math.Exp(-pitch * pitch)
	for i, log := range from.logs {
		nearest := int(place(log) + 0.5)
		miss := (place(log) - float64(nearest)) * pitch
		peak := from.chances[i] * pitch * density(miss)
		ratio := math.Exp(pitch * (miss - pitch/2))
		spreadNormal(m.chances[nearest:][:below+above+1], below, peak, ratio, shrink)
	}
	for i := range m.sums {
		m.sums[i] = from.logs[0] + drift + float64(i-below)*pitch*vol
	}
	kernel.Exp(m.sums, m.sums)
	kernel.Affine(m.sums, m.sums, 1, 1)
	m.trim()
	kernel.Log(m.logs, m.sums)
}

// spreadNormal adds a normal density to dst, given its value at the centre and
// the ratio of the next value to that. The ratios fall by a constant factor.
func spreadNormal(dst []float64, centre int, peak, ratio, shrink float64) {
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
	for _, s := range []*[]float64{&m.logs, &m.chances, &m.sums} {
		*s = slices.Grow((*s)[:0], size)[:size]
	}
}

// trim drops the ends that add neither to the chances nor to the mean.
func (m *mixture) trim() {
	const negligible = 1e-13
	first, last, mean := 0, len(m.sums)-1, m.mean()
	for m.chances[first] < negligible {
		first++
	}
	for m.chances[last]*m.sums[last] < negligible*mean {
		last--
	}
	copy(m.chances, m.chances[first:])
	copy(m.sums, m.sums[first:])
	m.resize(last - first + 1)
}

func (m *mixture) mean() (sum float64) {
	for i, chance := range m.chances {
		sum += chance * m.sums[i]
	}
	return sum
}

func (m *mixture) logSpread() float64 { return stat.PopStdDev(m.logs, m.chances) }

// timeValue gives, by the log of the strike, the option out of the money on m times
// a lognormal of the given spread, scaled to a mean of 1.
func (m mixture) timeValue(spread float64) profile {
	mean := m.mean()
	logMean := math.Log(mean)
	return func(logStrike float64) (value float64) {
		sign, strike := math.Copysign(1, logStrike), math.Exp(logStrike)
		for i, log := range m.logs {
			d, forward := sign*(log-logMean-logStrike)/spread, m.sums[i]/mean
			switch {
			case d > reach+spread/2:
				value += m.chances[i] * sign * (forward - strike)
			case d > -reach-spread/2:
				value += m.chances[i] * sign * (forward*normalCDF(d+sign*spread/2) - strike*normalCDF(d-sign*spread/2))
			}
		}
		return max(0, value)
	}
}
