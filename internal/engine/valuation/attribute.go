package valuation

import (
	"context"
	"slices"
)

// attributor is one goroutine's part in [Book.Attribute].
type attributor struct {
	book      *Book
	order     []int // of the positions, by factor
	scenarios Scenarios
	read      reader
	sets      []Weights
	sums      [][]float64 // of the last block, by set and position

	moves           moves
	changes, losses [blockSize]float64
}

// work revalues each position on its own, in those scenarios of a block that have a weight.
func (a *attributor) work(ctx context.Context, unit int64) error {
	block := int(unit)
	lanes, sets := a.weighted(block)
	for _, sums := range a.sums {
		clear(sums)
	}
	if len(lanes) == 0 {
		return nil
	}
	fill, factor := a.read(block), -1
	pick := func(dst []float64, factor int) {
		fill(a.changes[:a.scenarios.lanes(block)], factor)
		for i, lane := range lanes {
			dst[i] = a.changes[lane]
		}
	}
	for _, i := range a.order {
		c := &a.book.claims[i]
		if c.Factor != factor {
			factor = c.Factor
			a.moves.load(len(lanes), &c.Position, pick)
		}
		losses := a.losses[:len(lanes)]
		clear(losses)
		a.moves.addLosses(losses, []*claim{c})
		for s, set := range sets {
			for j, place := range set.Scenarios {
				a.sums[s][i] += set.Weights[j] * losses[place]
			}
		}
	}
	return ctx.Err()
}

// weighted returns the lanes of a block that any set weighs, and the sets by place among those lanes.
func (a *attributor) weighted(block int) (lanes []int, sets []Weights) {
	start := block * blockSize
	for _, set := range a.sets {
		from, _ := slices.BinarySearch(set.Scenarios, start)
		to, _ := slices.BinarySearch(set.Scenarios, start+blockSize)
		sets = append(sets, Weights{slices.Clone(set.Scenarios[from:to]), set.Weights[from:to]})
		for _, scenario := range set.Scenarios[from:to] {
			lanes = append(lanes, scenario-start)
		}
	}
	slices.Sort(lanes)
	lanes = slices.Compact(lanes)
	for _, set := range sets {
		for j, scenario := range set.Scenarios {
			set.Scenarios[j], _ = slices.BinarySearch(lanes, scenario-start)
		}
	}
	return lanes, sets
}
