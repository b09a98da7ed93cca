package optimal

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/engine/solver"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

// refitEvery is the rows between fits. The first is made when the lookback is full.
const refitEvery = 252

// refits is a hedge for each fit to a replay's history.
type refits struct {
	first   int // the row of the first fit
	ladders []func() *ladder
}

func newRefits(p solver.Problem, replay *market.Replay) *refits {
	h := replay.History()
	p.Coarse, p.Workers, p.Progress = true, 1, nil
	r := &refits{first: h.Lookback}
	for row := r.first; row < len(h.Prices); row += refitEvery {
		r.ladders = append(r.ladders, sync.OnceValue(func() *ladder { return newLadder(p, replay, row) }))
	}
	return r
}

// fit numbers the latest fit that is not after a row.
func (r *refits) fit(row int) int {
	return max(0, min((row-r.first)/refitEvery, len(r.ladders)-1))
}

// band keeps a window on the fit that it started with.
func (r *refits) band(low, high []float64, now *solver.Present, terms *strategy.Terms) error {
	return r.ladders[r.fit(terms.Row-terms.Step)]().band(low, high, now, terms)
}

// refitted is the strategy for a replay.
type refitted struct {
	*hedge
	refits *refits
}

// AsOf returns the strategy that a window starting on a row follows, in a form that
// serves in any market, and the row on which that was fitted. VaR forecasts use it.
func (r refitted) AsOf(row int) (fitted int, s strategy.Strategy) {
	fit, frozen := r.refits.fit(row), *r.hedge
	frozen.whole = r.refits.ladders[fit]()
	return r.refits.first + fit*refitEvery, &frozen
}

func (t *task) solveReplay(ctx context.Context, replay *market.Replay) (strategy.Strategy, error) {
	r := newRefits(t.problem, replay)
	needed, err := t.neededRungs(ctx, r, replay)
	if err != nil {
		return nil, err
	}
	err = parallel.Do(ctx, t.problem.Workers, int64(len(needed)), func() parallel.Task {
		return parallel.Task{
			Work: func(ctx context.Context, i int64) error {
				_, err := needed[i].ladder.policy(ctx, needed[i].rung)
				return err
			},
			Deliver: func(i int64) error {
				if t.problem.Progress != nil {
					t.problem.Progress(float64(i+1) / float64(len(needed)))
				}
				return nil
			},
		}
	})
	solveRow := func(row solver.Problem) (bander, error) { return newRefits(row, replay), nil }
	return refitted{newHedge(t.problem, r, solveRow), r}, err
}

type ladderRung struct {
	ladder *ladder
	rung   rung
}

// neededRungs lists what the study's windows will ask for, so that it is solved while
// progress is shown and ctx is watched. What a rung holds does not depend on this list.
func (t *task) neededRungs(ctx context.Context, r *refits, replay *market.Replay) ([]ladderRung, error) {
	var needed []ladderRung
	seen, h, warned := map[ladderRung]bool{}, replay.History(), false
	for window := range t.opened.Process.Windows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		start, _ := replay.Start(window)
		l := r.ladders[r.fit(start)]()
		if l.guessed && !warned {
			warned, t.warnings = true, append(t.warnings, fmt.Sprintf(
				"optimal takes the changes as Gaussian at first: the %d rows before its fit do not vary", l.row+1))
		}
		lowest, highest := math.Inf(1), math.Inf(-1)
		for step := range t.opened.Clock.Steps {
			vol := [...]float64{replay.Vol(start + step)}
			if !l.relative {
				vol[0] *= math.Exp(-t.problem.Rate * float64(step))
			}
			height, _ := l.place(vol[:], step)
			lowest, highest = min(lowest, height), max(highest, height)
		}
		price := l.priceRung(h.Prices[start])
		for height := math.Floor(lowest); height < highest+1; height++ {
			if need := (ladderRung{l, rung{int(height), price}}); !seen[need] {
				seen[need], needed = true, append(needed, need)
			}
		}
	}
	return needed, nil
}
