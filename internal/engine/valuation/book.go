package valuation

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/stage"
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
	// Units count today's exchange rate in, so that units times a price is in the base currency.
	Spot, Units float64
	Option      *Option // nil for what gains like the underlying
	Value       float64 // of one unit of the option today; 0 without one
	Future      bool    // it is worth 0
	// Ageing is the years by which an option's expiry nears over the horizon.
	Ageing float64
	// Missed is how many of the horizon's last rows come after its expiry. It is cash by then.
	Missed int
	// If it is Foreign, RateFactor moves the price of its currency.
	Foreign    bool
	RateFactor int
}

// worth is the position's value today.
func (p *Position) worth() float64 {
	switch {
	case p.Option != nil:
		return p.Units * p.Value
	case p.Future:
		return 0
	}
	return p.Units * p.Spot
}

// exchangeLoss is what a move of the exchange rate adds to a loss at today's rate:
// what is left of the worth falls with the currency.
func exchangeLoss(worth, loss, rateGrowth float64) float64 { return (worth - loss) * (1 - rateGrowth) }

// Book revalues positions at a horizon. Its results do not depend on the number of workers.
type Book struct {
	// Progress, if set, is told the share of each pass over the scenarios that is done, one call at a time.
	Progress func(share float64)

	claims  []claim
	workers int
}

// NewBook prepares to revalue positions.
func NewBook(ctx context.Context, positions []Position, workers int) (*Book, error) {
	b := &Book{claims: make([]claim, len(positions)), workers: workers}
	ladders := map[unitPut]*ladder{}
	for i, p := range positions {
		c := newClaim(p)
		if c.later.exercisesEarly() && p.VolFactor != Held {
			key := c.later.WithVol(0).asPut()
			if ladders[key] == nil {
				ladders[key] = &ladder{put: key}
			}
			c.ladder = ladders[key]
		}
		b.claims[i] = c
		if len(ladders) > mostLadders {
			return nil, fmt.Errorf("the American options whose volatility moves have more than the limit of %d different expiries and yields", mostLadders)
		}
	}
	return b, Staged(ctx, "preparing", workers, len(positions), func(i int) { b.claims[i].prepare() })
}

// Each calls do for 0 to count−1, on several goroutines.
func Each(ctx context.Context, workers, count int, do func(i int)) error {
	return parallel.Do(ctx, workers, int64(count), func() parallel.Task {
		return parallel.Task{Work: func(_ context.Context, i int64) error { do(int(i)); return nil }}
	})
}

// Staged is [Each] as a stage of the given name.
func Staged(ctx context.Context, name string, workers, count int, do func(i int)) error {
	s := stage.Begin(ctx, name)
	defer s.End()
	return Each(ctx, workers, count, func(i int) {
		do(i)
		s.Advance(1 / float64(count))
	})
}

// leg is the positions of one group that the same moves reach: of one underlying, up to one date, in one currency.
type leg struct {
	group    int
	position *Position // any one of them
	claims   []*claim  // without those in the profile
	profile  *profile
	worth    float64
}

// byMoves orders positions so that the moves of a price are made once for all that take them.
func byMoves(a, b *Position) int {
	return cmp.Or(cmp.Compare(a.Factor, b.Factor), cmp.Compare(a.Missed, b.Missed))
}

func (b *Book) legs(groups [][]int) []leg {
	type reach struct {
		factor, missed, rateFactor int
		foreign                    bool
	}
	var legs []leg
	for group, members := range groups {
		place := map[reach]int{}
		for _, i := range members {
			c := &b.claims[i]
			key := reach{c.Factor, c.Missed, c.RateFactor, c.Foreign}
			if _, seen := place[key]; !seen {
				place[key] = len(legs)
				legs = append(legs, leg{group: group, position: &c.Position})
			}
			l := &legs[place[key]]
			l.claims, l.worth = append(l.claims, c), l.worth+c.worth()
		}
	}
	slices.SortStableFunc(legs, func(a, b leg) int { return byMoves(a.position, b.position) })
	return legs
}

