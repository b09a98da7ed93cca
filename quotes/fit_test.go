package quotes

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/engine/black"
	"github.com/hedgelab/hedgelab/internal/engine/synthetic"
	"github.com/hedgelab/hedgelab/market"
)

// mertonSeries prices by Merton's own sum over the number of jumps, apart from the market's code.
type mertonSeries market.Merton

func (mertonSeries) Step(*rand.Rand, float64) float64 { return 1 }

func (m mertonSeries) TimeValues(dst, strikes []float64, forward, years float64) {
	growth, expected := m.JumpMean+m.JumpVol*m.JumpVol/2, m.JumpRate*years
	for n, chance := 0.0, math.Exp(-expected); n < 40; n, chance = n+1, chance*expected/(n+1) {
		given := forward * math.Exp(n*growth-expected*math.Expm1(growth))
		for i, strike := range strikes {
			dst[i] += chance * black.Price(strike < forward, given, strike, math.Sqrt(m.Vol*m.Vol*years+n*m.JumpVol*m.JumpVol))
		}
	}
}

func hestonModel(t testing.TB, m market.Heston) synthetic.Model {
	t.Helper()
	model, err := synthetic.NewHeston(m)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestFitsRecoverTheParametersOfMadeUpSmiles(t *testing.T) {
	for _, c := range property.First(2, []struct {
		model  Model
		prices synthetic.Model
		want   []float64
	}{
		{Merton, mertonSeries{Vol: 0.15, JumpRate: 0.6, JumpMean: -0.15, JumpVol: 0.1}, []float64{0.15, 0.6, -0.15, 0.1}},
		{Heston, hestonModel(t, market.Heston{StartVol: 0.12, Vol: 0.22, Reversion: 1.5, VolOfVol: 0.8, Correlation: -0.75}), []float64{0.12, 0.22, 1.5, 0.8, -0.75}},
		{Merton, mertonSeries{Vol: 0.5, JumpRate: 5, JumpMean: 0.1, JumpVol: 0.15}, []float64{0.5, 5, 0.1, 0.15}},
		{Heston, hestonModel(t, market.Heston{StartVol: 0.9, Vol: 0.6, Reversion: 12, VolOfVol: 3, Correlation: 0.4}), []float64{0.9, 0.6, 12, 3, 0.4}},
	}) {
		h := madeUp(t, synthetic.Chain{Model: c.prices, Dates: 1, Rate: 0.04, ExpiryDays: 70, Strikes: 17, StrikeStep: 0.04})
		fit, err := h.Fit(t.Context(), NewFitStudy(c.model))
		if err != nil {
			t.Fatal(err)
		}
		for i, name := range fit.Names() {
			if got := fit.Parameters[name].Value; math.Abs(got/c.want[i]-1) > 1e-4 {
				t.Errorf("%s: %s is %v, want %v", c.model, name, got, c.want[i])
			}
		}
		if fit.Error > 1e-5 || len(fit.Warnings) > 0 {
			t.Errorf("%s: error %v, warnings %q", c.model, fit.Error, fit.Warnings)
		}
	}
}

func TestAFitRefusesWhatItCannotDo(t *testing.T) {
	h := madeUp(t, synthetic.Chain{Dates: 3})
	for want, change := range map[string]func(*FitStudy){
		"unknown model":  func(s *FitStudy) { s.Model = "sabr" },
		"too few":        func(s *FitStudy) { s.MinDays = 400 },
		"min-delta NaN":  func(s *FitStudy) { s.MinDelta = math.NaN() },
		"max-days 3":     func(s *FitStudy) { s.MaxDays = 3 },
		"and 2021-01-04": func(s *FitStudy) { s.Date = h.Date(0).AddDate(0, 0, 1) },
	} {
		study := NewFitStudy(Heston)
		change(&study)
		if _, err := h.Fit(t.Context(), study); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := h.Fit(ctx, NewFitStudy(Heston)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkFit fits Heston's model to about 3,000 quotes of another, so that errors remain.
func BenchmarkFit(b *testing.B) {
	prices := mertonSeries{Vol: 0.12, JumpRate: 0.5, JumpMean: -0.15, JumpVol: 0.12}
	h := madeUp(b, synthetic.Chain{Model: prices, Dates: 1, Expiries: 30, ExpiryDays: 14, Strikes: 125, StrikeStep: 0.003})
	for b.Loop() {
		fit, err := h.Fit(b.Context(), NewFitStudy(Heston))
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(fit.Observations), "quotes")
	}
}
