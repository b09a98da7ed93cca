package textreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/output/document"
)

// Conclusion answers in two sentences: which hedge is better, and what can be lost?
func Conclusion(o *document.Outcome) []string {
	if o.Vary != nil {
		return sweepConclusion(o)
	}
	run := o.Runs[0]
	best := lowestVariance(run)
	s := run.Strategies[best]
	tail := s.Tail[0]
	risk := fmt.Sprintf("With %s, the loss is at most %s on %s of %ss, and averages %s on the rest",
		s.Name, Number(tail.ValueAtRisk.Value), Level(tail.Level), PathsName(run), Number(tail.ExpectedShortfall.Value))
	if b := tail.Backtest; b != nil {
		risk += fmt.Sprintf("; its model VaR was breached in %s of %s (%.1f expected, %s zone)",
			Count(int64(b.Breaches)), plural(int64(b.Windows), "separate window"), b.Expected, b.Zone)
	}
	return []string{ranking(run, best), risk + "."}
}

func lowestVariance(run *document.Run) int {
	best := 0
	for i, s := range run.Strategies {
		// A tie within rounding goes to the earlier strategy.
		if s.Variance.Value < run.Strategies[best].Variance.Value*(1-1e-9) {
			best = i
		}
	}
	return best
}

func ranking(run *document.Run, best int) string {
	winner := run.Strategies[best]
	if len(run.Strategies) == 1 {
		return fmt.Sprintf("The cost of %s has mean %s and variance %s.", winner.Name, Number(winner.Mean.Value), Number(winner.Variance.Value))
	}
	var margins []string
	for _, i := range rivals(run, best) {
		other := run.Strategies[i]
		margin := "equal to " + other.Name
		if saved := 1 - winner.Variance.Value/other.Variance.Value; saved > 1e-9 {
			digits := 2
			if saved > 0.99 {
				digits = 4
			}
			if margin = percent(saved, digits) + " below " + other.Name; saved > 0.9999 {
				margin = "more than 99.99% below " + other.Name
			}
			if !differ(run, best, i) {
				margin += " (which may be noise)"
			}
		}
		margins = append(margins, margin)
	}
	return fmt.Sprintf("%s has the lowest variance: %s.", winner.Name, joinWithAnd(margins))
}

// rivals returns the other strategies or, of many, the runner-up and the last.
func rivals(run *document.Run, best int) []int {
	var others []int
	for i := range run.Strategies {
		if i != best {
			others = append(others, i)
		}
	}
	if len(others) <= 3 {
		return others
	}
	slices.SortStableFunc(others, func(a, b int) int {
		return cmp.Compare(run.Strategies[a].Variance.Value, run.Strategies[b].Variance.Value)
	})
	return []int{others[0], others[len(others)-1]}
}

// differ uses the paired comparison where there is one, and otherwise asks that
// the two differences from the first strategy do not overlap.
func differ(run *document.Run, better, worse int) bool {
	if better == 0 || worse == 0 {
		return !run.Comparisons[max(better, worse)-1].IsNoise()
	}
	high, low := run.Comparisons[better-1].VarianceDifference.High, run.Comparisons[worse-1].VarianceDifference.Low
	return high != nil && low != nil && *high < *low
}

// PointLabel says where a run lies in a sweep, as in "nu 3, steps 21".
func PointLabel(run *document.Run, vary []string) string {
	var parts []string
	for _, name := range vary {
		parts = append(parts, name+" "+run.Setting(name))
	}
	return strings.Join(parts, ", ")
}

func sweepConclusion(o *document.Outcome) []string {
	wins := make([]int64, len(o.Runs[0].Strategies))
	for _, run := range o.Runs {
		wins[lowestVariance(run)]++
	}
	best := slices.Index(wins, slices.Max(wins))
	name := o.Runs[0].Strategies[best].Name
	byVariance := func(a, b *document.Run) int {
		return cmp.Compare(a.Strategies[best].Variance.Value, b.Strategies[best].Variance.Value)
	}
	least, most := slices.MinFunc(o.Runs, byVariance), slices.MaxFunc(o.Runs, byVariance)
	first := fmt.Sprintf("%s has the lowest estimated variance at %s of %s.", name, Count(wins[best]), plural(int64(len(o.Runs)), "grid point"))
	if len(wins) == 1 {
		first = fmt.Sprintf("%s was run at %s.", name, plural(int64(len(o.Runs)), "grid point"))
	}
	return []string{first, fmt.Sprintf("Its variance runs from %s (%s) to %s (%s).",
		Number(least.Strategies[best].Variance.Value), PointLabel(least, o.Vary),
		Number(most.Strategies[best].Variance.Value), PointLabel(most, o.Vary))}
}

// Warnings returns every warning once. In a sweep, one that does not hold
// everywhere says where it first does.
func Warnings(o *document.Outcome) []string {
	var order []string
	where := map[string][]*document.Run{}
	for _, run := range o.Runs {
		for _, warning := range run.Warnings {
			if where[warning] == nil {
				order = append(order, warning)
			}
			where[warning] = append(where[warning], run)
		}
	}
	for i, warning := range order {
		switch runs := where[warning]; {
		case len(runs) >= len(o.Runs):
		case len(runs) == 1:
			order[i] = fmt.Sprintf("at %s: %s", PointLabel(runs[0], o.Vary), warning)
		default:
			order[i] = fmt.Sprintf("at %s and %d more: %s", PointLabel(runs[0], o.Vary), len(runs)-1, warning)
		}
	}
	return order
}
