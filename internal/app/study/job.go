// Package study wires the library up from a command's flags, and defines the
// documents that the commands print.
package study

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/input/book"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
	"github.com/hedgelab/hedgelab/sim"
)

const stepsPerYear = 252

// Spec is a command as the user asked for it.
type Spec struct {
	Command string       `json:"command"`
	Values  flags.Values `json:"values"`
}

// Job is one run, replay or book, ready to be carried out.
type Job struct {
	Study   sim.Study
	Options report.Options
	// Input is the history used, and Book the book; each is nil if there is none.
	Input *Reading
	Book  *book.File

	command  string
	settings map[string]json.RawMessage
	warnings []string
	fitted   map[string]report.Estimate

	openMarket func(context.Context) error
}

// resolver builds a job from flags.
type resolver struct {
	*flags.Reader
	loader *Loader
	job    *Job
	// setting is the market in words, for saying what a flag does not apply to.
	setting string
}

// Resolve turns the flags of run, replay or risk, or of one point of a sweep, into
// a job, and reads the files that they name.
func (l *Loader) Resolve(ctx context.Context, spec Spec) (*Job, error) {
	job, err := l.Outline(ctx, spec)
	if err != nil {
		return nil, err
	}
	if err := job.openMarket(ctx); err != nil {
		return nil, flags.NameFlag(spec.Command, err)
	}
	return job, nil
}

// Outline is [Loader.Resolve] short of reading or fitting a history. The job tells
// its size, but has no market and cannot be run.
func (l *Loader) Outline(ctx context.Context, spec Spec) (*Job, error) {
	job := &Job{command: spec.Command}
	r := &resolver{Reader: flags.NewReader(spec.Command, spec.Values), loader: l, job: job}
	kind := r.marketKind()
	if spec.Command == flags.Risk {
		r.readBook(ctx)
	} else {
		job.Study.Book = option.Written(readOption(r.Reader, r.spot(kind)))
	}
	job.Study.Rate = r.Number("rate")
	job.Study.Maturity = readMaturity(r.Reader, job.Study.Book.Steps())
	if r.Err() != nil {
		return nil, r.Err()
	}
	openMarket := r.readMarket(kind)
	r.readHedging(kind)
	job.Options = report.Options{
		Levels: r.Numbers("level"), Contributions: spec.Command == flags.Risk,
		Backtest: kind == replayMarket && spec.Command != flags.Risk, Detail: r.Has("html") && spec.Command != flags.Sweep,
	}
	job.Study.Workers = int(r.Count("workers"))
	r.Forget("workers", "format", "config", "html", "costs")
	if err := r.Finish(r.whyUnused); err != nil {
		return nil, err
	}
	job.settings = r.Settings
	if !slices.ContainsFunc(job.Study.Strategies, hedgesAtOwnVol) {
		job.warnings = append(job.warnings, idleMaturity(r.Reader, job.Study.Maturity, job.Study.Book.Steps())...)
	}
	job.openMarket = func(ctx context.Context) (err error) {
		job.Study.Market, err = openMarket(ctx)
		return err
	}
	return job, nil
}

func readOption(r *flags.Reader, spot float64) option.Option {
	payoff, err := option.ParsePayoff(r.Text("payoff"))
	r.Fail(err)
	o := option.Option{Payoff: payoff, Strike: r.NumberOr("strike", spot), Steps: int(r.Count("steps"))}
	if err := o.Validate(); err != nil {
		r.Fail(fmt.Errorf("--%w", err))
	}
	return o
}

func readMaturity(r *flags.Reader, steps int) float64 {
	return r.Positive("maturity", float64(steps)/stepsPerYear)
}

// readNu checks ν at once, because the library would take a 0 for its default.
func readNu(r *flags.Reader) float64 {
	if r.Peek("nu") == "fit" {
		r.Fail(flags.Usagef("--nu fit applies only to a replay; backtest fit SOURCE estimates ν from a history"))
	}
	nu := r.Number("nu")
	if err := (exact.Model{Nu: nu, Sigma: 1}).Validate(); err != nil {
		r.Fail(fmt.Errorf("--%w", err))
	}
	return nu
}

