package htmlreport

import "github.com/hedgelab/hedgelab/internal/output/document"

// definitions explains the words that this kind of page uses.
func definitions(o *document.Outcome) []entry {
	run := o.Runs[0]
	entries := []entry{
		{"Cost", "What the options pay out, less what the hedge gains, plus fees, in today's money."},
		{"Premium", "What the options are sold for. It is the same for every strategy."},
		{"Loss", "Cost less premium. Positive is bad; a negative loss, VaR or ES is a gain."},
		{"Variance", "The mean squared distance of the loss from its mean. “Less the first” is a strategy's variance less that of the first, on the same paths."},
		{"VaR", "Value at risk. At 95%, the loss that is exceeded one time in twenty."},
		{"ES", "Expected shortfall. At 95%, the mean of the worst twentieth of the losses."},
		{"Interval", "A range built to hold the true figure 95 times in 100. It allows for the luck of the sample, not for a wrong model."},
		{"σ, ν", "σ is the standard deviation of one step's price change. ν (nu) says how fat the Student-t tails are: the lower, the fatter."},
	}
	if run.Setting("horizon") != "" {
		entries = append(entries, entry{"Horizon", "The steps after which the study stops. Options still open count at their model price, and their hedges pay no closing fee."})
	}
	if run.IsReplay() {
		entries = append(entries, entry{"Window", "A stretch of history as long as the study, rebased to the same starting price. Strategies see nothing dated after each decision."})
	}
	if o.Vary != nil {
		return entries
	}
	entries = append(entries,
		entry{"Tail index", "How fast large losses thin out, measured on those above the stated loss: at 3, a loss twice as large is 8 times as rare. At 4 or less, a sample variance is unreliable."},
		entry{"Turnover", "Units of the underlying bought and sold on a path, on average, opening and closing included."},
	)
	if run.Book != nil {
		entries = append(entries, entry{"Contribution", "A position's mean loss where the whole book does worst. Contributions add up to the ES. Quantities are negative for written options."})
	}
	if run.Strategies[0].Tail[0].Backtest != nil {
		entries = append(entries,
			entry{"Breach", "A loss above the VaR that the model forecast at the start of the window."},
			entry{"Kupiec p", "How likely a count of breaches this far from the expected one is, if the model is right. Below 0.05, doubt the model."},
			entry{"Christoffersen p", "The same for breaches that follow one another. Below 0.05, they are not independent."},
			entry{"Zone", "The Basel traffic light. Yellow: a right model would have this many breaches or fewer 95% of the time or more. Red: 99.99% or more. Green otherwise."},
		)
	}
	return entries
}
