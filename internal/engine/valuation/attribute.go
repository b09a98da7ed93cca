package valuation

import (
	"context"
	"slices"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Weights gives some scenarios, in ascending order, a weight each.
type Weights struct {
	Scenarios []int
	Weights   []float64
}

// Attribution is every position's weighted sum of losses, and the part of it that exchange rates make.
type Attribution struct{ Losses, Exchange []float64 }

// Attribute returns an attribution for each set of weights.
func (b *Book) Attribute(ctx context.Context, s Scenarios, sets []Weights) ([]Attribution, error) {
	order := everyOne(len(b.claims))
	slices.SortStableFunc(order, func(i, j int) int { return byMoves(&b.claims[i].Position, &b.claims[j].Position) })
	newSums := func() []Attribution {
		sums := make([]Attribution, len(sets))
		for i := range sums {
			sums[i] = Attribution{make([]float64, len(b.claims)), make([]float64, len(b.claims))}
		}
		return sums
	}
	totals := newSums()
	return totals, parallel.Do(ctx, b.workers, int64(s.blocks()), func() parallel.Task {
		a := &attributor{book: b, order: order, read: s.open(), sets: sets, sums: newSums()}
		return parallel.Task{Work: a.work, Deliver: func(block int64) error {
			b.report(float64(block+1) / float64(s.blocks()))
			for _, i := range a.weighing {
				kernel.AddScaled(totals[i].Losses, totals[i].Losses, a.sums[i].Losses, 1)
				kernel.AddScaled(totals[i].Exchange, totals[i].Exchange, a.sums[i].Exchange, 1)
			}
			return nil
		}}
	})
}

// attributor is one goroutine's part in [Book.Attribute].
type attributor struct {
	book  *Book
	order []int // of the positions, by their moves
	read  reader
	sets  []Weights
	// weighing lists the sets that weigh a scenario of the last block, and sums has their sums.
	weighing []int
	sums     []Attribution

	at               cursor
	losses, exchange column
}

// work revalues each position on its own, in those scenarios of a block that have a weight.
func (a *attributor) work(ctx context.Context, unit int64) error {
	lanes, sets := a.weighted(int(unit))
	a.weighing = a.weighing[:0]
	for s, set := range sets {
		if len(set.Scenarios) > 0 {
			a.weighing = append(a.weighing, s)
		}
	}
	if len(lanes) == 0 {
		return nil
	}
	a.at.start(len(lanes), a.read.turnTo(int(unit), lanes))
	losses, exchange := a.losses[:len(lanes)], a.exchange[:len(lanes)]
	for _, i := range a.order {
		c := &a.book.claims[i]
		clear(losses)
		a.at.movesOf(&c.Position).addLosses(losses, []*claim{c})
		for _, s := range a.weighing {
			a.sums[s].Losses[i] = sets[s].sum(losses)
		}
		if !c.Foreign {
			continue
		}
		for lane, growth := range a.at.rateGrowth(&c.Position) {
			exchange[lane] = exchangeLoss(c.worth(), losses[lane], growth)
		}
		for _, s := range a.weighing {
			a.sums[s].Exchange[i] = sets[s].sum(exchange)
			a.sums[s].Losses[i] += a.sums[s].Exchange[i]
		}
	}
	return ctx.Err()
}

func (w Weights) sum(values []float64) (sum float64) {
	for j, place := range w.Scenarios {
		sum += w.Weights[j] * values[place]
	}
	return sum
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
