package textreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

func sweepConclusion(o *document.Outcome) []string {
	first, points := o.Runs[0], plural(int64(len(o.Runs)), "grid point")
	objective := objectiveName(first)
	if slices.Contains(o.Vary, "level") && first.Objective.Kind == report.ES {
		objective = "ES"
	}
	lowest, wins := make([]int64, len(first.Strategies)), make([]int64, len(first.Strategies))
	outweighed := 0
	for _, run := range o.Runs {
		best := bestOf(run)
		if lowest[best]++; winsClearly(run, best) {
			wins[best]++
		}
		if feesOutweigh(run, best) != "" {
			outweighed++
		}
	}
	best := slices.Index(lowest, slices.Max(lowest))
	name := first.Strategies[best].Name
	lead := fmt.Sprintf("%s has the lowest %s at %s of %s", name, objective, Count(wins[best]), points)
	if ties := lowest[best] - wins[best]; ties > 0 {
		lead += fmt.Sprintf(", and ties for it at %s", Count(ties))
	}
	if len(wins) == 1 {
		lead = fmt.Sprintf("%s was run at %s", name, points)
	}
	value := func(run *document.Run) float64 { return run.Strategies[best].Objective.Value }
	byValue := func(a, b *document.Run) int { return cmp.Compare(value(a), value(b)) }
	least, most := slices.MinFunc(o.Runs, byValue), slices.MaxFunc(o.Runs, byValue)
	sentences := []string{lead + ".", fmt.Sprintf("Its %s runs from %s (%s) to %s (%s).",
		objective, Number(value(least)), least.Label(o.Vary), Number(value(most)), most.Label(o.Vary))}
	if outweighed > 0 {
		sentences = append(sentences, fmt.Sprintf("At %s the least variance is bought with fees that outweigh it: use --objective es or mean-variance.",
			plural(int64(outweighed), "point")))
	}
	return sentences
}

func winsClearly(run *document.Run, best int) bool {
	for i := range run.Strategies {
		if i != best && !differ(run, best, i) {
			return false
		}
	}
	return true
}

func eachConclusion(o *document.Outcome) []string {
	const most = 4
	series := Count(int64(len(o.Runs))) + " series"
	if len(o.Pooled) == 0 {
		return []string{fmt.Sprintf("%s was replayed on %s.", o.Runs[0].Strategies[0].Name, series)}
	}
	var sentences []string
	for _, p := range o.Pooled[:min(most, len(o.Pooled))] {
		text := fmt.Sprintf("Over %s, the variance of %s is %s times that of %s, and the lower in %d", series, p.Name, Number(p.VarianceRatio.Value), p.Against, p.LowerIn)
		if isNoise(p.VarianceRatio, 1) {
			text += ": the two cannot be told apart"
		}
		sentences = append(sentences, text+".")
	}
	return sentences
}

// Warnings returns every warning once: first those about the inputs and the model, then
// the routine ones. Among several runs, one that does not hold everywhere says where it first does.
func Warnings(o *document.Outcome) (doubts, notes []string) {
	doubts = located(o, func(r *document.Run) []string { return r.Warnings[:len(r.Warnings)-r.RoutineWarnings] })
	notes = located(o, func(r *document.Run) []string { return r.Warnings[len(r.Warnings)-r.RoutineWarnings:] })
	return slices.Concat(o.Warnings, doubts), notes
}

func located(o *document.Outcome, of func(*document.Run) []string) []string {
	var order []string
	where := map[string][]int{}
	for r, run := range o.Runs {
		for _, warning := range of(run) {
			if where[warning] == nil {
				order = append(order, warning)
			}
			where[warning] = append(where[warning], r)
		}
	}
	for i, warning := range order {
		switch runs := where[warning]; {
		case len(runs) >= len(o.Runs):
		case len(runs) == 1:
			order[i] = fmt.Sprintf("at %s: %s", o.Label(runs[0]), warning)
		default:
			order[i] = fmt.Sprintf("at %s and %d more: %s", o.Label(runs[0]), len(runs)-1, warning)
		}
	}
	return order
}
