package datasets

import (
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// typicalStep is the median time between rows, in seconds, from a spread of them.
func (s *Series) typicalStep() int64 {
	var steps []int64
	for i := 1; i < len(s.stamps); i += 1 + len(s.stamps)/1000 {
		steps = append(steps, s.stamps[i].Unix-s.stamps[i-1].Unix)
	}
	if len(steps) == 0 {
		return 0
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}

// gapWarnings reports gaps longer than holidays explain: over 11 days, and over three and a half usual steps.
func (s *Series) gapWarnings() []string {
	limit := max(11*column.Day+column.Day/2, s.typicalStep()*7/2)
	var count, at int
	var longest int64
	for i := 1; i < len(s.stamps); i++ {
		if gap := s.stamps[i].Unix - s.stamps[i-1].Unix; gap > limit {
			if count++; gap > longest {
				longest, at = gap, i
			}
		}
	}
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("a gap of %d days, from %s to %s, counts as one step%s",
		(longest+column.Day/2)/column.Day, s.Date(at-1), s.Date(at), others(count, "long gaps"))}
}

func others(count int, what string) string {
	if count == 1 {
		return ""
	}
	return fmt.Sprintf(" (one of %d %s)", count, what)
}

// jumpWarnings reports a price that moves by about a split's ratio, or by more
// than any ratio, in one step and far more than in the steps around it.
func (s *Series) jumpWarnings() []string {
	if s.Kind != Prices {
		return nil
	}
	var count, at int
	for i := 1; i < len(s.Values); i++ {
		low, high := s.Values[i-1], s.Values[i]
		if low > high {
			low, high = high, low
		}
		if low > 0 && high > 1.4*low && nearSplit(high/low) && math.Log(high/low) > 8*s.usualMove(i) {
			if count++; count == 1 {
				at = i
			}
		}
	}
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the price jumps from %v to %v %s, which may be an unadjusted split or a bad value%s",
		s.Values[at-1], s.Values[at], s.place(at), others(count, "such jumps"))}
}

// nearSplit allows for the market's own move on the day.
func nearSplit(ratio float64) bool {
	near := func(split, within float64) bool { return math.Abs(ratio/split-1) < within }
	return ratio > 2.7 || near(2, 0.1) || near(1.5, 0.025) || near(2.5, 0.04)
}

// usualMove is the median size of the log changes around step i.
func (s *Series) usualMove(i int) float64 {
	const reach = 10
	moves := make([]float64, 0, 2*reach)
	for j := max(1, i-reach); j <= min(len(s.Values)-1, i+reach); j++ {
		if j != i && s.Values[j] > 0 && s.Values[j-1] > 0 {
			moves = append(moves, math.Abs(math.Log(s.Values[j]/s.Values[j-1])))
		}
	}
	if len(moves) == 0 {
		return 0
	}
	slices.Sort(moves)
	return moves[(len(moves)-1)/2]
}
