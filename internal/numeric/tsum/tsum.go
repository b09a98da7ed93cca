// Package tsum gives the law of a sum of independent Student-t steps of variance
// 1, for any real ν > 2 and for the Gaussian limit.
//
// With p_ν one step's characteristic function, two laws are needed. The plain
// law, with transform p_ν^n, gives prices. The tilted law, with transform
// p_ν^(n−1) · p_(ν−2), gives the minimal-variance hedges.
package tsum

import (
	"math"
	"sync"
)

const (
	// From this ν on, no float64 result differs from the Gaussian's by 1e-12 of itself.
	gaussianFrom = 1e18
	// From this distance on, a law is its leading power to full precision.
	asymptoteFrom = 1e10
	// A value whose noise is below this fraction of it is not refined.
	relativeAccuracy = 1e-10
)

// Order counts how often a density has been integrated from +∞ down to x.
type Order int

// The orders that a [Law] offers.
const (
	Density Order = iota
	Tail          // P(S > x)
	firstMoment
	secondMoment // half of E[max(S − x, 0)²]
)

// perOrder turns a probability into a density over the given length, if that is the order.
func perOrder(order Order, probability, length float64) float64 {
	if order == Density {
		return probability / length
	}
	return probability
}

// Step is the law of one step. It is safe for concurrent use.
type Step struct {
	nu, a float64 // a is the t scale, √(ν−2)
	char  charFn
	ray   func() rayNodes
	far   contours
}

// NewStep takes ν > 2; +Inf is the Gaussian. The costly set-up waits until it is needed.
func NewStep(nu float64) *Step {
	if nu >= gaussianFrom {
		return &Step{nu: math.Inf(1)}
	}
	s := &Step{nu: nu, a: math.Sqrt(nu - 2), char: newCharFn(nu / 2)}
	s.ray = sync.OnceValue(func() rayNodes { return newRayNodes(s) })
	return s
}

func (s *Step) isGaussian() bool { return math.IsInf(s.nu, 1) }

// width is about the standard deviation that is left without the jumps too rare
// to occur in so many steps. Near ν = 2 that is a small part of the whole.
func (s *Step) width(steps int) float64 {
	n := float64(steps)
	return math.Sqrt(-n * math.Expm1(-(s.nu-2)*(1+math.Log(n)/2)))
}

// Sum is the sum of some steps. It remembers what it has computed, so it is not
// safe for concurrent use; results do not depend on the order of the calls.
type Sum struct {
	Plain, Tilted Law
}

// Sum returns the sum of steps ≥ 1 steps.
func (s *Step) Sum(steps int) *Sum {
	plain := Law{step: s, steps: steps, width: s.width(steps)}
	tilted := plain
	tilted.tilted = true
	return &Sum{plain, tilted}
}

// Width is the scale of the core of both laws.
func (s *Sum) Width() float64 { return s.Plain.width }

// QuickTimeValue is [Sum.TimeValue] with a small absolute error only.
func (s *Sum) QuickTimeValue(x float64) float64 {
	if x >= asymptoteFrom {
		return s.Plain.refined(firstMoment, x)
	}
	tilted, _ := s.Tilted.Quick(Density, x)
	tail, _ := s.Plain.Quick(Tail, x)
	return max(0, float64(s.Plain.steps)*tilted-x*tail)
}

// TimeValue returns E[max(S − x, 0)] for x ≥ 0.
func (s *Sum) TimeValue(x float64) float64 {
	if s.momentsCancel(x) {
		return s.Plain.refined(firstMoment, x)
	}
	return float64(s.Plain.steps)*s.Tilted.At(Density, x) - x*s.Plain.At(Tail, x)
}

// SecondMoment returns E[max(S − x, 0)²] for x ≥ 0.
func (s *Sum) SecondMoment(x float64) float64 {
	if s.momentsCancel(x) {
		return 2 * s.Plain.refined(secondMoment, x)
	}
	return float64(s.Plain.steps)*s.Tilted.At(Tail, x) - x*s.TimeValue(x)
}

// momentsCancel reports whether the moments beyond x are small differences of
// the two laws, as they are where the tail falls steeply.
func (s *Sum) momentsCancel(x float64) bool {
	return x >= asymptoteFrom || s.Plain.step.nu > 2.5 && x > 3*s.Width()
}

// Law is a symmetric law on the real line. Its methods take x ≥ 0, +Inf included.
type Law struct {
	step   *Step
	steps  int
	tilted bool
	width  float64
	method interface {
		at(order Order, x float64) (value, noise float64)
	}
}

// Quick returns the density or tail at x, and a bound on its absolute error.
func (l *Law) Quick(order Order, x float64) (value, noise float64) {
	if x >= asymptoteFrom || l.step.isGaussian() {
		return l.refined(order, x), 0
	}
	if l.method == nil {
		if hasClosedForm(l.step.nu, l.steps) {
			l.method = newClosedLaw(l)
		} else {
			l.method = newRayLaw(l)
		}
	}
	value, noise = l.method.at(order, x)
	return max(0, value), noise
}

// At returns the density or tail at x with a small relative error.
func (l *Law) At(order Order, x float64) float64 {
	if order == Tail && x == 0 {
		return 0.5
	}
	value, noise := l.Quick(order, x)
	if noise > relativeAccuracy*value && x > 2*l.width {
		return l.refined(order, x)
	}
	return value
}

// refined serves any order, but only outside the core.
func (l *Law) refined(order Order, x float64) float64 {
	switch {
	case l.step.isGaussian():
		return Normal(order, x, l.width)
	case x >= asymptoteFrom:
		return l.asymptote(order, x)
	}
	return max(0, l.alongContour(order, x))
}

// asymptote counts the paths on which a single step makes the whole distance.
func (l *Law) asymptote(order Order, x float64) float64 {
	index, count := l.step.nu, float64(l.steps)
	if l.tilted {
		index, count = index-2, 1
	}
	for k := range order {
		count /= index - float64(k)
	}
	logAmplitude := lgamma((index+1)/2) - lgamma(index/2) + index*math.Log(l.step.a)
	return math.Exp(logAmplitude + math.Log(count/math.SqrtPi) - (index-float64(order-1))*math.Log(x))
}

func (l *Law) logTransform(p logPair) complex128 {
	if l.tilted {
		return scale(float64(l.steps-1), p.own) + p.lower
	}
	return scale(float64(l.steps), p.own)
}
