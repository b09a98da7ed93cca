package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

// blockPaths is small enough for a block's slices to stay in the fastest cache.
// Random streams are keyed by block, so changing it changes every seed's paths.
const blockPaths = 512

// Block holds the results of consecutive paths. Its slices are reused.
type Block struct {
	First    int64     // number of the first path, from 0
	Premium  []float64 // what the book is sold for, per path
	Outcomes []Outcome // in the order of the study's strategies
	Absorbed int       // paths whose price reached zero
}

// Outcome is what one strategy did on a block of paths.
type Outcome struct {
	Cost []float64 // C, per path
	// Excess is Σ (φ_k − φ*_k)² per path, the squared distance from the
	// minimal-variance hedge. It is nil unless [Simulation.HasOptimum].
	Excess []float64
	// Fees and Turnover (units bought and sold) are totals over the block.
	Fees, Turnover float64
}

// Run simulates the study on all cores and calls visit for each block, one call
// at a time and in path order. It stops at the first error or when ctx ends.
func Run(ctx context.Context, study Study, visit func(*Block) error) error {
	s, err := New(study)
	if err != nil {
		return err
	}
	return parallel.Do(ctx, s.Study.Workers, s.Blocks(), func() parallel.Task {
		worker := s.NewWorker()
		var block *Block
		return parallel.Task{
			Work: func(ctx context.Context, index int64) (err error) {
				block, err = worker.Simulate(ctx, index)
				return err
			},
			Deliver: func(int64) error { return visit(block) },
		}
	})
}

// Simulation is a checked study whose blocks can be simulated in any order, for
// callers that schedule the work themselves. Its fields must not be changed.
type Simulation struct {
	Study       Study // with Paths and Workers filled in
	Clock       market.Clock
	Process     *market.Process
	Spot, Sigma float64 // at the start of the first path

	positions []position
	// hedges are the study's strategies, then the optimal one if it is needed and missing.
	hedges  []strategy.Named
	optimum int // index into hedges, or -1
}

// position is a row of the book from the writer's side.
type position struct {
	pricing.Claim
	written float64
	price   float64 // of one unit, at the start of the first path
}

// New checks a study and opens its market.
func New(study Study) (_ *Simulation, err error) {
	if err := study.validate(); err != nil {
		return nil, err
	}
	defer blame(&err, new(theMarket))
	s := &Simulation{Study: study, Clock: study.clock()}
	s.Study.Workers = cmp.Or(study.Workers, runtime.GOMAXPROCS(0))
	if err := s.open(); err != nil {
		return nil, err
	}
	if err := s.priceBook(); err != nil {
		return nil, err
	}
	s.findOptimum()
	return s, nil
}

func (s *Simulation) open() (err error) {
	if s.Process, err = s.Study.Market.Open(s.Clock); err != nil {
		return err
	}
	switch {
	case s.Process == nil || s.Process.NewStepper == nil:
		return errors.New("the market opened without a stepper")
	case s.Process.Windows == 0 && s.Study.Paths == 0:
		return pathsError(0)
	case s.Process.Windows > 0 && s.Study.Paths != 0 && s.Study.Paths != s.Process.Windows:
		return fmt.Errorf("paths %d does not apply to a replay, which has %d windows", s.Study.Paths, s.Process.Windows)
	}
	s.Study.Paths = cmp.Or(s.Process.Windows, s.Study.Paths)
	return nil
}

func (s *Simulation) priceBook() error {
	paths := newFeed(s)
	paths.start(0, nil)
	if err := paths.check(); err != nil {
		return err
	}
	s.Spot, s.Sigma = paths.price[0], paths.sigma[0]
	for _, row := range s.Study.Book {
		claim := pricing.Discounted(row.Option, s.Clock.Rate*s.Clock.StepYears)
		price, err := s.rule(paths, 0).Price(claim, s.Spot, s.Sigma)
		if err != nil {
			return err
		}
		s.positions = append(s.positions, position{Claim: claim, written: -row.Quantity, price: price})
	}
	return nil
}

// rule is how options are priced on one path at the feed's date.
func (s *Simulation) rule(paths *feed, lane int) pricing.Rule {
	switch {
	case s.Process.Law == market.Lognormal:
		return pricing.Rule{Lognormal: true}
	case s.Process.Law == market.Additive:
		return pricing.Rule{Nu: s.Process.Nu}
	case s.Study.ModelNu == 0 && paths.nu != nil:
		return pricing.Rule{Nu: paths.nu[lane]}
	}
	return pricing.Rule{Nu: cmp.Or(s.Study.ModelNu, pricing.DefaultNu)}
}

func (s *Simulation) findOptimum() {
	s.hedges, s.optimum = s.Study.Strategies, -1
	if s.Process.Law != market.Additive || s.Process.Drifts || s.Study.Cost != 0 ||
		len(s.positions) > 1 || s.Clock.Steps < s.Study.Book.Steps() {
		return
	}
	s.optimum = slices.IndexFunc(s.hedges, func(h strategy.Named) bool { return s.IsOptimal(h.Strategy) })
	if s.optimum < 0 {
		s.optimum = len(s.hedges)
		s.hedges = append(slices.Clip(s.hedges), strategy.Named{Name: "optimal", Strategy: strategy.StudentT{}})
	}
}

// HasOptimum reports whether the least possible variance is known exactly: for one
// option held to expiry in an additive market without fees or drift.
func (s *Simulation) HasOptimum() bool { return s.optimum >= 0 }

// IsOptimal reports whether h is the built-in hedge made for this market's law.
func (s *Simulation) IsOptimal(h strategy.Strategy) bool {
	if s.Process.Law != market.Additive {
		return false
	}
	return h == strategy.StudentT{} || h == strategy.StudentT{Nu: s.Process.Nu} ||
		h == strategy.Gaussian{} && math.IsInf(s.Process.Nu, 1)
}

// Blocks returns the number of blocks that the paths make.
func (s *Simulation) Blocks() int64 { return (s.Study.Paths + blockPaths - 1) / blockPaths }
