package report

import (
	"context"
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/sim"
)

// mostPhaseSteps bounds the extra work, in hedging steps, spent on other first starts.
const mostPhaseSteps = 2e8

// Rolled is the record of selling the book again at each expiry, from the first start
// on. P&Ls are the premium less the cost, each in its own window's units.
type Rolled struct {
	Windows int     `json:"windows"`
	Total   float64 `json:"total"`
	PerYear float64 `json:"per_year"`
	// Sharpe is annual, and nil if the P&Ls do not vary. SharpeLowest and SharpeHighest
	// are its range over the possible first starts; they are nil too if a stride
	// skips those in a very long history.
	Sharpe        *float64 `json:"sharpe"`
	SharpeLowest  *float64 `json:"sharpe_lowest"`
	SharpeHighest *float64 `json:"sharpe_highest"`
	// MaxDrawdown is the largest fall of the running sum, which starts at 0.
	MaxDrawdown float64 `json:"max_drawdown"`
	// MaxDailyDrawdown is the same of the ledger's running P&L, which also sees a fall
	// that is made up before expiry. It is nil where the book has no marks.
	MaxDailyDrawdown *float64 `json:"max_daily_drawdown"`
	// Days has each entry of that ledger, with its date as the Start; see [Options.Detail].
	Days []Window `json:"days,omitempty"`
	// Record has every window, in order; see [Options.Detail].
	Record []Window `json:"record,omitempty"`
}

func (e *estimator) roll(ctx context.Context, r *Result, detail bool) error {
	s := e.plan.Sim
	steps, stride, all := s.Clock.Steps, s.Process.Stride, e.totals.History
	if stride > 1 {
		work := e.n * float64(stride) * float64(steps*len(s.Study.Book)*len(all))
		stride = 1
		if work > mostPhaseSteps {
			stride = steps
		}
		windows, err := runWindows(ctx, s.Study, e.replay.WithStride(stride))
		if err != nil {
			return err
		}
		all = windows.losses()
	}
	backToBack := e.replay.WithStride(steps)
	p := programme{windowsPerYear: 1 / (s.Clock.StepYears * float64(steps)), rounding: roundingOf(s.Study.Book, s.Spot)}
	for i, losses := range all {
		gains := gainsFrom(losses, 0, steps/stride)
		rolled := p.rolled(gains)
		if stride == 1 && rolled.Sharpe != nil {
			low, high := *rolled.Sharpe, *rolled.Sharpe
			for first := 1; first < steps; first++ {
				if other := p.sharpe(gainsFrom(losses, first, steps)); other != nil {
					low, high = min(low, *other), max(high, *other)
				}
			}
			rolled.SharpeLowest, rolled.SharpeHighest = &low, &high
		}
		for w := 0; detail && w < len(gains); w++ {
			rolled.Record = append(rolled.Record, Window{Start: backToBack.Label(int64(w)), Loss: -gains[w]})
		}
		r.Strategies[i].Rolled = rolled
	}
	return e.addDailyDrawdowns(ctx, r, detail)
}

func (e *estimator) addDailyDrawdowns(ctx context.Context, r *Result, detail bool) error {
	s, windows, err := e.backToBack()
	if err != nil {
		return err
	}
	running, days := make([]drawdown, len(r.Strategies)), make([][]Window, len(r.Strategies))
	worker, first := s.NewWorker(), 0
	firstRow, _ := windows.Start(0)
	for i := 0; detail && i < len(days); i++ {
		days[i] = make([]Window, 0, int(s.Study.Paths)*(s.Clock.Steps+1))
	}
	label := func(strategy, row int) string {
		if strategy > 0 { // all have the same days
			return days[0][len(days[strategy])].Start
		}
		if date := windows.Date(row); date != "" {
			return date
		}
		return strconv.Itoa(row)
	}
	marking := stage.Begin(ctx, "marking each day")
	defer marking.End()
	for block := range s.Blocks() {
		gains, err := worker.Gains(ctx, block)
		if err != nil {
			// The study itself went well, so a book without marks lacks only this figure.
			return ctx.Err()
		}
		for i, paths := range gains {
			for lane, sums := range paths {
				start, before := firstRow+(first+lane)*s.Process.Stride, 0.0
				for step, sum := range sums {
					running[i].add(sum - before)
					if detail {
						days[i] = append(days[i], Window{Start: label(i, start+step), Loss: before - sum})
					}
					before = sum
				}
			}
		}
		first += len(gains[0])
		marking.Advance(1 / float64(s.Blocks()))
	}
	for i, s := range r.Strategies {
		s.Rolled.MaxDailyDrawdown, s.Rolled.Days = &running[i].largest, days[i]
	}
	return nil
}

// drawdown follows a running sum that starts at 0.
type drawdown struct{ sum, peak, largest float64 }

func (d *drawdown) add(gain float64) {
	d.sum += gain
	d.peak = max(d.peak, d.sum)
	d.largest = max(d.largest, d.peak-d.sum)
}

func gainsFrom(losses []float64, first, every int) (gains []float64) {
	for w := first; w < len(losses); w += every {
		gains = append(gains, -losses[w])
	}
	return gains
}

// programme turns the gains of back-to-back windows into annual figures.
type programme struct {
	windowsPerYear float64
	rounding       float64 // gains that vary by less do not vary
}

func (p programme) rolled(gains []float64) *Rolled {
	var running drawdown
	for _, gain := range gains {
		running.add(gain)
	}
	return &Rolled{
		Windows: len(gains), Total: running.sum, PerYear: running.sum / float64(len(gains)) * p.windowsPerYear,
		Sharpe: p.sharpe(gains), MaxDrawdown: running.largest,
	}
}

func (p programme) sharpe(gains []float64) *float64 {
	if len(gains) < 2 {
		return nil
	}
	mean, deviation := stat.MeanStdDev(gains, nil)
	if !(deviation > max(1e-9*math.Abs(mean), p.rounding)) {
		return nil
	}
	return new(mean / deviation * math.Sqrt(p.windowsPerYear))
}

// windows are the results of a replay, in order.
type windows struct {
	premiums []float64
	costs    [][]float64 // per strategy
}

func runWindows(ctx context.Context, study sim.Study, replay *market.Replay) (*windows, error) {
	study.Market, study.Paths = replay, 0
	w := &windows{costs: make([][]float64, len(study.Strategies))}
	return w, sim.Run(ctx, study, func(b *sim.Block) error {
		w.premiums = append(w.premiums, b.Premium...)
		for i, o := range b.Outcomes {
			w.costs[i] = append(w.costs[i], o.Cost...)
		}
		return nil
	})
}

func (w *windows) losses() [][]float64 {
	losses := make([][]float64, len(w.costs))
	for i, costs := range w.costs {
		losses[i] = w.lessPremium(costs)
	}
	return losses
}

func (w *windows) lessPremium(costs []float64) []float64 {
	losses := make([]float64, len(costs))
	kernel.AddScaled(losses, costs, w.premiums, -1)
	return losses
}
