// Package forecast predicts, for each window of a replay, the VaR and ES of each
// strategy's cost in the model market that the window's first date suggests.
//
// A survey on few paths gives every window a forecast, good to about a percent.
// More paths are then spent only where that leaves a doubt: on windows whose cost
// is near their VaR, and on breaches whose ES is still rough.
package forecast

import (
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/sim"
)

const (
	// Paths is the size of the largest simulation behind a forecast.
	Paths = 1 << 20
	// A survey has at least surveyPaths, and enough to put surveyTail of them beyond each VaR.
	surveyPaths = 1 << 15
	surveyTail  = 200
	// roughShortfall is the relative standard error from which a breach's ES gets more paths.
	roughShortfall = 0.0125
)

// Seen is what happened in the windows. It decides where paths are spent, and so
// how much noise a forecast has, but not what is forecast.
type Seen struct {
	Premiums []float64
	Costs    [][]float64 // per strategy
	// Rounding is how far a cost may pass its VaR and still be no breach.
	Rounding float64
}

// Quantiles are the forecasts for one strategy and level.
type Quantiles struct {
	Costs      []float64 // per window
	Shortfalls []float64 // the mean cost beyond each
	// Tied is true if, in some window, many paths of the model cost exactly the quantile.
	// Fewer than its level implies then lie above it.
	Tied bool
	// Unsettled counts the windows that the limit on work left too near their VaR to call.
	Unsettled int
}

// CostQuantiles forecasts every window of the study's replay, for strategy i and
// level l at index i·len(levels) + l.
func CostQuantiles(ctx context.Context, study sim.Study, levels []float64, seen Seen, progress func(share float64)) ([]Quantiles, error) {
	s, err := sim.New(study)
	if err != nil {
		return nil, err
	}
	f := &forecaster{model: newModel(s, levels), seen: seen, quantiles: make([]Quantiles, len(study.Strategies)*len(levels))}
	for i := range f.quantiles {
		f.quantiles[i].Costs, f.quantiles[i].Shortfalls = make([]float64, s.Study.Paths), make([]float64, s.Study.Paths)
	}
	f.meter.report, f.meter.whole = progress, float64(s.Study.Paths)*float64(len(study.Strategies))
	for j := range jobsOf(s) {
		open := j.windows
		for round := range j.sizes(levels) {
			open, err = f.refine(ctx, j, open, round)
			if err != nil {
				return nil, err
			}
		}
		f.meter.finish(j)
	}
	progress(1)
	return f.quantiles, nil
}

// sizes are the paths of the job's successive rounds.
func (j job) sizes(levels []float64) (sizes []int64) {
	if j.windows[0].sigma == 0 {
		return []int64{1}
	}
	paths := int64(surveyPaths)
	for paths < Paths && float64(paths)*min(slices.Min(levels), 1-slices.Max(levels)) < surveyTail {
		paths *= 2
	}
	if paths < Paths {
		sizes = append(sizes, paths)
	}
	if 4*paths < Paths && !j.alike {
		sizes = append(sizes, 4*paths)
	}
	return append(sizes, Paths)
}

type forecaster struct {
	*model
	seen      Seen
	quantiles []Quantiles
}

// refine forecasts some of the job's windows in one of its rounds, and returns those still in doubt.
func (f *forecaster) refine(ctx context.Context, j job, windows []window, round int) (open []window, err error) {
	sizes := j.sizes(f.levels)
	paths, first := sizes[round], round == 0
	s := surface{
		nodes: map[start][]figures{}, most: int(mostWork / max(paths, surveyPaths)), rounding: f.seen.Rounding,
		simulate: func(starts []start) ([][]figures, error) {
			f.meter.expect(j, float64(paths)*float64(len(starts)), sizes[round+1:])
			return f.simulateAll(ctx, j.hedges, starts, paths)
		},
	}
	last := paths == Paths || paths == 1
	err = s.cover(windows, func(w window, all []figures, trusted bool) {
		inDoubt := j.alike
		for k, unit := range all {
			i := j.hedges[k/len(f.levels)].index
			q, got := &f.quantiles[i*len(f.levels)+k%len(f.levels)], unit.times(w.factor)
			q.Tied = q.Tied || got[low] == got[high]
			// The last round's paths are not boosted, so they know less of the far tail.
			q.Costs[w.index] = got[quantile]
			if first || !last {
				q.Shortfalls[w.index] = got[shortfall]
			}
			q.Shortfalls[w.index] = max(q.Shortfalls[w.index], got[quantile])
			near, rough := got.doubts(f.seen.Costs[i][w.index]-f.seen.Rounding, f.seen.Premiums[w.index])
			inDoubt = inDoubt || near || rough && first && 4*paths < Paths
			if near && last && !trusted {
				q.Unsettled++
			}
		}
		if inDoubt {
			open = append(open, w)
		}
	})
	return open, err
}

// doubts reports whether a cost is too near the VaR to call, and whether it is a breach with a rough ES.
func (f figures) doubts(cost, premium float64) (near, rough bool) {
	size := max(math.Abs(f[shortfall]-premium), f[shortfall]-f[quantile])
	return f[low] < cost && cost <= f[high], cost > f[high] && f[shortfallError] > roughShortfall*size
}
