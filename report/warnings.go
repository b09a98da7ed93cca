package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/numeric/interval"
)

const (
	// fewPaths is the count below which no interval is near its nominal coverage.
	fewPaths = 1000
	// fewBeyond is the same for the losses beyond a VaR.
	fewBeyond = 100
	// highSkew is the skew of a mean that some ten of its terms dominate.
	highSkew = 0.3
)

// warnings says in plain words where an interval should not be taken at face value.
func (e *estimator) warnings(r *Result) []string {
	var warnings []string
	warn := func(text string) {
		if text != "" {
			warnings = append(warnings, text)
		}
	}
	warn(e.sampleSizeWarning(r))
	warn(e.varianceWarning(r))
	warn(e.wildTailWarning())
	warn(e.rareEventWarning(r))
	for l := range e.plan.Levels {
		warn(e.levelWarning(r, l))
	}
	if absorbed := e.totals.Absorbed; absorbed > 0 {
		warn(fmt.Sprintf("on %d of %d paths a return of -100%% or worse took the price to zero, where it stayed", absorbed, r.Paths))
	}
	return warnings
}

func (e *estimator) sampleSizeWarning(r *Result) string {
	switch {
	case r.Paths == 1:
		return "one path gives no intervals, and no sample variance: that is shown as 0"
	case e.plan.IsReplay() && r.Strategies[0].Mean.Low == nil:
		return fmt.Sprintf("%d windows hold too few separate blocks of %d to give intervals: use a longer history or fewer steps", r.Paths, e.blockLength)
	case !e.plan.IsReplay() && r.Paths < fewPaths:
		return fmt.Sprintf("with only %d paths, intervals may be too narrow", r.Paths)
	}
	return ""
}

// varianceWarning concerns sample variances, whose own variance needs a fourth moment.
func (e *estimator) varianceWarning(r *Result) string {
	if e.exact != nil {
		return ""
	}
	const consequence = " a tail index of 4 or less: a few extreme paths decide a variance, " +
		"so its interval, and those of variance differences, are too narrow"
	if nu := e.plan.Sim.Process.Nu; nu > 0 && nu <= 4 {
		return "the market's shocks have" + consequence
	}
	var names []string
	for _, s := range r.Strategies {
		if index := s.TailIndex.Value; index != nil && *index <= 4 {
			names = append(names, s.Name)
		}
	}
	if names == nil {
		return ""
	}
	return "the losses of " + strings.Join(names, ", ") + " have" + consequence
}

func (e *estimator) wildTailWarning() string {
	if nu := e.plan.Sim.Process.Nu; nu > 0 && nu < 3 {
		return fmt.Sprintf("at ν = %g most samples miss the largest losses, so the intervals of the mean and of ES may be too narrow", nu)
	}
	return ""
}

// rareEventWarning concerns a strike so far away that few paths come near it.
func (e *estimator) rareEventWarning(r *Result) string {
	for i, s := range r.Strategies {
		if s.Mean.Low != nil && *s.Mean.Low == *s.Mean.High {
			return fmt.Sprintf("%s cost the same on every path: its intervals have no width, and say nothing of rarer outcomes", s.Name)
		}
		if e.exact == nil || r.Paths < fewPaths {
			continue
		}
		noise := interval.Independent(r.Paths, e.totals.Strategies[i].Spread)
		// Where every path has the same excess, its skew is only rounding.
		noisy := noise.StandardError*e.n > 1e-6*e.totals.Strategies[i].Spread[0]
		if noisy && noise.Skew > highSkew {
			return "few paths, if any, come near the strike, so intervals may be too narrow: use more paths, or the exact variance"
		}
	}
	return ""
}

func (e *estimator) levelWarning(r *Result, l int) string {
	level := e.plan.Levels[l]
	clustered := e.plan.IsReplay() && slices.ContainsFunc(r.Strategies, func(s Strategy) bool {
		return s.Tail[l].ValueAtRisk.Low == nil && s.Tail[l].ExpectedShortfall.Low != nil
	})
	_, beyond := tally.Beyond(level, e.totals.Paths)
	switch {
	case beyond == 0:
		return fmt.Sprintf("no loss lies beyond the VaR at level %g: VaR and ES are both the worst loss seen, and likely too low", level)
	case beyond < fewestInTail:
		return fmt.Sprintf("only %d losses lie beyond the VaR at level %g: too few for an interval on ES, and both figures are rough", beyond, level)
	case clustered:
		return fmt.Sprintf("the %d losses beyond the VaR at level %g come from so few episodes that some VaRs have no interval, "+
			"and the interval of ES may be too narrow", beyond, level)
	case beyond < fewBeyond:
		return fmt.Sprintf("only %d losses lie beyond the VaR at level %g: the interval of ES may be too narrow", beyond, level)
	}
	return ""
}
