// Package study wires the library up from a command's flags.
package study

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
)

// Spec is a command as the user asked for it.
type Spec struct {
	Command string       `json:"command"`
	Values  flags.Values `json:"values"`
}

// Job is one run, replay or book, ready to be carried out.
type Job struct {
	Study   sim.Study
	Options report.Options
	// Input and Implied are the histories used, and Book the book; each is nil if there is none.
	Input, Implied *report.Reading
	Book           *datasets.Book

	command  flags.Command
	settings map[string]json.RawMessage
	warnings []string // about the inputs
	// volChosen is true if the user set the market's volatility.
	volChosen bool
	fitted    map[string]report.Estimate
	// trainings are the strategies still to be solved or tuned, and tuned what was chosen, by strategy.
	trainings []training
	tuned     map[int]map[string]float64

	beliefs    []*belief
	openMarket func(context.Context) error
}

// training is the making of one strategy from paths that are never scored.
type training func(ctx context.Context, progress func(share float64)) error

// Check finds what would stop the job, without carrying it out.
func (j *Job) Check() error {
	// A premium can take a simulation of its own.
	study := j.Study
	study.Premium = cmp.Or(study.Premium, new(0.0))
	err := j.Options.Validate()
	if err != nil {
		return err
	}
	s, err := sim.New(study)
	if err == nil {
		err = j.Options.Objective.CheckFinite(s.Process)
	}
	if err == nil && (j.Options.Explain != nil || j.Options.Ledger != nil) {
		err = s.CheckMarks()
	}
	return err
}

// Trainings returns how many strategies are still to be solved or tuned.
func (j *Job) Trainings() int { return len(j.trainings) }

// train solves and tunes strategies, once. It returns the options to run with, whose
// progress goes on from there.
func (j *Job) train(ctx context.Context) (report.Options, error) {
	opt, trainings := j.Options, float64(len(j.trainings))
	if trainings == 0 {
		return opt, nil
	}
	if err := j.Check(); err != nil {
		return opt, err
	}
	// Each training counts as much as the run itself, unless that has VaR forecasts to simulate.
	const backtestWeight = 4
	whole := trainings + 1
	if opt.Backtest {
		whole = trainings + backtestWeight
	}
	stage := func(done, size float64) func(float64) {
		return func(share float64) {
			if j.Options.Progress != nil {
				j.Options.Progress((done + size*share) / whole)
			}
		}
	}
	for i, train := range j.trainings {
		if err := train(ctx, stage(float64(i), 1)); err != nil {
			return opt, err
		}
	}
	j.trainings, opt.Progress = nil, stage(trainings, whole-trainings)
	return opt, nil
}

// Plan returns the plan that [Job.Run] follows, for summarising its blocks elsewhere.
func (j *Job) Plan(ctx context.Context) (*report.Plan, error) {
	opt, err := j.train(ctx)
	if err != nil {
		return nil, err
	}
	return report.NewPlan(ctx, j.Study, opt)
}

// Finish makes the job's document from the rounds of its plan.
func (j *Job) Finish(ctx context.Context, plan *report.Plan, rounds ...report.Summary) (*document.Run, error) {
	result, err := plan.Estimate(ctx, rounds...)
	if err != nil {
		return nil, err
	}
	return j.document(result), nil
}

// Run carries out the job.
func (j *Job) Run(ctx context.Context) (*document.Run, error) {
	opt, err := j.train(ctx)
	if err != nil {
		return nil, err
	}
	result, err := report.Run(ctx, j.Study, opt)
	if err != nil {
		return nil, err
	}
	return j.document(result), nil
}
