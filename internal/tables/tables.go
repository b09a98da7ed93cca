// Package tables holds the exact hedges and prices as curves that are quick to
// evaluate. All are for σ = 1 and functions of moneyness. A curve is built when
// first asked for and does not depend on what was built before it. Everything
// here is safe for concurrent use.
package tables

import (
	"runtime"
	"sync"
	"sync/atomic"
	"weak"

	"github.com/hedgelab/hedgelab/internal/kernel"
	"github.com/hedgelab/hedgelab/internal/tsum"
	"github.com/hedgelab/hedgelab/option"
)

// Half of what is promised, to leave room for the error between test points.
const (
	hedgeTolerance = 5e-8
	priceTolerance = 5e-11
)

// Family is the curves of one ν. Its methods take 1 ≤ stepsLeft ≤ option.MaxSteps.
type Family struct {
	step                                         *tsum.Step
	hedge, digitalHedge, timeValue, digitalPrice shelf
}

// Hedge is the optimal hedge of a call, less ½, within 1e-7. It is odd.
func (f *Family) Hedge(stepsLeft int) *kernel.Curve {
	return f.curve(&f.hedge, stepsLeft, kernel.Odd, hedgeTolerance, func(s *tsum.Sum, x float64) float64 {
		tail, _ := s.Tilted.Quick(tsum.Tail, x)
		return 0.5 - tail
	})
}

// DigitalHedge is the optimal hedge of a digital call, within 1e-7. It is even.
func (f *Family) DigitalHedge(stepsLeft int) *kernel.Curve {
	return f.curve(&f.digitalHedge, stepsLeft, kernel.Even, hedgeTolerance, func(s *tsum.Sum, x float64) float64 {
		density, _ := s.Tilted.Quick(tsum.Density, x)
		return density
	})
}

// TimeValue is the price of a call or put less its payoff at the spot, within
// 1e-10. It is even.
func (f *Family) TimeValue(stepsLeft int) *kernel.Curve {
	return f.curve(&f.timeValue, stepsLeft, kernel.Even, priceTolerance, (*tsum.Sum).QuickTimeValue)
}

// DigitalPrice is the price of a digital call, less ½, within 1e-10. It is odd.
func (f *Family) DigitalPrice(stepsLeft int) *kernel.Curve {
	return f.curve(&f.digitalPrice, stepsLeft, kernel.Odd, priceTolerance, func(s *tsum.Sum, x float64) float64 {
		tail, _ := s.Plain.Quick(tsum.Tail, x)
		return 0.5 - tail
	})
}

type formula func(s *tsum.Sum, x float64) float64

func (f *Family) curve(s *shelf, steps int, parity kernel.Parity, tolerance float64, value formula) *kernel.Curve {
	slot := s.slot(steps)
	if curve := slot.curve.Load(); curve != nil {
		return curve
	}
	slot.build.Do(func() {
		source := &source{step: f.step, steps: steps, value: value}
		sum := source.sum()
		slot.curve.Store(kernel.NewCurve(source.at, parity, sum.Width(), tolerance))
		runtime.KeepAlive(sum)
		cache.curves.Add(1)
	})
	return slot.curve.Load()
}

// source feeds one curve, which keeps it in order to grow outwards later. The
// law is many times larger than the curve, so it is held weakly.
type source struct {
	step  *tsum.Step
	steps int
	value formula
	mu    sync.Mutex
	held  weak.Pointer[tsum.Sum]
}

func (s *source) sum() *tsum.Sum {
	sum := s.held.Value()
	if sum == nil {
		sum = s.step.Sum(s.steps)
		s.held = weak.Make(sum)
	}
	return sum
}

func (s *source) at(x float64) float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.value(s.sum(), x)
}

const rowLength = 128

type slot struct {
	curve atomic.Pointer[kernel.Curve]
	build sync.Once
}

// A shelf has a slot per number of steps, in rows that are made on demand.
type shelf [option.MaxSteps/rowLength + 1]atomic.Pointer[[rowLength]slot]

func (s *shelf) slot(steps int) *slot {
	row := &s[steps/rowLength]
	if row.Load() == nil {
		row.CompareAndSwap(nil, new([rowLength]slot))
	}
	return &row.Load()[steps%rowLength]
}
