package quotes

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/engine/black"
	"github.com/hedgelab/hedgelab/internal/engine/parallel"
	"github.com/hedgelab/hedgelab/internal/numeric/leastsq"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/notice"
	"github.com/hedgelab/hedgelab/option"
)

// FitStudy says what to fit, and to which options. Start from [NewFitStudy]: the limits have no defaults.
type FitStudy struct {
	Model Model
	// Date is that of the quotes. The zero time stands for the last.
	Date time.Time
	// The options are out of the money, with these calendar days left and a delta of at least MinDelta in size.
	MinDays, MaxDays int
	MinDelta         float64
}

// NewFitStudy returns a study of the last date's options that have a week to two years left, and a delta of 0.05 or more.
func NewFitStudy(model Model) FitStudy {
	return FitStudy{Model: model, MinDays: 7, MaxDays: 731, MinDelta: 0.05}
}

func (s FitStudy) validate() error {
	_, known := families[s.Model]
	switch {
	case !known:
		return notice.Errorf("unknown {model} %q: choose %s or %s", notice.Value(s.Model), Heston, Merton)
	case s.MinDays < 0:
		return notice.Errorf("{min-days} %d must not be negative", s.MinDays)
	case s.MaxDays < s.MinDays || s.MaxDays > option.MaxSteps:
		return notice.Errorf("{max-days} %d must be between {min-days} %d and the limit of %d", s.MaxDays, s.MinDays, option.MaxSteps)
	case !(s.MinDelta >= 0 && s.MinDelta < 1):
		return notice.Errorf("{min-delta} %v must be at least 0 and below 1", s.MinDelta)
	}
	return nil
}

// Fit finds the parameters whose prices have the least squared errors in volatility. Each expiry is
// priced on its own forward, by the very market that a simulation would use.
func (h *History) Fit(ctx context.Context, study FitStudy) (*FitResult, error) {
	if err := study.validate(); err != nil {
		return nil, err
	}
	date, err := h.dateOrLast(study.Date)
	if err != nil {
		return nil, err
	}
	f := families[study.Model]
	all := h.surface(date, study)
	if all.count() <= len(f.parameters) {
		return nil, notice.Errorf("%v has %d options with a volatility within {min-days}, {max-days} and {min-delta}, too few for %d parameters",
			h.day(date), all.count(), len(f.parameters))
	}
	best, err := f.search(ctx, all)
	if err != nil {
		return nil, err
	}
	return h.fitResult(study, date, all, best), nil
}

// surface is the options to fit, by expiry, nearest first.
type surface []FittedSmile

func (h *History) surface(date int, study FitStudy) (all surface) {
	for _, s := range h.Smiles(date) {
		if s.days < study.MinDays || s.days > study.MaxDays {
			continue
		}
		chosen := FittedSmile{Expiry: s.series.Expiry.String(), Root: s.series.Root, Days: s.days, Forward: s.forward}
		for i, at := range s.strikes {
			if vol, ok := s.Vol(i); ok && math.Abs(s.delta(at.Strike, vol, at.Strike < s.forward)) >= study.MinDelta {
				chosen.Strikes, chosen.Vols = append(chosen.Strikes, at.Strike), append(chosen.Vols, vol)
			}
		}
		if chosen.Strikes != nil {
			all = append(all, chosen)
		}
	}
	return all
}

func (s surface) count() (options int) {
	for _, smile := range s {
		options += len(smile.Strikes)
	}
	return options
}

// thinned keeps evenly spaced expiries and strikes: enough to tell the valleys apart, at a fraction of the cost.
func (s surface) thinned() surface {
	const expiries, strikes = 7, 11
	few := evenly(s, expiries)
	for i := range few {
		few[i].Strikes, few[i].Vols = evenly(few[i].Strikes, strikes), evenly(few[i].Vols, strikes)
	}
	return few
}

// evenly copies at most some items, with the first and the last.
func evenly[T any](items []T, most int) []T {
	picked := make([]T, min(len(items), most))
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/max(len(picked)-1, 1)]
	}
	return picked
}

// nearMoney is the volatility of the first strike that is not below the forward, or of the last.
func (s FittedSmile) nearMoney() float64 {
	at, _ := slices.BinarySearch(s.Strikes, s.Forward)
	return s.Vols[min(at, len(s.Vols)-1)]
}

// minimum is a point of the search, and its sum of squares.
type minimum struct {
	x   []float64
	sum float64
}

