package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/base/calendar"
)

// farApart is the ratio from which two lengths of a step are not the same one, rounded.
const farApart = 1.25

// readMaturity takes the steps in a year that hold unless a flag says otherwise.
func readMaturity(r *flags.Reader, steps int, perYear float64) float64 {
	perYear = readPerYear(r, perYear)
	maturity := r.Positive("maturity", float64(steps)/perYear)
	// A result's settings have both, and must repeat it.
	if math.Abs(maturity*perYear/float64(steps)-1) > 1e-9 {
		r.Exclusive("maturity", "periods-per-year")
	}
	return maturity
}

func readPerYear(r *flags.Reader, byDefault float64) float64 {
	if r.Has("periods-per-year") {
		return r.Positive("periods-per-year", 0)
	}
	return byDefault
}

// readCalendar lets a history's dates set the length of a step.
func (r *resolver) readCalendar() {
	study := &r.job.Study
	if r.perYear = calendar.TradingDays; r.hasHistory() {
		if series := r.series(); series != nil {
			r.perYear, _, _ = series.PeriodsPerYear()
		}
	}
	if r.Err() != nil {
		return
	}
	study.Maturity = readMaturity(r.Reader, study.Book.Steps(), r.perYear)
	r.perYear = readPerYear(r.Reader, r.perYear)
	if r.Has("as-of") && r.job.Book != nil && differ(r.perYear, calendar.TradingDays) {
		r.Fail(fmt.Errorf("--as-of counts expiries in weekdays, but a year has %.6g steps here: give the book's expiries in steps", r.perYear))
	}
}

func differ(a, b float64) bool { return a > farApart*b || b > farApart*a }

// stepLine says how long a row of a history is taken to be.
func stepLine(series *datasets.Series, perYear float64) string {
	own, rule, dated := series.PeriodsPerYear()
	if !dated {
		rule = "rows without dates"
	}
	line := fmt.Sprintf("These are %s, taken as %.6g to a year", rule, perYear)
	if math.Abs(perYear/own-1) > 1e-9 {
		line += ", as the flags say"
	}
	return line + "."
}

// doubtCalendar must follow the reading of every flag.
func (r *resolver) doubtCalendar() {
	steps, maturity := r.job.Study.Book.Steps(), r.job.Study.Maturity
	usesYears := slices.ContainsFunc(r.hedges, func(h hedge) bool { return h.usesYears }) || r.market.usesYears || r.job.Options.Rolled
	if r.hasHistory() && differ(float64(steps)/maturity, r.perYear) && !looksLikeDays(r.Reader) {
		if _, rule, dated := r.series().PeriodsPerYear(); dated {
			r.Warn(fmt.Sprintf("--maturity %.6g makes a step 1/%.4g of a year, but the history has %s and a step is always one row: for that maturity give --steps %.0f",
				maturity, float64(steps)/maturity, rule, max(1, maturity*r.perYear)))
			return
		}
	}
	doubtMaturity(r.Reader, maturity, steps, r.perYear, usesYears, !r.Has("steps") && r.job.Book == nil && r.ownSteps == 0)
}

// looksLikeDays is true of a bare --maturity beyond the years that options last.
func looksLikeDays(r *flags.Reader) bool {
	const longestUsual = 10
	years, err := flags.ParseNumber(r.Peek("maturity"))
	return err == nil && years > longestUsual
}

// doubtMaturity warns of a --maturity that does not do what it seems to.
func doubtMaturity(r *flags.Reader, maturity float64, steps int, perYear float64, usesYears, defaultSteps bool) {
	usesYears = usesYears || slices.ContainsFunc([]string{"rate", "dividend", "vol", "start-vol", "drift", "implied-vol", "implied"}, func(name string) bool {
		return r.Settings[name] != nil && string(r.Settings[name]) != "0"
	})
	switch ratio := maturity * perYear / float64(steps); {
	case math.Abs(ratio-1) < 1e-9:
	case !usesYears:
		warning := fmt.Sprintf("--maturity %g changes nothing here, as no rate, drift or annual volatility is in use", maturity)
		if r.Settings["sigma"] != nil {
			warning += ": give --vol to have it set σ, and --steps for their number"
		}
		r.Warn(warning)
	case looksLikeDays(r):
		r.Warn(fmt.Sprintf("--maturity %g is in years: for trading days write %[1]gd, and set --steps too", maturity))
	case defaultSteps && differ(ratio, 1):
		r.Warn(fmt.Sprintf("--maturity %.6g keeps the default of %d steps, so the hedge trades only that often: for a step a period give --steps %.0f",
			maturity, steps, max(1, maturity*perYear)))
	}
}
