package study

import (
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/strategy"
)

func parseStrategy(text string) (strategy.Named, error) {
	h, err := parseHedge(text, strategies)
	if err != nil || h.kind.solve != nil || h.atImplied {
		return strategy.Named{}, err
	}
	return strategy.Named{Name: h.text, Strategy: h.build(h.given, defaults{func() float64 { return 4.5 }, func() float64 { return 1 }})}, nil
}

func TestStrategyText(t *testing.T) {
	for text, want := range map[string]strategy.Strategy{
		"student-t":                  strategy.StudentT{Nu: 4.5},
		"student-t:nu=5":             strategy.StudentT{Nu: 5},
		"black-scholes: vol = 0.3":   strategy.BlackScholes{Vol: 0.3},
		"Gaussian:VOL=25%":           strategy.AtVol{Vol: 0.25, Strategy: strategy.Gaussian{}},
		"whalley-wilmott":            strategy.WhalleyWilmott{Aversion: 1},
		"whalley-wilmott:aversion=7": strategy.WhalleyWilmott{Aversion: 7},
		"leland:every=2,band=0.1":    strategy.Every{Steps: 2, Strategy: strategy.Band{Width: 0.1, Strategy: strategy.Leland{}}},
	} {
		if got, err := parseStrategy(text); err != nil || got.Strategy != want || got.Name != text {
			t.Errorf("%s: got %+v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"delta": "whalley-wilmott", "gaussian:nu=3": "takes every, band, vol", "student-t:nu": "nu=VALUE", "student-t:nu=3,nu=4": "once",
		"student-t:nu=0": "infinite", "leland:vol=0": "above 0", "gaussian:every=1.5": "whole", "gaussian:band=NaN": "finite", "gaussian:": "unknown option",
	} {
		if _, err := parseStrategy(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzStrategyText(f *testing.F) {
	for _, seed := range []string{"student-t:nu=2.1,band=0.05", "whalley-wilmott:aversion=1e-9,vol=3", "gaussian:every=9223372036854775807", "leland:vol=1e-320"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		named, err := parseStrategy(text)
		if err != nil || named.Validate() != nil {
			return
		}
		holding := []float64{0, 0}
		named.Strategy.Hedge(holding, &strategy.View{
			Terms: strategy.Terms{Strike: 100, Discount: 1, StepsLeft: 1, StepYears: 0.01, Cost: 0.01},
			Spot:  []float64{100, 103}, Sigma: []float64{1, 1}, Holding: []float64{0, 1},
		})
		for _, h := range holding {
			if !(h >= -1e-7 && h <= 1+1e-7) {
				t.Fatalf("a call is hedged with %v", holding)
			}
		}
	})
}
