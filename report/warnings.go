package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/hedgelab/hedgelab/internal/tally"
)

const (
	// fewPaths is the count below which no interval is near its nominal coverage.
	fewPaths = 1000
	// fewBeyond is the same for the losses beyond a VaR.
	fewBeyond = 100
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
	for _, level := range e.plan.Levels {
		warn(e.levelWarning(level))
	}
	if absorbed := e.totals.Absorbed; absorbed > 0 {
		warn(fmt.Sprintf("on %d of %d paths a return of -100%% or worse took the price to zero, where it stayed", absorbed, r.Paths))
	}
	return warnings
}

func (e *estimator) sampleSizeWarning(r *Result) string {
	switch {
	case r.Paths == 1:
		return "one path has no variance and no intervals: the variance is shown as 0"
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
	var names []string
	fattest := math.Inf(1)
	for _, s := range r.Strategies {
		if s.TailIndex.Value == nil {
			continue
		}
		index := *s.TailIndex.Value
		if nu := e.plan.Sim.Process.Nu; nu > 0 {
			index = min(index, nu)
		}
		if index <= 4 {
			names, fattest = append(names, s.Name), min(fattest, index)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("the losses of %s have a tail index of 4 or less (down to %.1f): a few extreme paths decide "+
		"their variance, so its interval, and those of variance differences, are too narrow", strings.Join(names, ", "), fattest)
}

func (e *estimator) wildTailWarning() string {
	if nu := e.plan.Sim.Process.Nu; nu > 0 && nu < 3 {
		return fmt.Sprintf("at ν = %g most samples miss the largest losses, so the intervals of the mean and of ES may be too narrow", nu)
	}
	return ""
}

func (e *estimator) levelWarning(level float64) string {
	_, beyond := tally.Beyond(level, e.totals.Paths)
	switch {
	case beyond < fewestInTail:
		return fmt.Sprintf("only %d losses lie beyond the VaR at level %g: too few for an interval on ES, and both figures are rough", beyond, level)
	case beyond < fewBeyond:
		return fmt.Sprintf("only %d losses lie beyond the VaR at level %g: the interval of ES may be too narrow", beyond, level)
	}
	return ""
}
