package breach

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// FewestForShortfall is the least number of breaches that [ShortfallP] rests on.
	FewestForShortfall = 5
	resamples          = 9999
	// Past this many breaches their mean is near enough to normal, and resampling slow.
	mostResampled = 2000
)

// ShortfallZ2 is the second statistic of Acerbi and Szekely (2014). ratios are the
// losses over their ES forecasts, on the breaches among some windows. It is 0 on
// average if the model is right, and negative if the risk was understated.
func ShortfallZ2(ratios []float64, windows int, level float64) float64 {
	return 1 - floats.Sum(ratios)/(float64(windows)*(1-level))
}

// ShortfallP is the one-sided p-value that the mean of the ratios is not above 1, by
// a bootstrap of its t statistic (McNeil and Frey, 2000). The seed is fixed.
func ShortfallP(ratios []float64) float64 {
	n := float64(len(ratios))
	mean, deviation := stat.MeanStdDev(ratios, nil)
	seen := tStatistic(mean-1, deviation, n)
	if len(ratios) > mostResampled {
		return math.Erfc(seen/math.Sqrt2) / 2
	}
	r, asLarge := rand.New(rand.NewPCG(1, 2)), 1.0
	for range resamples {
		var sum, squares float64
		for range ratios {
			d := ratios[r.IntN(len(ratios))] - mean
			sum, squares = sum+d, squares+d*d
		}
		if tStatistic(sum/n, math.Sqrt(max(squares-sum*sum/n, 0)/(n-1)), n) >= seen {
			asLarge++
		}
	}
	return asLarge / (resamples + 1)
}

// tStatistic takes a gap between ratios that is only rounding for none.
func tStatistic(gap, deviation, n float64) float64 {
	if math.Abs(gap) <= 1e-12 {
		return 0
	}
	return gap / deviation * math.Sqrt(n)
}
