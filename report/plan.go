package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/hedgelab/hedgelab/internal/analysis/tally"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
)

// Plan is a study that is checked and ready to simulate. [Run] needs none: a plan is for
// spreading one simulation over machines. Each makes the same plan and summarises
// a [Shard]; one merges the summaries and estimates. The result is that of Run, to the bit.
type Plan struct {
	study   sim.Study
	options Options
	tally   *tally.Plan
	replay  *market.Replay // nil for other markets
}

// NewPlan checks a study, finds its premium and simulates a short pilot.
func NewPlan(ctx context.Context, study sim.Study, opt Options) (*Plan, error) {
	opt = opt.withDefaults()
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	replay, _ := study.Market.(*market.Replay)
	if (opt.Backtest || opt.Rolled || opt.Poolable || opt.Ledger != nil) && replay == nil {
		return nil, errors.New("only a replay can be backtested, rolled, pooled or written to a ledger")
	}
	plan, err := tally.NewPlan(ctx, study, opt.request())
	if err != nil {
		return nil, err
	}
	if err := opt.Objective.CheckFinite(plan.Sim.Process); err != nil {
		return nil, err
	}
	if opt.Explain != nil || opt.Ledger != nil {
		if err := plan.Sim.CheckMarks(); err != nil {
			return nil, err
		}
	}
	return &Plan{study: study, options: opt, tally: plan, replay: replay}, nil
}

// Blocks returns the number of blocks of paths.
func (p *Plan) Blocks() int64 { return p.tally.Sim.Blocks() }

// Shard is the blocks From to To-1 of a plan.
type Shard struct {
	From, To int64
	// FirstRound is nil in the first round. [Options.Contributions] takes a second,
	// which needs the summary of all of the first.
	FirstRound Summary
	// Workers is how many goroutines to use, by default the study's.
	Workers int
	// Progress, if set, is told the share of the shard that is done, one call at a time.
	Progress func(share float64)
}

// Summary is what a round leaves of some blocks. Only the version that made it can read it.
type Summary []byte

var errNoPlan = errors.New("the plan is empty: make it with NewPlan")

func (p *Plan) isEmpty() bool { return p == nil || p.tally == nil }

// Summarize simulates a shard. Several may run at once. A replay cannot be cut into shards.
func (p *Plan) Summarize(ctx context.Context, s Shard) (Summary, error) {
	if p.isEmpty() {
		return nil, errNoPlan
	}
	if p.tally.IsReplay() {
		return nil, errors.New("a replay is run whole, not in shards")
	}
	if s.From < 0 || s.From > s.To || s.To > p.Blocks() || s.Workers < 0 {
		return nil, fmt.Errorf("blocks %d to %d on %d workers are no shard of a plan of %d blocks", s.From, s.To, s.Workers, p.Blocks())
	}
	// Shards share the plan, so each sets its own goroutines and progress on a copy.
	plan := *p.tally
	plan.Sim = new(*plan.Sim)
	plan.Sim.Study.Workers = cmp.Or(s.Workers, plan.Sim.Study.Workers)
	if s.Progress != nil {
		done, planned := int64(0), float64(plan.Sim.Study.Paths)*float64(s.To-s.From)/float64(p.Blocks())
		plan.Progress = func(paths int64) {
			done += paths
			s.Progress(min(float64(done)/planned, 1))
		}
	}
	summary, err := summarize(ctx, &plan, s)
	if err != nil {
		return nil, err
	}
	return p.encode(summary)
}

func summarize(ctx context.Context, plan *tally.Plan, s Shard) (*tally.Summary, error) {
	if s.FirstRound == nil {
		return plan.Summarize(ctx, s.From, s.To)
	}
	first, err := totalsOf(plan, s.FirstRound)
	if err != nil {
		return nil, err
	}
	return plan.Attribute(ctx, first, s.From, s.To)
}

func totalsOf(plan *tally.Plan, firstRound Summary) (*tally.Totals, error) {
	summary, err := tally.Decode(firstRound)
	if err != nil {
		return nil, err
	}
	return plan.Close(summary)
}

func (p *Plan) encode(s *tally.Summary) (Summary, error) {
	p.tally.Prune(s)
	return s.Encode()
}

// Merge joins summaries of one round, in any order and grouping. A block in two of them is an error.
func (p *Plan) Merge(parts ...Summary) (Summary, error) {
	if p.isEmpty() {
		return nil, errNoPlan
	}
	merged := new(tally.Summary)
	for _, part := range parts {
		summary, err := tally.Decode(part)
		if err != nil {
			return nil, err
		}
		if err := merged.Merge(summary); err != nil {
			return nil, err
		}
	}
	return p.encode(merged)
}

// Estimate makes the result from each round's summary of all blocks.
func (p *Plan) Estimate(ctx context.Context, rounds ...Summary) (*Result, error) {
	if p.isEmpty() {
		return nil, errNoPlan
	}
	needed := 1
	if p.options.Contributions {
		needed = 2
	}
	if len(rounds) != needed {
		return nil, fmt.Errorf("the study takes %d rounds, and %d are given", needed, len(rounds))
	}
	totals, err := totalsOf(p.tally, rounds[0])
	if err != nil {
		return nil, err
	}
	if p.options.Contributions {
		second, err := tally.Decode(rounds[1])
		if err != nil {
			return nil, err
		}
		if err := p.tally.AddShares(totals, second); err != nil {
			return nil, err
		}
	}
	return p.estimate(ctx, totals, newMeter(p.options, totals.Paths))
}

func (p *Plan) estimate(ctx context.Context, totals *tally.Totals, progress *meter) (*Result, error) {
	e := &estimator{plan: p.tally, totals: totals, replay: p.replay, objective: p.options.Objective}
	result, err := e.result(ctx)
	if err != nil {
		return nil, err
	}
	result.Description = p.describe()
	if err := e.addExtras(ctx, result, p.options); err != nil {
		return nil, err
	}
	if p.options.Backtest {
		if err := backtest(ctx, result, p.study, p.replay, p.options, progress.backtested); err != nil {
			return nil, err
		}
	}
	return result, nil
}
