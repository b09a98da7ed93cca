package solver

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// asian is the contract of an Asian option. Its gap is the expected mean less the strike.
type asian struct {
	running
	weight []float64 // of the price at each date in the expected mean
	smooth []float64 // the deviation of the gap from each date to expiry
}

func newAsian(r running) *asian {
	a := &asian{running: r, weight: make([]float64, r.Steps+1), smooth: make([]float64, r.Steps+1)}
	for step := r.Steps - 1; step >= 0; step-- {
		a.weight[step] = r.kept(1) * (a.weight[step+1] + r.discount(r.Steps-step-1)/float64(r.Steps))
		a.smooth[step] = math.Hypot(a.smooth[step+1], a.weight[step]*r.between(step, step+1))
	}
	return a
}

func (a *asian) start() state {
	spot := a.Model.Spot
	return state{(a.weight[0]*spot - a.Strike*a.discount(a.Steps)) / a.Problem.unit(spot), spot}
}

func (a *asian) mainAxis(step int, spacing float64) *axis {
	reach := max(a.weight[step]*a.gapReach(), 10*a.smooth[step])
	// A gap as large as the price's whole weight can never close.
	high := reach
	if a.Model.Relative {
		high = min(reach, 1.5*a.weight[step])
	}
	return layout{features: []feature{{0, a.smooth[step]}}, low: -reach, high: high, spacing: spacing, most: mostNodes}.axis(4)
}

func (a *asian) cuts(dst []float64, step int, at state) []float64 {
	return append(dst, -at.main*a.unit(at)/a.weight[step])
}

func (a *asian) advance(step int, at state, gain, price float64) transition {
	gap := at.main*a.unit(at) + a.weight[step]*gain
	t := transition{state: state{gap / a.Problem.unit(price), price}}
	if step+1 == a.Steps {
		t.cash = a.written * max(a.sign*gap, 0)
	}
	return t
}

func (a *asian) observe(seen *observed, now *Present) {
	discount := a.discount(a.Steps)
	seen.main = seen.spare[0]
	kernel.Affine(seen.main, now.Mean, discount*float64(now.Step)/float64(a.Steps), -discount*a.Strike)
	kernel.AddScaled(seen.main, seen.main, now.Spot, a.weight[now.Step])
	a.overUnit(seen, now)
}