// addLosses adds the leg's loss at today's exchange rate.
func (l *leg) addLosses(dst []float64, m, spare *moves) {
	m.addLosses(dst, l.claims)
	if l.profile != nil {
		l.profile.addLosses(dst, m, spare)
	}
}

// Losses returns the whole book's loss in each scenario.
func (b *Book) Losses(ctx context.Context, s Scenarios) ([]float64, error) {
	losses := make([]float64, s.Count)
	return losses, b.addLosses(ctx, losses, s, [][]int{everyOne(len(b.claims))}, b.report)
}

func (b *Book) report(share float64) {
	if b.Progress != nil {
		b.Progress(share)
	}
}

func everyOne(count int) []int {
	places := make([]int, count)
	for i := range places {
		places[i] = i
	}
	return places
}

// GroupLosses shows visit the losses of each group of positions, several groups at a
// time. The losses are valid during the call only.
func (b *Book) GroupLosses(ctx context.Context, s Scenarios, groups [][]int, visit func(group int, losses []float64)) error {
	batch := min(max(mostLosses/s.Count, 1), len(groups))
	losses := make([]float64, batch*s.Count)
	for first := 0; first < len(groups); first += batch {
		some := groups[first:min(first+batch, len(groups))]
		clear(losses)
		report := func(share float64) { b.report((float64(first) + share*float64(len(some))) / float64(len(groups))) }
		if err := b.addLosses(ctx, losses, s, some, report); err != nil {
			return err
		}
		if err := Each(ctx, b.workers, len(some), func(g int) { visit(first+g, losses[g*s.Count:][:s.Count]) }); err != nil {
			return err
		}
	}
	return nil
}

// addLosses adds to dst, which holds one group's scenarios after another's.
func (b *Book) addLosses(ctx context.Context, dst []float64, s Scenarios, groups [][]int, report func(share float64)) error {
	baskets, legs := s.loadings.formBaskets(b.legs(groups))
	var profiles []*profile
	for i, room := 0, mostTabulated; i < len(legs); i++ {
		room = legs[i].planProfile(s.Count, room)
		if legs[i].profile != nil {
			profiles = append(profiles, legs[i].profile)
		}
	}
	if err := Each(ctx, b.workers, len(profiles), func(i int) { profiles[i].fill() }); err != nil {
		return err
	}
	var reporting sync.Mutex
	done := 0
	return parallel.Do(ctx, b.workers, int64(s.blocks()), func() parallel.Task {
		read, at, spare, local := s.open(), new(cursor), new(moves), new(column)
		return parallel.Task{Work: func(ctx context.Context, unit int64) error {
			block, n := int(unit), s.lanes(int(unit))
			at.start(n, read.turnTo(block, nil))
			convert := func(l *leg, addLosses func(dst []float64)) {
				losses := dst[l.group*s.Count+block*blockSize:][:n]
				if !l.position.Foreign {
					addLosses(losses)
					return
				}
				clear(local[:n])
				addLosses(local[:n])
				addConverted(losses, local[:n], at.rateGrowth(l.position), l.worth)
			}
			for _, l := range legs {
				convert(&l, func(dst []float64) { l.addLosses(dst, at.movesOf(l.position), spare) })
			}
			for _, basket := range baskets {
				convert(&basket.leg, func(dst []float64) { basket.addLosses(dst, read.(*draws)) })
			}
			reporting.Lock()
			defer reporting.Unlock()
			done++
			report(float64(done) / float64(s.blocks()))
			return ctx.Err()
		}}
	})
}

// addConverted adds losses at today's rate and their [exchangeLoss]. It spoils local.
func addConverted(dst, local, rateGrowth []float64, worth float64) {
	kernel.Affine(local, local, 1, -worth)
	kernel.Mul(local, local, rateGrowth)
	kernel.Affine(local, local, 1, worth)
	kernel.AddScaled(dst, dst, local, 1)
}
