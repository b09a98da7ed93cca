package report

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/analysis/assume"
	"github.com/hedgelab/hedgelab/internal/analysis/tally"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/base/version"
	"github.com/hedgelab/hedgelab/market"
)

const worstWindowCount = 5

// estimator makes estimates from a study's totals.
type estimator struct {
	sample
	plan      *tally.Plan
	totals    *tally.Totals
	objective Objective
	replay    *market.Replay   // nil for other markets
	exact     *exact.Variances // for the whole position; nil unless the optimum is known
}

// overlap is how many windows share a date, or 0 in a simulation.
func (e *estimator) overlap() int {
	if !e.plan.IsReplay() {
		return 0
	}
	stride := max(e.plan.Sim.Process.Stride, 1)
	return (e.plan.Sim.Clock.Steps + stride - 1) / stride
}

func (e *estimator) prepare(ctx context.Context) (err error) {
	s := e.plan.Sim
	e.sample = newSample(e.totals.Paths, e.overlap())
	e.binned = !e.plan.IsExact()
	if s.HasOptimum() {
		e.exact, err = exactVariances(ctx, s)
	}
	return err
}

func (e *estimator) strategy(i int) Strategy {
	sums := e.totals.Strategies[i]
	s := Strategy{
		Name: e.plan.Sim.Study.Strategies[i].Name,
		Mean: e.mean(i), Variance: e.variance(i), SampleVariance: e.sampleVariance(i), ExactVariance: e.exactVariance(i),
		MeanFees: sums.Fees / e.n, MeanTurnover: sums.Turnover / e.n,
		Worst: sums.Worst, TailIndex: e.tailIndex(i),
	}
	for level := range e.plan.Levels {
		s.Tail = append(s.Tail, e.tailWithShares(i, level))
	}
	s.PnL = e.pnl(i)
	s.Objective = e.objectiveOf(i, s)
	if e.replay != nil {
		s.WorstWindows = e.worstWindows(i)
	}
	if e.plan.Shape {
		for g := range e.totals.Shapes[i].Ascending() {
			s.Distribution = append(s.Distribution, Bin{Low: g.Low, High: g.High, Count: g.Count})
		}
	}
	return s
}

func (e *estimator) mean(i int) Estimate {
	sums := e.totals.Strategies[i].Cost
	noise := e.noise(sums, func(w int) float64 { return e.totals.History[i][w] + e.totals.Premiums[w] })
	return e.estimate(e.plan.Centres[i]+sums[0]/e.n, noise, "sample mean")
}

func (e *estimator) losses(i int) losses {
	l := losses{tail: e.totals.Tails[i], worst: e.totals.Strategies[i].Worst}
	if e.plan.IsReplay() {
		l.inOrder = e.totals.History[i]
	}
	return l
}

func (e *estimator) tailWithShares(i, level int) Tail {
	t := e.tail(e.losses(i), e.plan.Levels[level])
	if e.plan.Contributions {
		positions := len(e.plan.Sim.Study.Book)
		shares := e.totals.Shares[(i*len(e.plan.Levels)+level)*positions:][:positions]
		t.Contributions = addingUpTo(t.ExpectedShortfall.Value, shares)
	}
	return t
}

func (e *estimator) meanLoss(i int) float64 {
	return e.plan.LossCentre(i) + e.totals.Strategies[i].Loss[0]/e.n
}

func (e *estimator) pnl(i int) Estimate {
	noise := e.noise(e.totals.Strategies[i].Loss, func(w int) float64 { return e.totals.History[i][w] })
	noise.Skew = -noise.Skew
	return e.estimate(0-e.meanLoss(i), noise, "sample mean")
}

func (e *estimator) worstWindows(i int) []Window {
	least := tally.At(e.totals.Tails[i], min(worstWindowCount, e.totals.Paths)).Value
	var worst []Window
	for w, loss := range e.totals.History[i] {
		if loss < least {
			continue
		}
		at := slices.IndexFunc(worst, func(other Window) bool { return other.Loss < loss })
		if at < 0 {
			at = len(worst)
		}
		if at < worstWindowCount {
			worst = slices.Insert(worst, at, Window{Start: e.replay.Label(int64(w)), Loss: loss})
			worst = worst[:min(len(worst), worstWindowCount)]
		}
	}
	return worst
}

func (e *estimator) result(ctx context.Context) (*Result, error) {
	if err := e.prepare(ctx); err != nil {
		return nil, err
	}
	r := &Result{
		Schema: Schema, Settings: map[string]json.RawMessage{},
		Paths: e.totals.Paths, Premium: e.plan.Premium + e.totals.Premium/e.n,
		Comparisons: []Comparison{}, Warnings: []string{}, Version: version.Number,
		Objective: new(e.objective), PremiumError: e.plan.Sim.PremiumError,
	}
	// Millions of windows take seconds, of which the desk's figures are three quarters.
	estimating, each := stage.Begin(ctx, "estimating"), 1/float64(len(e.totals.Strategies))
	defer estimating.End()
	for i := range e.totals.Strategies {
		r.Strategies = append(r.Strategies, e.strategy(i))
		estimating.Advance(each / 4)
		if i > 0 {
			c := Comparison{Name: r.Strategies[i].Name, Against: r.Strategies[0].Name, VarianceDifference: e.varianceDifference(i)}
			c.ObjectiveDifference = e.objectiveDifference(i, r.Strategies, c.VarianceDifference)
			r.Comparisons = append(r.Comparisons, c)
		}
	}
	r.rounding = e.objectiveRounding()
	r.Best = bestOf(r.Strategies, r.rounding)
	if e.replay != nil {
		r.Starts = &Starts{First: e.replay.Label(0), Last: e.replay.Label(r.Paths - 1)}
	}
	e.addWarnings(r)
	for i := range r.Strategies {
		if err := e.addDeskFigures(r, i); err != nil {
			return nil, err
		}
		estimating.Advance(each * 3 / 4)
	}
	if err := e.addAssumptions(r); err != nil {
		return nil, err
	}
	r.addPremiumError()
	// JSON has no NaN or infinity, so encoding finds any that an overflow left.
	if _, err := json.Marshal(r); err != nil {
		return nil, errors.New("the statistics overflow: prices or holdings are too large")
	}
	return r, nil
}

func (e *estimator) addAssumptions(r *Result) (err error) {
	s := e.plan.Sim
	if !e.plan.IsReplay() {
		r.StartVol = assume.AnnualVol(s.Sigma, s.Spot, s.Clock.StepYears)
	}
	r.Assumptions, err = assume.Study(s, volOf(s, r.Premium))
	return err
}

// addExtras adds what the options ask for beyond the estimates.
func (e *estimator) addExtras(ctx context.Context, r *Result, opt Options) (err error) {
	s := e.plan.Sim
	if opt.Contributions {
		r.Book = NewBook(s.Study.Book)
	}
	if opt.Poolable {
		r.windows = &windowLosses{replay: e.replay, overlap: e.overlap(), losses: e.totals.History}
	}
	if opt.Detail {
		r.Hedges, r.Bands = hedgesOf(s, opt.Contributions), bandsOf(s)
	}
	if opt.Rolled {
		err = e.roll(ctx, r, opt.Detail)
	}
	if err == nil && opt.Explain != nil {
		r.Explained, err = e.explain(ctx, *opt.Explain)
	}
	if err == nil && opt.Ledger != nil {
		err = e.writeLedgers(ctx, opt.Ledger)
	}
	return err
}
