package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/engine/valuation"
	"github.com/hedgelab/hedgelab/report"
)

const (
	backtestDays = 250
	// dailyYear is the scenarios of the stressed ES in a daily history, as supervisors count a year.
	dailyYear     = 250
	stressedLevel = 0.975
)

func (r *run) openBook(ctx context.Context) (err error) {
	r.book, err = valuation.NewBook(ctx, r.held, r.Workers)
	return err
}

// revaluePast takes today's positions through all of history, and finds its worst year.
func (r *run) revaluePast(ctx context.Context) (err error) {
	m := r.market
	r.past, err = r.losses(ctx, m.changes.Sums(m.changes.Len()-r.Horizon+1, r.Horizon))
	if err != nil {
		return err
	}
	year := dailyYear
	if !m.isDaily() {
		year = max(int(math.Round(min(m.perYear, math.MaxInt32))), 1)
	}
	if year > len(r.past) {
		return nil
	}
	cut := valuation.NewCut(stressedLevel, year)
	boundary, greatest, start := math.Inf(-1), math.Inf(-1), 0
	for i := 0; i+year <= len(r.past) && ctx.Err() == nil; i++ {
		// Only a loss beyond the last VaR measured can raise the ES.
		if r.past[i+year-1] <= boundary {
			continue
		}
		valueAtRisk, shortfall := cut.Measure(r.past[i:][:year])
		boundary = valueAtRisk
		if shortfall > greatest {
			greatest, start = shortfall, i
		}
	}
	row := start + r.Horizon
	r.result.Stressed = &Stressed{From: m.date(row), To: m.date(row + year - 1), Scenarios: year, Level: stressedLevel, ExpectedShortfall: greatest}
	return ctx.Err()
}

// backtests reports whether any method is backtested, given enough history.
func (r *run) backtests() bool {
	return r.Horizon == 1 && slices.ContainsFunc(r.Methods, func(name string) bool { return findMethod(name).isHistorical() })
}

func (r *run) historicalWindows(_ context.Context, days int) (windows [][]float64, _ error) {
	for day := len(r.past) - days; day < len(r.past); day++ {
		windows = append(windows, r.past[day-r.Window:day])
	}
	return windows, nil
}

func (r *run) filteredWindows(ctx context.Context, days int) (windows [][]float64, _ error) {
	losses, err := r.losses(ctx, r.filter.Windows(days, r.Window))
	if err != nil {
		return nil, err
	}
	for day := range days {
		windows = append(windows, losses[day*r.Window:][:r.Window])
	}
	return windows, nil
}

func (r *run) daysBacktested() int {
	if r.Horizon != 1 {
		return 0
	}
	return max(min(backtestDays, r.market.changes.Len()-r.Window), 0)
}

// backtest sets each of the last days' loss on today's positions against the method's forecast for it.
func (r *run) backtest(ctx context.Context, m *Method, kind *method) error {
	days := r.daysBacktested()
	if !kind.isHistorical() || days == 0 {
		return nil
	}
	windows, err := kind.windows(r, ctx, days)
	if err != nil {
		return err
	}
	record := report.Record{
		Losses: r.past[len(r.past)-days:], Rounding: r.roundingNoise(),
		ValueAtRisk: make([]float64, days), ExpectedShortfall: make([]float64, days),
	}
	for day := range days {
		record.Dates = append(record.Dates, r.market.date(len(r.market.dates)-days+day))
	}
	for l, cut := range r.cuts(r.Window) {
		for day, window := range windows {
			record.ValueAtRisk[day], record.ExpectedShortfall[day] = cut.Measure(window)
		}
		m.Tail[l].Backtest, err = record.Backtest(r.Levels[l])
		if err != nil {
			return err
		}
	}
	return nil
}

// roundingNoise bounds what rounding adds to a loss. A riskless book's losses differ by nothing else.
func (r *run) roundingNoise() float64 {
	gross := 0.0
	for _, p := range r.held {
		size := p.Spot
		if p.Option != nil && p.Option.Digital {
			size = 1
		}
		gross += math.Abs(p.Units) * size
	}
	return 1e-11 * gross
}
