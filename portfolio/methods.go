package portfolio

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgelab/hedgelab/internal/engine/valuation"
	"github.com/hedgelab/hedgelab/report"
)

const (
	worstListed = 5
	// greatestLoss keeps the cube of a loss, which intervals need, inside float64.
	greatestLoss = 1e90
)

// method is a way to make scenarios.
type method struct {
	name      string
	scenarios func(*run) (valuation.Scenarios, error)
	// windows is set if the scenarios are history's last. It returns, for each of the
	// last days, the losses that the method would have foreseen the evening before.
	windows func(r *run, ctx context.Context, days int) ([][]float64, error)
	// ownWindows is true if each of those days has scenarios of its own to revalue.
	ownWindows bool
}

var methods = []method{
	{"historical", (*run).historical, (*run).historicalWindows, false},
	{"filtered", (*run).filtered, (*run).filteredWindows, true},
	{"student-t", func(r *run) (valuation.Scenarios, error) { return r.simulated(r.Nu) }, nil, false},
	{"gaussian", func(r *run) (valuation.Scenarios, error) { return r.simulated(math.Inf(1)) }, nil, false},
}

func (m *method) isHistorical() bool { return m.windows != nil }

func methodNames() (names []string) {
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

func findMethod(name string) *method {
	if i := slices.Index(methodNames(), name); i >= 0 {
		return &methods[i]
	}
	return nil
}

// window is the number of historical scenarios, and dailyWindow that of single changes,
// that a history which may be short has for the study's window.
func (r *run) window() int      { return min(r.Window, r.market.changes.Len()-r.Horizon+1) }
func (r *run) dailyWindow() int { return min(r.Window, r.market.changes.Len()) }

func (r *run) historical() (valuation.Scenarios, error) {
	return r.market.changes.Sums(r.window(), r.Horizon), nil
}

func (r *run) filtered() (valuation.Scenarios, error) {
	r.filter = r.market.changes.Filter()
	changes := r.window() + r.Horizon - 1
	r.warnOfFilter(changes)
	return r.filter.Tomorrow(changes).Sums(r.window(), r.Horizon), nil
}

func (r *run) simulated(nu float64) (valuation.Scenarios, error) {
	missed := distinct(r.held, func(p valuation.Position) int { return p.Missed % r.Horizon })
	slices.Sort(missed)
	return r.market.changes.Simulate(valuation.Simulation{Window: r.dailyWindow(), Horizon: r.Horizon, Paths: r.Paths, Nu: nu, Seed: r.Seed, Missed: missed})
}

func (r *run) cuts(count int) (cuts []valuation.Cut) {
	for _, level := range r.Levels {
		cuts = append(cuts, valuation.NewCut(level, count))
	}
	return cuts
}

func (r *run) losses(ctx context.Context, s valuation.Scenarios) ([]float64, error) {
	losses, err := r.book.Losses(ctx, s)
	if err == nil && slices.ContainsFunc(losses, func(loss float64) bool { return !(math.Abs(loss) <= greatestLoss) }) {
		return nil, errOverflow
	}
	return losses, err
}

// tails gives the VaR and ES of a method's losses, whose scenarios overlap if they are history's.
func (r *run) tails(kind *method, losses []float64) ([]report.Tail, error) {
	if !kind.isHistorical() {
		return tailsOf(losses, r.Levels, 0)
	}
	return tailsOf(losses, r.Levels, r.Horizon)
}

// tailsBy makes a method's scenarios, and measures the losses in them.
func (r *run) tailsBy(ctx context.Context, kind *method) (s valuation.Scenarios, losses []float64, tails []report.Tail, err error) {
	s, err = kind.scenarios(r)
	if err != nil {
		return s, nil, nil, err
	}
	losses, err = r.losses(ctx, s)
	if err != nil {
		return s, nil, nil, err
	}
	tails, err = r.tails(kind, losses)
	return s, losses, tails, err
}

// measuring returns the steps that add a method to the result.
func (r *run) measuring(kind *method) []step {
	var (
		m      = Method{Name: kind.name}
		s      valuation.Scenarios
		losses []float64
	)
	count, backtested := float64(r.Paths), 0.0
	if kind.isHistorical() {
		count = float64(r.window())
	}
	if kind.ownWindows {
		backtested = float64(r.daysBacktested() * r.Window)
	}
	return []step{
		{count, func(ctx context.Context) (err error) {
			s, losses, m.Tail, err = r.tailsBy(ctx, kind)
			m.Scenarios = s.Count
			return err
		}},
		{attributionWork * count, func(ctx context.Context) error { return r.attribute(ctx, &m, s, losses, kind.isHistorical()) }},
		{r.groupWork() * count, func(ctx context.Context) error { return r.measureGroups(ctx, &m, s) }},
		{backtested, func(ctx context.Context) error { return r.backtest(ctx, &m, kind) }},
		{0, func(context.Context) error { r.add(m, kind, s, losses); return nil }},
	}
}

func (r *run) add(m Method, kind *method, s valuation.Scenarios, losses []float64) {
	if len(r.result.Methods) == 0 {
		r.firstScenarios, r.firstLosses = s, losses
	}
	if !kind.isHistorical() {
		r.warnOfSimulatedVols(kind, s)
	}
	r.warnOfThinTail(s.Count, kind)
	r.result.Methods = append(r.result.Methods, m)
}

// attribute shares out each ES among the positions, and describes the worst scenarios.
func (r *run) attribute(ctx context.Context, m *Method, s valuation.Scenarios, losses []float64, dated bool) error {
	var sets []valuation.Weights
	for _, cut := range r.cuts(s.Count) {
		sets = append(sets, cut.Weights(losses))
	}
	worst := valuation.Worst(losses, worstListed)
	for _, scenario := range worst {
		sets = append(sets, valuation.Weights{Scenarios: []int{scenario}, Weights: []float64{1}})
	}
	sums, err := r.book.Attribute(ctx, s, sets)
	if err != nil {
		return err
	}
	for l := range m.Tail {
		// The ES may come from tabulated losses, and these sums never do.
		missing, gross := m.Tail[l].ExpectedShortfall.Value-floats.Sum(sums[l].Losses), floats.Norm(sums[l].Losses, 1)
		for i := 0; gross > 0 && i < len(sums[l].Losses); i++ {
			sums[l].Losses[i] += missing * math.Abs(sums[l].Losses[i]) / gross
		}
		m.Tail[l].Contributions = sums[l].Losses
	}
	m.Exchange = r.exchangeRisk(sums[:len(m.Tail)])
	for i, scenario := range worst {
		f := r.greatestLoser(sums[len(m.Tail)+i].Losses)
		found := Scenario{Loss: losses[scenario], Underlying: f.name, Move: s.Move(scenario, f.index)}
		if row := len(r.market.dates) - s.Count + scenario; dated {
			found.From, found.Date = r.market.date(row-r.Horizon), r.market.date(row)
		}
		m.WorstScenarios = append(m.WorstScenarios, found)
	}
	return nil
}

// greatestLoser returns the underlying whose positions' losses add up to most.
func (r *run) greatestLoser(losses []float64) *factor {
	sums := make([]float64, len(r.market.held))
	for i, loss := range losses {
		sums[r.placeOf[r.lines[i].factor]] += loss
	}
	return r.market.held[max(slices.Index(sums, slices.Max(sums)), 0)]
}
