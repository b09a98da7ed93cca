//go:build heavy

// The tag spares other runs the linking of a measuring program, and its study.

package main

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Under a right model the count of breaches is binomial, so the yellow zone's share is known.
func TestRightForecastsLeaveTheGreenZoneAsOftenAsTheyShould(t *testing.T) {
	const runs, notGreen = 1000, 3
	want := 1 - distuv.Binomial{N: 250, P: 0.01}.CDF(4)
	for _, m := range models(0.99)[:2] {
		shares, err := m.rejected(250, 0.99, runs)
		if err != nil || math.Abs(shares[notGreen]-want) > 4*math.Sqrt(want*(1-want)/runs) {
			t.Errorf("%s: got %v, %v, want %v", m.name, shares, err, want)
		}
	}
}

func TestTheFormulasMatchASample(t *testing.T) {
	losses, sigmas := garch(rand.New(rand.NewPCG(3, 0)), 400_000)
	floats.Div(losses, sigmas)
	valueAtRisk, shortfall := sampleRisk(losses, 0.975)
	// The standard errors are about 0.007 and 0.015.
	if q, tail := studentRisk(0.975); math.Abs(q-valueAtRisk) > 0.028 || math.Abs(tail-shortfall) > 0.06 {
		t.Errorf("got %v and %v, sampled %v and %v", q, tail, valueAtRisk, shortfall)
	}
}
