package forecast

import (
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/engine/tally"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// figures are what a simulation says of one strategy's cost at one level.
type figures [figureCount]float64

const (
	quantile = iota
	low      // low and high lie reach standard errors to each side of the quantile
	high
	shortfall
	shortfallError
	figureCount
)

// reach makes a wrong call on few paths a hundred times rarer than one on the most.
const reach = 3

func (f figures) times(factor float64) figures {
	for i := range f {
		f[i] *= factor
	}
	return f
}

type draw struct{ cost, weight float64 }

// tail is the costs above a floor, among so many paths.
type tail struct {
	floor float64
	draws []draw
	paths int64
}

// sieve is the scratch space for adding to tails.
type sieve struct {
	negated []float64
	lanes   []int
}

func (s *sieve) add(t *tail, costs, weights []float64) {
	if len(s.lanes) < len(costs) {
		s.negated, s.lanes = make([]float64, len(costs)), make([]int, len(costs))
	}
	negated := s.negated[:len(costs)]
	kernel.Affine(negated, costs, -1, 0)
	above := s.lanes[:kernel.Below(s.lanes, negated, -t.floor)]
	if t.draws == nil {
		t.draws = make([]draw, 0, (len(above)+4)*(batchBlocks+1))
	}
	for _, lane := range above {
		d := draw{costs[lane], 1}
		if weights != nil {
			d.weight = weights[lane]
		}
		t.draws = append(t.draws, d)
	}
	t.paths += int64(len(costs))
}

// gather joins one strategy's tails in the order of their batches, on which sums depend.
func (t *tail) gather(batches [][]tail, strategy int) {
	t.draws = make([]draw, 0, len(batches)*len(batches[len(batches)-1][strategy].draws)*5/4)
	for _, batch := range batches {
		t.paths += batch[strategy].paths
		t.draws = append(t.draws, slices.DeleteFunc(batch[strategy].draws, func(d draw) bool { return d.cost <= t.floor })...)
	}
}

// floorFor returns a cost that is all but certain to lie below the quantile of any longer run.
func (t *tail) floorFor(level float64) float64 {
	expected := (1 - level) * float64(t.paths)
	if weight := expected + 8*math.Sqrt(expected) + 20; weight < float64(t.paths)/2 {
		return t.at(weight)
	}
	return math.Inf(-1)
}

// at returns the least cost that has no more than this weight above it. It reorders the draws.
func (t *tail) at(weight float64) float64 {
	cost := t.floor
	for rest := t.draws; len(rest) > 0; {
		pivot := rest[len(rest)/2].cost
		above, aboveWeight := toFront(rest, pivot)
		if aboveWeight > weight && above > 0 {
			cost, rest = pivot, rest[:above]
			continue
		}
		tied, tiedWeight := toFront(rest[above:], math.Nextafter(pivot, math.Inf(-1)))
		rest, weight = rest[above+tied:], weight-aboveWeight-tiedWeight
		if weight < 0 || len(rest) == 0 && math.IsInf(cost, -1) {
			return pivot
		}
	}
	return cost
}

// toFront moves the draws above a cost to the front, and returns their number and weight.
func toFront(draws []draw, cost float64) (count int, weight float64) {
	for i, d := range draws {
		// Swapping every time leaves no branch to mispredict.
		draws[i], draws[count] = draws[count], d
		step := 0
		if d.cost > cost {
			step = 1
		}
		count += step
	}
	for _, d := range draws[:count] {
		weight += d.weight
	}
	return count, weight
}

func (t *tail) figures(level float64) (f figures) {
	share, _ := tally.Beyond(level, t.paths)
	f[quantile] = t.at(share)
	var weights, squares, excess, excessSquares float64
	for _, d := range t.draws {
		if over := d.weight * (d.cost - f[quantile]); over > 0 {
			weights, squares, excess, excessSquares = weights+d.weight, squares+d.weight*d.weight, excess+over, excessSquares+over*over
		}
	}
	// What a tie at the quantile leaves of the share is taken to have the largest weight.
	n := float64(t.paths)
	spread := reach * math.Sqrt(max(squares+(share-weights)/(1-boostedShare)-share*share/n, 0))
	f[low], f[high] = t.at(share+spread), t.at(max(share-spread, 0))
	f[shortfall], f[shortfallError] = f[quantile]+excess/share, math.Sqrt(max(excessSquares-excess*excess/n, 0))/share
	return f
}
