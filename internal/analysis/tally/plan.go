// Package tally reduces a simulation's paths to summaries of bounded size that
// merge to the same numbers in any order and grouping.
package tally

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/internal/numeric/order"
	"github.com/hedgelab/hedgelab/internal/numeric/tail"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// ExactPaths is the most simulated paths whose quantiles are exact order statistics.
const ExactPaths = 1_000_000

const (
	// pilotBlocks are simulated first, to learn where the tail begins.
	pilotBlocks = 8
	// filterFromBlocks is the run length from which that is worth their cost.
	filterFromBlocks = 16 * pilotBlocks
)

// Request says what is wanted from a simulation.
type Request struct {
	Levels []float64
	// Contributions asks for a second round, which shares out the tail among positions.
	Contributions bool
	// Shape asks for a histogram of all losses, for pictures.
	Shape bool
	Score Score
}

// Plan is a simulation made ready for summarising. It depends only on the study
// and the request, so separate machines arrive at the same one.
type Plan struct {
	Request
	Sim *sim.Simulation
	// Premium and Centres are rough means of the premium and of each strategy's cost.
	// Sums are taken about them, so that a variance does not drown in a large mean.
	Premium float64
	Centres []float64
	// Pivots are the losses about which each strategy's [Score] is taken.
	Pivots []float64

	// Progress, if set, is told of each batch of finished paths, one call at a time.
	Progress func(paths int64)
	// Visit, if set, sees every block of the first round in path order.
	Visit func(*sim.Block) error

	floors  []float64 // per strategy; smaller losses are not kept
	unit    float64
	optimum int // the strategy whose excess is zero, or -1
}

// NewPlan checks the study and the request, and runs a short pilot.
func NewPlan(ctx context.Context, study sim.Study, request Request) (*Plan, error) {
	if err := tail.CheckLevels(request.Levels...); err != nil {
		return nil, err
	}
	s, err := sim.New(study)
	if err != nil {
		return nil, err
	}
	p := &Plan{Request: request, Sim: s, unit: binUnit(s), optimum: -1}
	if s.HasOptimum() {
		p.optimum = slices.IndexFunc(s.Study.Strategies, func(h strategy.Named) bool { return s.IsOptimal(h.Strategy) })
	}
	if err := p.pilot(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

// binUnit is the loss below which bins stop narrowing: at most a quarter of a
// typical step's effect on the largest position.
func binUnit(s *sim.Simulation) float64 {
	move, size := s.Sigma, 0.0
	for _, p := range s.Study.Book {
		size = max(size, math.Abs(p.Quantity))
		if p.Payoff.IsDigital() {
			move = min(move, 1)
		}
	}
	// A loss divided by the unit must not overflow.
	_, exponent := math.Frexp(max(cmp.Or(move*size, 1e-100), 1e-280))
	return math.Ldexp(1, exponent-3)
}

// LossCentre is what a strategy's losses are summed about.
func (p *Plan) LossCentre(strategy int) float64 { return p.Centres[strategy] - p.Premium }

// IsReplay reports whether paths are windows of one history, which are kept in order.
func (p *Plan) IsReplay() bool { return p.Sim.Process.Windows > 0 }

// IsExact reports whether losses are kept as they are, and not in bins.
func (p *Plan) IsExact() bool { return p.IsReplay() || p.Sim.Study.Paths <= ExactPaths }

// isOffCentre reports whether a strategy's losses lie so far from 0, as under a premium
// far from the price, that a histogram's pages are too wide to show the shape of their tail.
func (p *Plan) isOffCentre(strategy int) bool { return math.Abs(p.LossCentre(strategy)) > 16*p.unit }

// tailShares are the shares of paths above each quantile that will be read, the tail index's first.
func (p *Plan) tailShares() []float64 {
	n := p.Sim.Study.Paths
	shares := []float64{float64(IndexCount(n)) / float64(n)}
	for _, level := range p.Levels {
		shares = append(shares, 1-level)
	}
	return shares
}

func (p *Plan) pilot(ctx context.Context) error {
	blocks := int64(1)
	filter := !p.IsReplay() && p.Sim.Blocks() >= filterFromBlocks
	if filter {
		blocks = pilotBlocks
	}
	losses := make([][]float64, len(p.Sim.Study.Strategies))
	worker := p.Sim.NewWorker()
	for index := int64(0); index < blocks; index++ {
		b, err := worker.Simulate(ctx, index)
		if err != nil {
			return err
		}
		blocks = max(blocks, min(p.Score.pilotBlocks(len(b.Premium)), p.Sim.Blocks()))
		for i, o := range b.Outcomes {
			if index == 0 {
				p.Premium = mean(b.Premium)
				p.Centres = append(p.Centres, mean(o.Cost))
			}
			done := len(losses[i])
			losses[i] = append(slices.Grow(losses[i], int(blocks-index)*len(o.Cost)), o.Cost...)
			kernel.AddScaled(losses[i][done:], o.Cost, b.Premium, -1)
		}
	}
	for i, loss := range losses {
		p.floors = append(p.floors, math.Inf(-1))
		if keep := ranksAround(slices.Max(p.tailShares()), int64(len(loss))).to; filter && keep < int64(len(loss)) {
			order.Sort(loss)
			p.floors[i] = At(sorted(loss), keep).Value
		}
		if p.Score.Entropic > 0 || p.Score.Shortfall > 0 {
			order.Sort(loss)
			p.Pivots = append(p.Pivots, p.Score.pivot(loss))
		}
	}
	return nil
}

// mean is exact when all of x are equal.
func mean(x []float64) float64 {
	sum, _, _, _ := kernel.PowerSums(x, x[0])
	return x[0] + sum/float64(len(x))
}
