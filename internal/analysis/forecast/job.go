package forecast

import (
	"iter"
	"maps"
	"slices"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// start is what is known on a window's first date. What it lacks, or what cannot
// matter to a strategy's cost, is 0.
type start struct {
	sigma, nu, implied float64
	offset             float64 // the real price less the one shown
}

// window has the costs of its start, times a factor.
type window struct {
	start
	index, row int
	factor     float64
}

// hedge is a strategy with its place in the study.
type hedge struct {
	strategy.Named
	index int
}

// job is some windows whose forecasts are one function of their starts.
type job struct {
	hedges  []hedge
	windows []window
	alike   bool // all have the same start, so that one simulation serves
}

// refitted is a strategy that changes along the history. AsOf returns it as a window
// that starts on a row follows it, and a number that is the same for the same strategy.
type refitted interface {
	AsOf(row int) (fitted int, s strategy.Strategy)
}

// asOf sees through wrappers, and leaves alone a strategy that is not refitted.
func asOf(s strategy.Strategy, row int) (fitted int, _ strategy.Strategy) {
	core, wrapping := strategy.Unwrap(s)
	changing, ok := core.(refitted)
	if !ok {
		return 0, s
	}
	fitted, core = changing.AsOf(row)
	return fitted, wrapping.Around(core)
}

// mostTogether bounds the memory of strategies that are simulated on the same draws.
const mostTogether = 4

func jobsOf(s *sim.Simulation) iter.Seq[job] {
	return func(yield func(job) bool) {
		windows := windowsOf(s)
		var shared job
		for i, named := range s.Study.Strategies {
			for _, j := range split(hedge{named, i}, simplified(s, named.Strategy, windows)) {
				switch {
				case j.alike && shared.hedges == nil:
					shared = j
				case j.alike && len(shared.hedges) < mostTogether && slices.Equal(j.windows, shared.windows):
					shared.hedges = append(shared.hedges, j.hedges...)
				case !yield(j):
					return
				}
			}
		}
		if shared.hedges != nil {
			yield(shared)
		}
	}
}

func windowsOf(s *sim.Simulation) []window {
	windows, step := make([]window, s.Study.Paths), s.Process.NewStepper()
	b := market.Block{Previous: make([]float64, 1), Price: make([]float64, 1), Sigma: make([]float64, 1)}
	for i := range windows {
		b.First = int64(i)
		step(&b)
		w := window{start: start{sigma: b.Sigma[0], implied: s.Study.ImpliedVol}, index: i, row: b.Row[0], factor: 1}
		if b.Nu != nil {
			w.nu = b.Nu[0]
		}
		if b.Implied != nil {
			w.implied = b.Implied[0]
		}
		if b.FeePrice != nil {
			w.offset = b.FeePrice[0] - b.Price[0]
		}
		windows[i] = w
	}
	return windows
}

// split sets apart each fit of a refitted strategy, and the windows that start still.
func split(h hedge, windows []window) (jobs []job) {
	byKey := map[int]*job{}
	for _, w := range windows {
		key, frozen := asOf(h.Strategy, w.row)
		key *= 2
		if w.sigma == 0 {
			key++
		}
		j := byKey[key]
		if j == nil {
			j = &job{hedges: []hedge{{strategy.Named{Name: h.Name, Strategy: frozen}, h.index}}, alike: true}
			byKey[key] = j
		}
		j.windows = append(j.windows, w)
		j.alike = j.alike && w.start == j.windows[0].start
	}
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		j := *byKey[key]
		// Long options leave a window to each fit, and a simulation that serves one of many saves nothing.
		j.alike = j.alike && (len(j.windows) > 1 || len(windows) == 1)
		jobs = append(jobs, j)
	}
	return jobs
}

// simplified takes out of the windows' starts what a strategy's cost does not depend on.
func simplified(s *sim.Simulation, h strategy.Strategy, windows []window) []window {
	study, sees := &s.Study, sightOf(h)
	marked, fees := isMarked(s), study.Cost > 0 && h != strategy.Unhedged{}
	needsImplied := sees == everything || marked && windows[0].implied > 0
	needsPrice := sees != moneyness || needsImplied || fees || study.Rate != 0 || study.Dividend != 0 || marked && study.Book.PathDependent()
	digital, homogeneous := degreeOf(study.Book, s.Spot)
	scales := homogeneous && !needsPrice && study.Ticket == 0
	windows = slices.Clone(windows)
	for i := range windows {
		w := &windows[i]
		if !needsImplied {
			w.implied = 0
		}
		if !needsPrice {
			w.offset = 0
		}
		if scales && w.sigma > 0 {
			if !digital {
				w.factor = w.sigma
			}
			w.sigma = 1
		}
	}
	return windows
}

// sight is the most that a strategy can look at.
type sight int

const (
	moneyness sight = iota // and so holds the same whatever the unit of price
	realPrice
	everything
)

func sightOf(s strategy.Strategy) sight {
	core, wrapping := strategy.Unwrap(s)
	if wrapping.AtImplied || !strategy.IsBuiltIn(core) {
		return everything
	}
	switch core.(type) {
	case strategy.StudentT, strategy.Gaussian, strategy.Unhedged:
		if !wrapping.Band && !wrapping.AtVol {
			return moneyness
		}
	}
	return realPrice
}

// degreeOf reports whether what a book pays is proportional to σ or, if it is all
// digitals, independent of it.
func degreeOf(book option.Book, spot float64) (digital, homogeneous bool) {
	digital = book[0].Payoff.IsDigital()
	return digital, !slices.ContainsFunc(book, func(p option.Position) bool {
		return p.Payoff.IsDigital() != digital || p.Barrier.Kind != option.NoBarrier || p.Payoff != option.Stock && p.Strike != spot
	})
}
