package valuation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Held is the VolFactor of a position whose volatility does not move.
const Held = -1

const (
	// mostLadders bounds the memory of American options whose volatility moves, at about 150 kB each.
	mostLadders = 5_000
	// mostLosses bounds the losses of groups that are in memory at once.
	mostLosses = 1 << 24
)

// Position is some units of an underlying, or of an option on it.
type Position struct {
	// Factor moves the price, and VolFactor the volatility. Positions with the same
	// Factor have the same VolFactor and Spot.
	Factor, VolFactor int
	Spot, Units       float64
	Option            *Option // nil for what gains like the underlying
	Value             float64 // of one unit of the option today; 0 without one
}

// Book revalues positions at a horizon. Its results do not depend on the number of workers.
type Book struct {
	claims  []claim
	workers int
}

// NewBook prepares to revalue positions once some years have passed.
func NewBook(ctx context.Context, positions []Position, years float64, workers int) (*Book, error) {
	b := &Book{claims: make([]claim, len(positions)), workers: workers}
	ladders := map[unitPut]*ladder{}
	for i, p := range positions {
		c := newClaim(p, years)
		if c.later.exercisesEarly() && p.VolFactor != Held {
			key := c.later.WithVol(0).asPut()
			if ladders[key] == nil {
				ladders[key] = &ladder{put: key}
			}
			c.ladder = ladders[key]
		}
		if b.claims[i] = c; len(ladders) > mostLadders {
			return nil, fmt.Errorf("the American options whose volatility moves have more than the limit of %d different expiries and yields", mostLadders)
		}
	}
	return b, Each(ctx, workers, len(positions), func(i int) { b.claims[i].prepare() })
}

// Each calls do for 0 to count−1, on several goroutines.
func Each(ctx context.Context, workers, count int, do func(i int)) error {
	return parallel.Do(ctx, workers, int64(count), func() parallel.Task {
		return parallel.Task{Work: func(_ context.Context, i int64) error { do(int(i)); return nil }}
	})
}

// leg is the positions of one group on one underlying.
type leg struct {
	group    int
	position *Position // any one of them
	claims   []*claim  // without those in the profile
	profile  *profile
}

// legs are in order of their factor, so that its moves are made once for all groups.
func (b *Book) legs(groups [][]int) []leg {
	var legs []leg
	for group, members := range groups {
		place := map[int]int{}
		for _, i := range members {
			c := &b.claims[i]
			if _, seen := place[c.Factor]; !seen {
				place[c.Factor] = len(legs)
				legs = append(legs, leg{group: group, position: &c.Position})
			}
			l := &legs[place[c.Factor]]
			l.claims = append(l.claims, c)
		}
	}
	slices.SortStableFunc(legs, func(a, b leg) int { return cmp.Compare(a.position.Factor, b.position.Factor) })
	return legs
}

// Losses returns the whole book's loss in each scenario.
func (b *Book) Losses(ctx context.Context, s Scenarios) ([]float64, error) {
	all := make([]int, len(b.claims))
	for i := range all {
		all[i] = i
	}
	losses := make([]float64, s.Count)
	return losses, b.addLosses(ctx, losses, s, [][]int{all})
}

// GroupLosses shows visit the losses of each group of positions, several groups at a
// time. The losses are valid during the call only.
func (b *Book) GroupLosses(ctx context.Context, s Scenarios, groups [][]int, visit func(group int, losses []float64)) error {
	batch := min(max(mostLosses/s.Count, 1), len(groups))
	losses := make([]float64, batch*s.Count)
	for first := 0; first < len(groups); first += batch {
		some := groups[first:min(first+batch, len(groups))]
		clear(losses)
		if err := b.addLosses(ctx, losses, s, some); err != nil {
			return err
		}
		if err := Each(ctx, b.workers, len(some), func(g int) { visit(first+g, losses[g*s.Count:][:s.Count]) }); err != nil {
			return err
		}
	}
	return nil
}

// addLosses adds to dst, which holds one group's scenarios after another's.
func (b *Book) addLosses(ctx context.Context, dst []float64, s Scenarios, groups [][]int) error {
	legs := b.legs(groups)
	var profiles []*profile
	for i, room := 0, mostTabulated; i < len(legs); i++ {
		if room = legs[i].planProfile(s.Count, room); legs[i].profile != nil {
			profiles = append(profiles, legs[i].profile)
		}
	}
	if err := Each(ctx, b.workers, len(profiles), func(i int) { profiles[i].fill() }); err != nil {
		return err
	}
	return parallel.Do(ctx, b.workers, int64(s.blocks()), func() parallel.Task {
		read, m, spare := s.open(), new(moves), new(moves)
		return parallel.Task{Work: func(ctx context.Context, unit int64) error {
			block := int(unit)
			fill, factor := read(block), -1
			for _, l := range legs {
				if l.position.Factor != factor {
					factor = l.position.Factor
					m.load(s.lanes(block), l.position, fill)
				}
				losses := dst[l.group*s.Count+block*blockSize:][:m.n]
				m.addLosses(losses, l.claims)
				if l.profile != nil {
					l.profile.addLosses(losses, m, spare)
				}
			}
			return ctx.Err()
		}}
	})
}

// Weights gives some scenarios, in ascending order, a weight each.
type Weights struct {
	Scenarios []int
	Weights   []float64
}

// Attribute returns, for each set of weights, every position's weighted sum of losses.
func (b *Book) Attribute(ctx context.Context, s Scenarios, sets []Weights) ([][]float64, error) {
	order := make([]int, len(b.claims))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(b.claims[i].Factor, b.claims[j].Factor) })
	newSums := func() [][]float64 {
		sums := make([][]float64, len(sets))
		for i := range sums {
			sums[i] = make([]float64, len(b.claims))
		}
		return sums
	}
	totals := newSums()
	return totals, parallel.Do(ctx, b.workers, int64(s.blocks()), func() parallel.Task {
		a := &attributor{book: b, order: order, scenarios: s, read: s.open(), sets: sets, sums: newSums()}
		return parallel.Task{Work: a.work, Deliver: func(int64) error {
			for i, total := range totals {
				kernel.AddScaled(total, total, a.sums[i], 1)
			}
			return nil
		}}
	})
}
