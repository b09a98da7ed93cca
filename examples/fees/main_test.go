package main

import (
	"cmp"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// These are the conclusions that docs/compare.md draws.
func TestConclusions(t *testing.T) {
	points, err := sweep(t.Context(), 5000)
	if err != nil {
		t.Fatal(err)
	}
	best := slices.MinFunc(points, func(a, b point) int {
		return cmp.Compare(a.strategies[0].Tail[0].ExpectedShortfall.Value, b.strategies[0].Tail[0].ExpectedShortfall.Value)
	})
	if best.steps != 126 && best.steps != 252 {
		t.Errorf("the delta hedge has its least ES at %d steps, want 126 or 252", best.steps)
	}
	daily, band := points[2].strategies[0], points[len(points)-1].strategies[2]
	if *band.Variance.High >= *daily.Variance.Low || band.MeanFees >= daily.MeanFees {
		t.Errorf("the band has variance %v and fees %v, and the daily delta %v and %v: want both lower",
			band.Variance.Value, band.MeanFees, daily.Variance.Value, daily.MeanFees)
	}
}

func TestPicture(t *testing.T) {
	folder := t.TempDir()
	if err := run(t.Context(), io.Discard, folder, 100); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(filepath.Join(folder, "fees.png"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := png.Decode(file); err != nil {
		t.Error(err)
	}
}
