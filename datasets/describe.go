package datasets

import (
	"context"
	"errors"
	"slices"

	"github.com/montanaflynn/stats"

	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/numeric/order"
)

// Description holds descriptive statistics of a series.
type Description struct {
	// Values describes the values as the file has them.
	Values Summary `json:"values"`
	// Changes describes the moves from row to row. It is nil for a single price.
	Changes *Summary `json:"changes"`
	// Absolute says that Changes are price differences, because a price is zero
	// or negative. Otherwise they are simple returns as fractions.
	Absolute bool `json:"absolute"`
}

// Summary describes a list of numbers. A statistic is nil where it is
// undefined: too few numbers, no variation, or a result out of range.
type Summary struct {
	Count          int      `json:"count"`
	Min            float64  `json:"min"`
	Max            float64  `json:"max"`
	MinDate        string   `json:"min_date,omitempty"`
	MaxDate        string   `json:"max_date,omitempty"`
	Mean           *float64 `json:"mean"`
	Median         *float64 `json:"median"`
	StdDev         *float64 `json:"std_dev"`         // divisor n-1
	Skewness       *float64 `json:"skewness"`        // m3 / m2^1.5
	ExcessKurtosis *float64 `json:"excess_kurtosis"` // m4 / m2² - 3
}

// Describe summarises the values and their changes.
func (s *Series) Describe() (Description, error) { return s.DescribeContext(context.Background()) }

// DescribeContext is [Series.Describe], which stops when ctx ends.
func (s *Series) DescribeContext(ctx context.Context) (Description, error) {
	if err := s.validate(); err != nil {
		return Description{}, err
	}
	if len(s.Values) == 0 {
		return Description{}, errors.New("the series has no values to describe")
	}
	describing := stage.Begin(ctx, "describing")
	defer describing.End()
	d := Description{Values: s.summarise(ctx, s.Values, describing)}
	d.Absolute = s.Kind == Prices && d.Values.Min <= 0
	changes, err := s.changes(d.Absolute)
	if err != nil {
		return Description{}, err
	}
	if len(changes) > 0 {
		summary := s.summarise(ctx, changes, describing)
		d.Changes = &summary
	}
	if err := ctx.Err(); err != nil {
		return Description{}, err
	}
	return d, nil
}

func (s *Series) changes(absolute bool) ([]float64, error) {
	if !absolute {
		return s.Returns()
	}
	differences := make([]float64, len(s.Values)-1)
	for i := range differences {
		differences[i] = s.Values[i+1] - s.Values[i]
		if !limit.Finite(differences[i]) {
			return nil, errors.New("the change " + s.place(i+1) + " is out of range")
		}
	}
	return differences, nil
}

// median gives the library only the middle one or two, as its own sort is slow.
func median(x stats.Float64Data) (float64, error) {
	return stats.Median(order.Sorted(x)[(len(x)-1)/2 : len(x)/2+1])
}

// summarise describes x, whose last element falls on the series' last date.
func (s *Series) summarise(ctx context.Context, x []float64, describing *stage.Stage) Summary {
	const statistics = 5 // of the values, and as many of their changes
	defined := func(statistic func(stats.Float64Data) (float64, error)) *float64 {
		if ctx.Err() != nil {
			return nil
		}
		defer describing.Advance(0.5 / statistics)
		if v, err := statistic(x); err == nil && limit.Finite(v) {
			return &v
		}
		return nil
	}
	sum := Summary{Count: len(x), Min: slices.Min(x), Max: slices.Max(x), Mean: defined(stats.Mean), Median: defined(median)}
	shift := len(s.Values) - len(x)
	sum.MinDate, sum.MaxDate = s.Date(shift+slices.Index(x, sum.Min)), s.Date(shift+slices.Index(x, sum.Max))
	if len(x) > 1 {
		sum.StdDev = defined(stats.StandardDeviationSample)
	}
	if sum.Min < sum.Max {
		sum.Skewness, sum.ExcessKurtosis = defined(stats.PopulationSkewness), defined(stats.PopulationKurtosis)
	}
	return sum
}
