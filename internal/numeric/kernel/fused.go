package kernel

import "math"

// A Lookup is [Curve.Eval] with its arguments. Without a curve it is Offset everywhere.
type Lookup struct {
	Curve                      *Curve
	Shift, Scale, Gain, Offset float64
}

// Eval fills dst.
func (l *Lookup) Eval(dst, x []float64) {
	if l.Curve == nil {
		Fill(dst, l.Offset)
		return
	}
	l.Curve.Eval(dst, x, l.Shift, l.Scale, l.Gain, l.Offset)
}

// MaxFusedSteps is the most steps in [FusedSteps].
const MaxFusedSteps = 8

// FusedSteps is some consecutive steps of hedges that are all look-ups of the price.
type FusedSteps struct {
	hedges [][]Lookup
	opens  bool
	// The assembly takes the lanes whose prices all lie within reach of shift.
	steps []fusedStep
	shift float64
	reach float32
}

// The assembly relies on the layout of fusedStep, Account and tileScratch.
type fusedStep struct {
	table        *singleTable
	gain, offset float64
	stretch      float32
	signMask     uint32
}

// An Account is the cash and holding of one hedge.
type Account struct {
	Cost, Holding []float64 // nil if it never holds anything
	Gap           []float64 // not used for the first account
	Turnover      float64
	traded        *[MaxFusedSteps]partials // on its own, as a tileScratch is
}

// FusedScratch is the working memory of [FusedSteps.Take].
type FusedScratch struct {
	tile        *tileScratch
	best, other []float64
}

// A tileScratch is the assembly's. It is allocated on its own, since Go puts a header ahead
// of a large object with pointers, and vectors that straddle cache lines take twice as long.
type tileScratch [MaxFusedSteps][7 * widestTile / 2]float64

const widestTile = 64

// NewFusedSteps takes a look-up per step for each account that trades. The first must. One
// that opens the accounts takes their lanes for zero, whatever they hold.
func NewFusedSteps(hedges [][]Lookup, opens bool) *FusedSteps {
	s := &FusedSteps{hedges: hedges, opens: opens, shift: math.NaN(), reach: math.MaxFloat32}
	for _, hedge := range hedges {
		for _, l := range hedge {
			s.steps = append(s.steps, s.prepare(l))
		}
	}
	return s
}

func (s *FusedSteps) prepare(l Lookup) fusedStep {
	step := fusedStep{gain: l.Gain, offset: l.Offset}
	if l.Curve == nil {
		step.gain = math.Copysign(0, l.Offset) // the assembly adds 0·gain
		return step
	}
	if math.IsNaN(s.shift) {
		s.shift = l.Shift
	}
	step.table, step.stretch, step.signMask = l.Curve.single, l.Curve.singleStretch(l.Scale), uint32(l.Curve.signMask>>32)
	if step.stretch > 0 && l.Shift == s.shift {
		s.reach = min(s.reach, (singleCurveEnd-2*curveOrigin)/step.stretch)
	} else {
		s.reach = 0
	}
	return step
}

// Take walks the prices from the first date to the last. At each step, each account
// looks up its holding, books it as [Trade] does without a fee, and adds to Gap the square
// of its distance from the first account's. The assembly does it all in one pass.
func (s *FusedSteps) Take(prices [][]float64, accounts []Account, scratch *FusedScratch) {
	steps, n, done := len(s.hedges[0]), len(prices[0]), 0
	prices = prices[:steps+1]
	s.check(prices, accounts)
	for i := range accounts {
		if accounts[i].traded == nil {
			accounts[i].traded = new([MaxFusedSteps]partials)
		}
		clear(accounts[i].traded[:steps])
	}
	if scratch.tile == nil {
		scratch.tile = new(tileScratch)
	}
	if tiles := n &^ (widestTile - 1); active != plainGo && tiles > 0 {
		done = fusedVector(tiles, prices, s.steps, accounts, s.shift, s.reach, s.opens, scratch.tile)
	}
	if s.opens && done < n {
		clearAccounts(accounts, done, n)
	}
	for step := 0; step < steps && done < n; step++ {
		s.takeStep(step, done, prices[step][done:n], prices[step+1][done:n], accounts, scratch)
	}
	for i := range accounts {
		for step := 0; step < steps && accounts[i].Holding != nil; step++ {
			accounts[i].Turnover += accounts[i].traded[step].total()
		}
	}
}

func clearAccounts(accounts []Account, from, to int) {
	for i := range accounts {
		if r := &accounts[i]; r.Holding != nil {
			clear(r.Cost[from:to])
			clear(r.Holding[from:to])
		}
		if i > 0 {
			clear(accounts[i].Gap[from:to])
		}
	}
}

// check keeps the assembly within its slices.
func (s *FusedSteps) check(prices [][]float64, accounts []Account) {
	n, shortest, trading := len(prices[0]), len(prices[0]), 0
	for _, row := range prices {
		shortest = min(shortest, len(row))
	}
	for i := range accounts {
		if r := &accounts[i]; r.Holding != nil {
			shortest, trading = min(shortest, len(r.Cost), len(r.Holding)), trading+1
		}
		if i > 0 {
			shortest = min(shortest, len(accounts[i].Gap))
		}
	}
	if shortest < n || accounts[0].Holding == nil || trading*(len(prices)-1) != len(s.steps) {
		panic("kernel: the accounts do not match the steps")
	}
}

// takeStep is the twin of fusedVector, on the lanes from one on. It also serves far prices.
func (s *FusedSteps) takeStep(step, from int, price, next []float64, accounts []Account, scratch *FusedScratch) {
	n, hedges := len(price), s.hedges
	if cap(scratch.best) < n {
		scratch.best, scratch.other = make([]float64, from+n), make([]float64, from+n)
	}
	for i := range accounts {
		r, held := &accounts[i], scratch.other[:n]
		if i == 0 {
			held = scratch.best[:n]
		}
		if r.Holding == nil {
			clear(held)
		} else {
			hedges[0][step].Eval(held, price)
			tradeFree(r.Cost[from:from+n], held, r.Holding[from:], price, next, &r.traded[step])
			copy(r.Holding[from:], held)
			hedges = hedges[1:]
		}
		if i > 0 {
			AddSquaredGap(r.Gap[from:from+n], held, scratch.best)
		}
	}
}