// search descends from every start on a thinned surface, and then on the whole one from the best valleys.
func (f family) search(ctx context.Context, all surface) ([]float64, error) {
	const (
		roughly, finely = 1e-3, 1e-6 // shares of the sum of squares
		// A valley that is this much worse on the thinned surface will not be the best on the whole.
		hopeless = 1.5
		// Points nearer than this in every coordinate are in one valley.
		sameValley  = 0.3
		mostValleys = 2
	)
	var starts []minimum
	for _, values := range f.starts(all[0].nearMoney(), all[len(all)-1].nearMoney()) {
		for i, p := range f.parameters {
			values[i] = p.coordinate(values[i])
		}
		starts = append(starts, minimum{x: values})
	}
	fitting, few := stage.Begin(ctx, "fitting"), all.thinned()
	defer fitting.End()
	// A descent takes time in proportion to its options, and one valley is the usual number.
	roughShare := float64(len(starts)*few.count()) / float64(len(starts)*few.count()+all.count())
	rough, err := descend(ctx, f.problem(few, roughly), starts, fitting, roughShare)
	if err != nil {
		return nil, err
	}
	valleys := rough[:1:1]
	for _, m := range rough[1:] {
		known := slices.ContainsFunc(valleys, func(v minimum) bool {
			return slices.EqualFunc(v.x, m.x, func(a, b float64) bool { return math.Abs(a-b) < sameValley })
		})
		if !known && m.sum < hopeless*rough[0].sum && len(valleys) < mostValleys {
			valleys = append(valleys, m)
		}
	}
	fine, err := descend(ctx, f.problem(all, finely), valleys, fitting, 1-roughShare)
	if err != nil {
		return nil, err
	}
	if math.IsInf(fine[0].sum, 1) {
		return nil, errors.New("the model cannot price options of such volatilities and lives")
	}
	return f.values(fine[0].x), nil
}

// descend returns the minimum below each start, lowest first. It takes a share of a stage.
func descend(ctx context.Context, p leastsq.Problem, starts []minimum, fitting *stage.Stage, share float64) ([]minimum, error) {
	const usualSteps = 8
	found := make([]minimum, len(starts))
	err := parallel.Do(ctx, runtime.GOMAXPROCS(0), int64(len(starts)), func() parallel.Task {
		return parallel.Task{Work: func(ctx context.Context, i int64) (err error) {
			stepped, ended := fitting.Search(share/float64(len(starts)), usualSteps, p.MaxSteps)
			defer ended()
			own := p
			own.Stepped = stepped
			found[i].x, found[i].sum, err = own.Minimize(ctx, starts[i].x)
			return err
		}}
	})
	slices.SortStableFunc(found, func(a, b minimum) int { return cmp.Compare(a.sum, b.sum) })
	return found, err
}

func (f family) values(x []float64) []float64 {
	values := make([]float64, len(x))
	for i, p := range f.parameters {
		values[i] = p.value(x[i])
	}
	return values
}

func (f family) problem(s surface, tolerance float64) leastsq.Problem {
	const maxSteps = 60
	p := leastsq.Problem{Count: s.count(), Tolerance: tolerance, MaxSteps: maxSteps}
	for _, parameter := range f.parameters {
		p.Low, p.High = append(p.Low, parameter.coordinate(parameter.low)), append(p.High, parameter.coordinate(parameter.high))
	}
	p.Residuals = func(dst, x []float64) bool {
		if !f.vols(dst, s, f.values(x)) {
			return false
		}
		for _, smile := range s {
			for i, vol := range smile.Vols {
				dst[i] -= vol
			}
			dst = dst[len(smile.Vols):]
		}
		return true
	}
	return p
}

// leastPrice is the share of its strike below which a model's price is lost in the error of its quadrature.
const leastPrice = 1e-12

// vols sets the model's volatility for each option of a surface. A day is a step, and each option is
// priced as one struck at 1, so that an expiry's puts take one call of the market's, and its calls another.
func (f family) vols(dst []float64, s surface, values []float64) bool {
	const day = 1.0 / daysInYear
	m, startVol := f.market(1, values)
	process, err := m.Open(market.Clock{Steps: s[len(s)-1].Days, StepYears: day})
	if err != nil {
		return false
	}
	for _, smile := range s {
		n := len(smile.Strikes)
		spots, sigmas := make([]float64, n), make([]float64, n)
		for i, strike := range smile.Strikes {
			spots[i] = smile.Forward / strike
			sigmas[i] = spots[i] * startVol * math.Sqrt(day)
		}
		puts, _ := slices.BinarySearch(smile.Strikes, smile.Forward)
		process.Prices(dst[:puts], option.Option{Payoff: option.Put, Strike: 1, Steps: smile.Days}, spots[:puts], sigmas[:puts])
		process.Prices(dst[puts:n], option.Option{Payoff: option.Call, Strike: 1, Steps: smile.Days}, spots[puts:], sigmas[puts:])
		for i, spot := range spots {
			total, ok := black.TotalVol(spot, 1, max(dst[i], leastPrice))
			if !ok {
				return false
			}
			dst[i] = total / math.Sqrt(float64(smile.Days)*day)
		}
		dst = dst[n:]
	}
	return true
}
