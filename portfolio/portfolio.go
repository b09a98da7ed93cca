// Package portfolio measures today's risk of what a fund holds: stock, futures, options
// and cash, on any number of underlyings and in any currencies.
//
// [Run] values the positions, revalues them in historical and simulated scenarios,
// and reports value at risk and expected shortfall with their intervals, contributions,
// backtests, stress tests and limits. Errors and warnings are notices, which
// carry the row of a position and the name of a setting.
package portfolio

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/hedgelab/hedgelab/internal/base/version"
	"github.com/hedgelab/hedgelab/internal/engine/valuation"
	"github.com/hedgelab/hedgelab/report"
)

var errOverflow = errors.New("the losses overflow: check the quantities, and the history for a price in the wrong unit")

// run is a study under way.
type run struct {
	Study
	result  *Result
	market  *market
	horizon horizon
	// Once the market is open, lines are the positions that are covered, in line with the result's.
	lines, notCovered []*line
	held              []valuation.Position // in line with lines
	volSources        []volSource          // likewise
	placeOf           map[*factor]int      // among the result's underlyings
	hedgers           []*line

	groupOf    func(*line) string
	groups     [][]int // of lines, in line with groupNames
	groupNames []string

	shocks []valuation.Shock // in line with the result's stress tests
	book   *valuation.Book
	// past is the loss in every historical scenario up to the as-of date.
	past   []float64
	filter *valuation.Filter
	// The hedge is found in the first method's scenarios.
	firstScenarios valuation.Scenarios
	firstLosses    []float64

	// comparing marks a run of the positions that another is compared with, and others are the markets of such runs.
	comparing bool
	others    []*market
	// carriedScales turn the last value of a series that has only changes into a spot, as on an earlier date.
	carriedScales map[string]float64
	// shownUnits are, by series, those that a row's own price shows. Compared runs share them.
	shownUnits map[string]string
	// localValues marks a file whose amounts, where it does not say, are in each row's own currency.
	localValues bool
	// assumedOfOwnRates is what the check of the file's own exchange rates rests on, if that needs saying.
	assumedOfOwnRates string
}

// Run carries out a study. Nothing dated after the as-of date reaches its result, which
// does not depend on the number of workers. It returns promptly with ctx's error when ctx ends.
// A breached limit is no error: see [Result.Breaches].
func Run(ctx context.Context, study Study) (*Result, error) {
	r, err := newRun(study)
	if err != nil {
		return nil, err
	}
	// These are stages of their own, as American options make them take any share of the time.
	if err := inTurn(ctx, r.prepare, r.stress); err != nil {
		return nil, err
	}
	if err := r.follow(ctx, r.steps()); err != nil {
		return nil, err
	}
	// JSON has no NaN or infinity, so encoding finds any that an overflow left.
	if _, err := json.Marshal(r.result); err != nil {
		return nil, errOverflow
	}
	return r.result, nil
}

func newRun(study Study) (*run, error) {
	if err := study.complete(); err != nil {
		return nil, err
	}
	held := study.Holdings
	r := &run{Study: study, shownUnits: map[string]string{}, result: &Result{
		Schema: report.Schema, Version: version.Number, Settings: map[string]json.RawMessage{}, Horizon: study.Horizon, By: study.By,
		LeftOut: slices.Clone(held.LeftOut), Labels: held.Labels, Notices: slices.Concat(held.Notices, study.Notices),
		NotCovered: []NotCovered{}, Limits: []LimitUse{},
	}}
	for i := range r.Positions {
		r.lines = append(r.lines, &line{Position: &r.Positions[i]})
	}
	if r.NAV > 0 {
		r.result.NAV = new(r.NAV)
	} else if slices.ContainsFunc(r.lines, (*line).isSizedByWeight) {
		r.result.NAV = new(float64(defaultNAV))
	}
	return r, nil
}

func inTurn(ctx context.Context, steps ...func(context.Context) error) error {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// prepare values the positions, and finds every mistake in the study that needs no scenarios.
func (r *run) prepare(ctx context.Context) error {
	if err := inTurn(ctx, r.openMarket, r.value, r.formGroups, r.planStress, r.planLimits, r.openBook); err != nil {
		return err
	}
	r.reconcile()
	r.checkOwnRates()
	r.checkOwnDeltas()
	r.warnOfPositions()
	return nil
}

func (r *run) conclude(ctx context.Context) error {
	if err := inTurn(ctx, r.hedge, r.compare, r.checkLimits); err != nil {
		return err
	}
	r.warnOfUnusedSettings()
	r.assume()
	r.wordWarnings()
	return nil
}
