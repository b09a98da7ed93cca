package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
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
	Study       Study        // with Paths and Workers filled in
	Clock       market.Clock // its Rate is the study's less the dividend
	Process     *market.Process
	Spot, Sigma float64 // at the start of the first path
	// PremiumError is the standard error of a premium that is estimated from
	// simulated paths, and otherwise 0.
	PremiumError float64
	// Warnings are the market's and the engine's own, for the study's result.
	Warnings []string

	legs       []leg
	steps      int     // to the last expiry
	realSpot   float64 // differs from Spot in a rebased market
	hasImplied bool
	// oneStart is true when the market's law makes every path start as the first.
	oneStart bool
	// firstPrices is put off until needed, since it may have to simulate.
	firstPrices func() (prices, error)
	// hedges are the study's strategies, then the optimal one if it is needed and missing.
	hedges  []strategy.Named
	optimum int // index into hedges, or -1
	strides bool
}

// New checks a study, opens its market and prices its book.
func New(study Study) (_ *Simulation, err error) {
	if err := study.validate(); err != nil {
		return nil, err
	}
	defer blame(&err, new(theMarket))
	s, err := open(study)
	if err != nil {
		return nil, err
	}
	for _, check := range []func() error{s.checkBook, s.rehearse, s.reviewPremium} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func open(study Study) (_ *Simulation, err error) {
	s := &Simulation{Study: study, Clock: study.clock(), steps: study.Book.Steps()}
	s.Study.Workers = cmp.Or(study.Workers, runtime.GOMAXPROCS(0))
	if s.Process, err = study.openMarket(); err != nil {
		return nil, err
	}
	if err := s.countPaths(); err != nil {
		return nil, err
	}
	if err := s.findStart(); err != nil {
		return nil, err
	}
	s.Warnings = slices.Clone(s.Process.Warnings)
	s.legs, s.firstPrices = s.legsOf(study.Book), sync.OnceValues(s.priceBook)
	s.findOptimum()
	s.strides = s.canStride()
	return s, nil
}

func (s *Simulation) countPaths() error {
	switch p, asked := s.Process, s.Study.Paths; {
	case p.Windows == 0 && p.Paths == 0 && asked == 0:
		return pathsError(0)
	case p.Windows > 0 && asked != 0 && asked != p.Windows:
		return fmt.Errorf("paths %d does not apply to a replay, which has %d windows", asked, p.Windows)
	case p.Paths > 0 && asked != 0 && asked != p.Paths:
		return fmt.Errorf("paths %d does not apply to a market that has its own %d", asked, p.Paths)
	}
	s.Study.Paths = cmp.Or(s.Process.Windows, s.Process.Paths, s.Study.Paths)
	return nil
}

func (s *Simulation) findStart() error {
	paths := newFeed(s)
	paths.start(0, nil)
	s.Spot, s.realSpot, s.Sigma = paths.block.Price[0], paths.realPrice()[0], paths.sigma[0]
	s.hasImplied = paths.implied != nil
	s.oneStart = s.Process.Law != market.Unknown && s.Process.Windows == 0 && paths.block.Implied == nil && paths.startsAsFirst()
	switch vol := s.Study.ImpliedVol; {
	case vol > 0 && paths.block.Implied != nil:
		return fmt.Errorf("implied-vol %v contradicts the market's own series of implied volatilities: give one of the two", vol)
	case vol > 0 && s.Spot <= 0 && !s.Process.Rebased:
		return fmt.Errorf("implied-vol %v needs a starting price above 0, not %v", vol, s.Spot)
	}
	return paths.check()
}

func (s *Simulation) checkBook() error {
	for row := range s.Study.Book {
		if err := s.checkBarrier(row); err != nil {
			return err
		}
	}
	if err := s.checkMarksAfter(s.Clock.Steps); err != nil {
		return fmt.Errorf("horizon %d: %w", s.Study.Horizon, err)
	}
	return nil
}

func (s *Simulation) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func (s *Simulation) stepRate() float64     { return s.Study.Rate * s.Clock.StepYears }
func (s *Simulation) stepDividend() float64 { return s.Study.Dividend * s.Clock.StepYears }

func (s *Simulation) findOptimum() {
	s.hedges, s.optimum = s.Study.Strategies, -1
	study, first := &s.Study, s.Study.Book[0]
	if s.Process.Law != market.Additive || s.Process.Drifts || s.followsRealPrice() ||
		study.Cost != 0 || study.Ticket != 0 || study.Dividend != 0 || s.Clock.Steps < s.steps ||
		len(study.Book) > 1 || first.PathDependent() || first.Payoff == option.Stock {
		return
	}
	s.optimum = slices.IndexFunc(s.hedges, func(h strategy.Named) bool { return s.IsOptimal(h.Strategy) })
	if s.optimum < 0 {
		s.optimum = len(s.hedges)
		s.hedges = append(slices.Clip(s.hedges), strategy.Named{Name: "optimal", Strategy: strategy.StudentT{}})
	}
}

// HasOptimum reports whether the least possible variance is known exactly: for one call,
// put, digital or straddle held to expiry in an additive market without fees, dividend or drift.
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
