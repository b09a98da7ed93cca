package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/analysis/tally"
	"github.com/hedgelab/hedgelab/internal/analysis/tune"
	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/numeric/interval"
	"github.com/hedgelab/hedgelab/internal/numeric/tail"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/notice"
)

// ObjectiveKind is a measure of the loss L, of which less is better.
type ObjectiveKind string

// The kinds of objective. The zero value means Variance.
const (
	Variance     ObjectiveKind = "variance"
	MeanVariance ObjectiveKind = "mean-variance" // E L + Aversion/2 · Var L
	Entropic     ObjectiveKind = "entropic"      // log E exp(Aversion · L) / Aversion
	ES           ObjectiveKind = "es"            // the expected shortfall at Level
)

// Objective says what "best" means. The zero value is the least variance.
type Objective struct {
	Kind ObjectiveKind `json:"kind"`
	// Aversion is per unit of money. MeanVariance and Entropic need it, and no others take it.
	Aversion float64 `json:"aversion,omitempty"`
	// Level is that of ES. In [Options] it must be among the levels, and 0 means the first.
	Level float64 `json:"level,omitempty"`
}

// NeedsAversion reports whether the kind weighs risk against the mean.
func (k ObjectiveKind) NeedsAversion() bool { return k == MeanVariance || k == Entropic }

// Validate names the first field that is out of range, or that the kind does not take.
func (o Objective) Validate() error {
	switch kind := cmp.Or(o.Kind, Variance); {
	case kind != Variance && kind != ES && !kind.NeedsAversion():
		return fmt.Errorf("unknown objective %q: choose from %s, %s, %s, %s", kind, Variance, MeanVariance, Entropic, ES)
	case kind.NeedsAversion() && !(o.Aversion >= 1/limit.Magnitude && o.Aversion <= limit.Magnitude):
		return notice.Errorf("{aversion} %v must be between %g and %g for the %s objective", o.Aversion, 1/limit.Magnitude, limit.Magnitude, kind)
	case !kind.NeedsAversion() && o.Aversion != 0, kind != ES && o.Level != 0:
		return fmt.Errorf("the %s objective has no use for aversion %v or level %v", kind, o.Aversion, o.Level)
	case kind == ES:
		return tail.CheckLevels(o.Level)
	}
	return nil
}

// CheckFinite refuses an objective that is infinite in a market, whatever the hedge.
func (o Objective) CheckFinite(p *market.Process) error {
	if p == nil {
		return errors.New("there is no market")
	}
	fatShocks, garch := p.Nu > 0 && !math.IsInf(p.Nu, 1), p.MeanSigma != nil
	if o.Kind == Entropic && (fatShocks || garch) {
		return errors.New("the entropic objective is infinite under Student-t shocks and in garch: choose mean-variance or es")
	}
	return nil
}

func (o Objective) score() tally.Score {
	switch o.Kind {
	case MeanVariance:
		return tally.Score{MeanVariance: o.Aversion}
	case Entropic:
		return tally.Score{Entropic: o.Aversion}
	case ES:
		return tally.Score{Shortfall: o.Level}
	}
	return tally.Score{}
}

// objectiveOf builds on a strategy's other estimates.
func (e *estimator) objectiveOf(i int, s Strategy) Estimate {
	sums := e.totals.Strategies[i].Score
	switch o := e.objective; o.Kind {
	case MeanVariance:
		value := e.meanLoss(i) + o.Aversion/2*s.Variance.Value
		if e.hasInfiniteVariance(i) {
			return Estimate{Value: value, Method: "mean plus aversion/2 times the " + infiniteMethod}
		}
		return e.estimate(value, e.noise(sums, e.influence(i, s)), "mean loss plus aversion/2 times the variance")
	case Entropic:
		return e.entropic(i)
	case ES:
		return s.Tail[slices.Index(e.plan.Levels, o.Level)].ExpectedShortfall
	}
	return s.Variance
}

// influence is, to first order, what each window of a replay adds to an objective.
func (e *estimator) influence(i int, s Strategy) func(window int) float64 {
	return func(w int) float64 {
		switch o, loss := e.objective, e.totals.History[i][w]; o.Kind {
		case MeanVariance:
			d := loss - e.meanLoss(i)
			return d + o.Aversion/2*d*d
		case Entropic:
			return math.Expm1(o.Aversion*(loss-s.Objective.Value)) / o.Aversion
		default:
			return max(loss-s.Tail[slices.Index(e.plan.Levels, o.Level)].ValueAtRisk.Value, 0) / (1 - o.Level)
		}
	}
}

func (e *estimator) objectiveDifference(i int, all []Strategy, variance Estimate) Estimate {
	if e.objective.Kind == Variance {
		return variance
	}
	own, first := all[i].Objective, all[0].Objective
	var noise interval.Noise
	if own.Low != nil && first.Low != nil {
		ownPart, firstPart := e.influence(i, all[i]), e.influence(0, all[0])
		noise = e.noise(e.totals.Strategies[i].ScoreGap, func(w int) float64 { return ownPart(w) - firstPart(w) })
	}
	switch o := e.objective; {
	case e.isDependent() || !noise.Known():
	case o.Kind == ES:
		noise = noise.Scaled(1 / (1 - o.Level))
	case o.Kind == Entropic:
		noise.StandardError = e.entropicGapError(i)
	}
	d := e.estimate(own.Value-first.Value, noise, "paired difference on the same paths")
	return widened(d, exactAccuracy*math.Sqrt(e.sampleVariance(0)))
}

// objectiveRounding is the difference in objective that arithmetic alone can leave, as where a book has no risk.
func (e *estimator) objectiveRounding() float64 {
	rounding := roundingOf(e.plan.Sim.Study.Book, e.plan.Sim.Spot)
	if e.objective.Kind == Variance {
		return rounding * rounding
	}
	return rounding
}

// bestOf gives a tie within rounding to the earlier strategy.
func bestOf(all []Strategy, rounding float64) string {
	best := all[0]
	for _, s := range all[1:] {
		if tune.IsLess(s.Objective.Value, best.Objective.Value, rounding) {
			best = s
		}
	}
	return best.Name
}
