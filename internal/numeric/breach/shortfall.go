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
	mean := stat.Mean(ratios, nil)
	seen := tStatistic(ratios, 1)
	if len(ratios) > mostResampled {
		return math.Erfc(seen/math.Sqrt2) / 2
	}
	r, drawn, asLarge := rand.New(rand.NewPCG(1, 2)), make([]float64, len(ratios)), 1.0
	for range resamples {
		for i := range drawn {
			drawn[i] = ratios[r.IntN(len(ratios))]
		}
		if tStatistic(drawn, mean) >= seen {
			asLarge++
		}
	}
	return asLarge / (resamples + 1)
}

func tStatistic(x []float64, centre float64) float64 {
	mean, deviation := stat.MeanStdDev(x, nil)
	if math.Abs(mean-centre) <= 1e-12*math.Abs(centre) {
		return 0
	}
	return (mean - centre) / deviation * math.Sqrt(float64(len(x)))
}
