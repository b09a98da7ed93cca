// Package study wires the library up from a command's flags.
package study

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/base/calendar"
	"github.com/hedgelab/hedgelab/internal/base/limit"
	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/input/book"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/option"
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
	// Input is the history used, and Book the book; each is nil if there is none.
	Input *report.Reading
	Book  *book.File

	command  flags.Command
	settings map[string]json.RawMessage
	warnings []string
	fitted   map[string]report.Estimate

	openMarket func(context.Context) error
}

// resolver builds a job from flags.
type resolver struct {
	*flags.Reader
	ctx    context.Context // the resolver lives for one call
	loader *Loader
	job    *Job

	market  marketKind
	replays bool
	// ownSteps and ownPaths are set by a market that takes no --steps or no --paths.
	ownSteps int
	ownPaths bool
	// usesYears is true if a strategy has an annual option.
	usesYears bool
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
		return nil, job.command.NameFlag(err)
	}
	return job, nil
}

// Outline is [Loader.Resolve] short of reading or fitting a history. The job tells
// its size, but has no market and cannot be run.
func (l *Loader) Outline(ctx context.Context, spec Spec) (*Job, error) {
	job := &Job{command: l.command(spec.Command)}
	r := &resolver{Reader: flags.NewReader(job.command, spec.Values), ctx: ctx, loader: l, job: job}
	r.chooseMarket()
	if spec.Command == flags.Risk {
		r.readBook(ctx)
	}
	spot := r.spot()
	if spec.Command != flags.Risk {
		job.Study.Book = option.Written(readOption(r.Reader, spot, r.ownSteps))
	}
	job.Study.Rate = r.Number("rate")
	job.Study.Maturity = readMaturity(r.Reader, job.Study.Book.Steps())
	if r.Err() != nil {
		return nil, r.Err()
	}
	openMarket := r.market.read(r, spot)
	r.readHedging()
	job.Options = report.Options{
		Levels: r.Numbers("level"), Contributions: spec.Command == flags.Risk,
		Backtest: r.replays && spec.Command != flags.Risk, Detail: r.Has("html") && spec.Command != flags.Sweep,
	}
	job.Study.Workers = int(r.Count("workers"))
	r.Forget("workers", "format", "config", "html", "costs", "details")
	if err := r.Finish(r.whyUnused); err != nil {
		return nil, err
	}
	job.settings = r.Settings
	if !r.usesYears {
		job.warnings = append(job.warnings, idleMaturity(r.Reader, job.Study.Maturity, job.Study.Book.Steps())...)
	}
	job.openMarket = func(ctx context.Context) (err error) {
		job.Study.Market, err = openMarket(ctx)
		return err
	}
	return job, nil
}

// readOption takes its steps from --steps unless they are given.
func readOption(r *flags.Reader, spot float64, steps int) option.Option {
	payoff, err := option.ParsePayoff(r.Text("payoff"))
	r.Fail(err)
	o := option.Option{Payoff: payoff, Strike: r.NumberOr("strike", spot), Steps: steps}
	if steps == 0 {
		o.Steps = int(r.Count("steps"))
	}
	if err := o.Validate(); err != nil {
		r.Fail(fmt.Errorf("--%w", err))
	}
	return o
}

func readMaturity(r *flags.Reader, steps int) float64 {
	return r.Positive("maturity", float64(steps)/calendar.TradingDays)
}

// readNu checks ν at once, because the library would take a 0 for its default.
func readNu(r *flags.Reader) float64 {
	if r.Peek("nu") == "fit" {
		r.Fail(flags.Usagef("--nu fit applies only to a replay; backtest fit SOURCE estimates ν from a history"))
	}
	nu := r.Number("nu")
	if err := limit.CheckNu(nu); err != nil {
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

func (r *resolver) readHedging() {
	study := &r.job.Study
	nu := func() float64 {
		if r.replays && r.Peek("nu") == "fit" {
			r.Text("nu")
			return 0
		}
		return readNu(r.Reader)
	}
	for _, text := range r.Texts("strategy", "student-t", "gaussian", "unhedged") {
		h, err := parseHedge(text, r.loader.kinds().strategies)
		if r.Fail(err); err == nil {
			study.Strategies, r.usesYears = append(study.Strategies, h.build(nu)), r.usesYears || h.usesYears
		}
	}
	study.Cost = r.Number("cost")
	if r.Has("premium") {
		study.Premium = new(r.Number("premium"))
	}
	if !r.replays || r.job.command.Name == flags.Risk {
		study.Horizon = int(r.Count("horizon"))
	}
	if !r.replays && !r.ownPaths {
		study.Paths = r.Count("paths")
	}
	// In a replay the seed is that of the VaR forecasts, which a book does not have.
	if !r.replays || r.job.command.Name != flags.Risk {
		study.Seed = r.Seed()
	}
	modelMatters := study.Premium == nil || study.Horizon > 0 || r.replays && r.job.command.Name != flags.Risk
	if !r.market.exactPrice && modelMatters {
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
		if r.Has("premium") && !r.market.exactPrice {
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
	if usesTime || math.Abs(maturity*calendar.TradingDays/float64(steps)-1) < 1e-9 {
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
	err := j.Options.Validate()
	if err == nil {
		_, err = sim.New(j.Study)
	}
	return j.command.NameFlag(err)
}

// Plan returns the plan that [Job.Run] follows, for summarising its blocks elsewhere.
func (j *Job) Plan(ctx context.Context) (*tally.Plan, error) {
	plan, err := tally.PlanOf(ctx, func(ctx context.Context) error {
		_, err := report.Run(ctx, j.Study, j.Options)
		return err
	})
	return plan, j.command.NameFlag(err)
}

// Run carries out the job.
func (j *Job) Run(ctx context.Context) (*document.Run, error) {
	result, err := report.Run(ctx, j.Study, j.Options)
	if err != nil {
		return nil, j.command.NameFlag(err)
	}
	return j.document(result), nil
}
