package forecast

import (
	"context"
	"math"
	"sort"
)

// point is every quantile at one σ.
type point struct {
	sigma  float64
	values []float64
	errors []float64 // standard errors
}

type quantilesAt func(ctx context.Context, sigma float64) (point, error)

// binError is the relative accuracy of a quantile read from a histogram, twice over.
const binError = 2e-4

// widestCurved is the largest ratio of σ over which a bent curve is trusted on
// the evidence of its midpoint.
const widestCurved = 4

type interpolator struct {
	at   quantilesAt
	emit func(start, []float64)
}

// interpolate emits the quantiles for each start, given in order of σ. It halves
// ranges of σ until a straight line is as good as the simulations themselves.
func interpolate(ctx context.Context, at quantilesAt, starts []start, emit func(start, []float64)) error {
	low, err := at(ctx, starts[0].sigma)
	if err != nil {
		return err
	}
	high := low
	if last := starts[len(starts)-1].sigma; last > low.sigma {
		if high, err = at(ctx, last); err != nil {
			return err
		}
	}
	return interpolator{at, emit}.between(ctx, low, high, starts, false)
}

func (in interpolator) between(ctx context.Context, low, high point, starts []start, straight bool) error {
	inside := starts[firstAbove(starts, low.sigma):]
	inside = inside[:sort.Search(len(inside), func(i int) bool { return inside[i].sigma >= high.sigma })]
	if straight || len(inside) == 0 {
		for _, s := range starts {
			in.emit(s, line(low, high, s.sigma))
		}
		return nil
	}
	sigma := math.Sqrt(low.sigma * high.sigma)
	if inside[0].sigma == inside[len(inside)-1].sigma {
		sigma = inside[0].sigma
	}
	middle, err := in.at(ctx, sigma)
	if err != nil {
		return err
	}
	straight = isStraight(low, middle, high)
	split := firstAbove(starts, sigma)
	if err := in.between(ctx, low, middle, starts[:split], straight); err != nil {
		return err
	}
	return in.between(ctx, middle, high, starts[split:], straight)
}

func firstAbove(starts []start, sigma float64) int {
	return sort.Search(len(starts), func(i int) bool { return starts[i].sigma > sigma })
}

// isStraight allows the midpoint to miss by one standard error, because using it
// then leaves about a quarter of that.
func isStraight(low, middle, high point) bool {
	for i, guess := range line(low, high, middle.sigma) {
		allowed := binError * max(math.Abs(guess), middle.sigma/4)
		if high.sigma <= widestCurved*low.sigma {
			allowed = max(allowed, middle.errors[i])
		}
		if math.Abs(guess-middle.values[i]) > allowed {
			return false
		}
	}
	return true
}

func line(low, high point, sigma float64) []float64 {
	if sigma == high.sigma {
		return high.values
	}
	along := (sigma - low.sigma) / (high.sigma - low.sigma)
	values := make([]float64, len(low.values))
	for i, from := range low.values {
		values[i] = from + along*(high.values[i]-from)
	}
	return values
}
