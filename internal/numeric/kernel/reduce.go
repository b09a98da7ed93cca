package kernel

import "math"

// partials fixes the order of a reduction for every implementation: lane i goes
// to element i mod 8, and the elements are combined last.
type partials [laneGroup]float64

func (p *partials) add(lane int, v float64) { p[lane&(laneGroup-1)] += v }

func (p *partials) total() float64 {
	return ((p[0] + p[1]) + (p[2] + p[3])) + ((p[4] + p[5]) + (p[6] + p[7]))
}

// PowerSums returns Σd, Σd² and Σd³ with d = x−centre, and the largest x that is
// not NaN (−Inf if there is none).
func PowerSums(x []float64, centre float64) (s1, s2, s3, largest float64) {
	var sums [4]partials
	first, second, third, peaks := &sums[0], &sums[1], &sums[2], &sums[3]
	n := vectorLanes(len(x))
	if n > 0 {
		powerSumsVector(x[:n], centre, &sums)
	} else {
		Fill(peaks[:], math.Inf(-1))
	}
	for i := n; i < len(x); i++ {
		d := x[i] - centre
		square := float64(d * d)
		first.add(i, d)
		second.add(i, square)
		third.add(i, float64(square*d))
		peak := &peaks[i&(laneGroup-1)]
		*peak = greater(x[i], *peak)
	}
	// No peak is NaN, and max does not branch.
	largest = max(max(max(peaks[0], peaks[1]), max(peaks[2], peaks[3])), max(max(peaks[4], peaks[5]), max(peaks[6], peaks[7])))
	return first.total(), second.total(), third.total(), largest
}

// SumAbs returns Σ|x|.
func SumAbs(x []float64) float64 {
	var sum partials
	n := vectorLanes(len(x))
	if n > 0 {
		sumAbsVector(x[:n], &sum)
	}
	for i := n; i < len(x); i++ {
		sum.add(i, math.Abs(x[i]))
	}
	return sum.total()
}

// Accumulate adds x to dst, and returns the sum of the squares of the results.
func Accumulate(dst, x []float64) float64 {
	var squares partials
	n := vectorLanes(len(dst))
	if n > 0 {
		accumulateVector(dst[:n], x[:n], &squares)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += x[i]
		squares.add(i, float64(dst[i]*dst[i]))
	}
	return squares.total()
}

// AtLeast copies the x ≥ floor to the front of dst, in order, and returns how
// many there are. It needs len(dst) ≥ len(x), and may overwrite all of dst[:len(x)].
func AtLeast(dst, x []float64, floor float64) int {
	count := 0
	n := vectorLanes(len(x))
	if n > 0 {
		count = atLeastVector(dst[:n], x[:n], floor)
	}
	for _, v := range x[n:] {
		dst[count] = v
		if v >= floor {
			count++
		}
	}
	return count
}

// Below puts the numbers of the lanes with x < ceiling at the front of dst, in
// order, and returns how many there are. It needs len(dst) ≥ len(x), and may
// overwrite all of dst[:len(x)].
func Below(dst []int, x []float64, ceiling float64) int {
	count := 0
	n := vectorLanes(len(x))
	if n > 0 {
		count = belowVector(dst[:n], x[:n], ceiling)
	}
	for i := n; i < len(x); i++ {
		dst[count] = i
		if x[i] < ceiling {
			count++
		}
	}
	return count
}
