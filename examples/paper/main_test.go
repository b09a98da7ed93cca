package main

import (
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSixFiguresAndThreeNumbers(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	var out strings.Builder
	if err := run(t.Context(), &out, folder); err != nil {
		t.Fatal(err)
	}
	if pictures, _ := filepath.Glob(filepath.Join(folder, "*.png")); len(pictures) != 6 {
		t.Errorf("wrote %v, want six pictures", pictures)
	}
	// The VaR is 0.980 with a standard error of 0.003.
	for _, want := range []string{`0\.96 +0\.960703\n`, `0\.98 +0\.9[78]\d\d `, `0\.24062 +0\.240620\n`} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("output lacks %s:\n%s", want, &out)
		}
	}
}

func TestDensityOfEvenlySpreadCosts(t *testing.T) {
	e := &experiment{costs: []float64{-7, 0.1, 0.6, 1.1, 1.6}}
	for _, p := range e.density(0, 2, 0.5).Points {
		if math.Abs(p.Y-0.4) > 1e-15 {
			t.Errorf("density at %v is %v, want a fifth of the costs over half a unit", p.X, p.Y)
		}
	}
}