func (r *resolver) readBook(ctx context.Context) {
	options := datasets.Options{Sheet: r.Text("book-sheet"), Decimal: r.Text("book-decimal"), Stdin: r.loader.Stdin}
	if !r.Has("source") {
		r.Exclusive("book-sheet", "sheet")
		r.Exclusive("book-decimal", "decimal")
		options.Sheet += r.Text("sheet")
		options.Decimal += r.Text("decimal")
		options.Where = r.Texts("where")
	}
	name := r.Text("book")
	if name == "-" && r.Peek("source") == "-" {
		r.Fail(flags.Usagef("the book and --source cannot both come from standard input"))
	}
	if r.Err() != nil {
		return
	}
	file, err := book.Read(ctx, r.loader.Locate(name), options)
	if r.Fail(err); err == nil {
		file.Source = name
		r.job.Book, r.job.Study.Book = file, file.Book
		r.job.warnings = append(r.job.warnings, file.Warnings...)
	}
}

func (r *resolver) readHedging(kind string) {
	study := &r.job.Study
	nu := func() float64 {
		if kind == replayMarket && r.Peek("nu") == "fit" {
			r.Text("nu")
			return 0
		}
		return readNu(r.Reader)
	}
	for _, text := range r.Texts("strategy", "student-t", "gaussian", "unhedged") {
		named, err := parseStrategy(text, nu)
		r.Fail(err)
		study.Strategies = append(study.Strategies, named)
	}
	study.Cost = r.Number("cost")
	if r.Has("premium") {
		study.Premium = new(r.Number("premium"))
	}
	if kind != replayMarket || r.job.command == flags.Risk {
		study.Horizon = int(r.Count("horizon"))
	}
	if kind != replayMarket {
		study.Paths = r.Count("paths")
	}
	// In a replay the seed is that of the VaR forecasts, which a book does not have.
	if kind != replayMarket || r.job.command != flags.Risk {
		study.Seed = r.Seed()
	}
	modelMatters := study.Premium == nil || study.Horizon > 0 || kind == replayMarket && r.job.command != flags.Risk
	if !hasExactPrice(kind) && modelMatters {
		if study.ModelNu = math.Inf(1); r.Text("model") == "student-t" {
			study.ModelNu = nu()
		}
	}
}

func (r *resolver) whyUnused(name string) string {
	switch name {
	case "nu":
		return r.setting + " unless a strategy or the model is student-t"
	case "model":
		if r.Has("premium") && (!hasExactPrice(r.Peek("market")) || r.Has("source")) {
			return "a study with --premium and no --horizon, which prices nothing"
		}
		return r.setting + ", which has an exact price"
	case "source":
		return r.setting + ": use it with --market garch or bootstrap, or give it to backtest replay"
	case "sigma":
		return r.setting + ": σ there follows the price"
	}
	return r.setting
}

// idleMaturity warns of the one flag that always applies and yet may change nothing.
// It must follow the reading of every other.
func idleMaturity(r *flags.Reader, maturity float64, steps int) []string {
	usesTime := slices.ContainsFunc([]string{"rate", "vol", "start-vol", "drift"}, func(name string) bool {
		return r.Settings[name] != nil && string(r.Settings[name]) != "0"
	})
	if usesTime || math.Abs(maturity*stepsPerYear/float64(steps)-1) < 1e-9 {
		return nil
	}
	warning := fmt.Sprintf("--maturity %g changes nothing here, as no rate, drift or annual volatility is in use", maturity)
	if r.Settings["sigma"] != nil {
		warning += ": give --vol to have it set σ"
	}
	return []string{warning}
}

// Check finds what would stop the job, without carrying it out.
func (j *Job) Check() error {
	err := j.request().Validate()
	if err == nil {
		_, err = sim.New(j.Study)
	}
	return flags.NameFlag(j.command, err)
}

func (j *Job) request() tally.Request {
	return tally.Request{Levels: j.Options.Levels, Contributions: j.Options.Contributions, Shape: j.Options.Detail}
}

// Plan returns the plan that [Job.Run] follows, for summarising its blocks elsewhere.
func (j *Job) Plan(ctx context.Context) (*tally.Plan, error) {
	plan, err := tally.NewPlan(ctx, j.Study, j.request())
	return plan, flags.NameFlag(j.command, err)
}

// Run carries out the job.
func (j *Job) Run(ctx context.Context) (*Run, error) {
	result, err := report.Run(ctx, j.Study, j.Options)
	if err != nil {
		return nil, flags.NameFlag(j.command, err)
	}
	return j.document(result), nil
}
