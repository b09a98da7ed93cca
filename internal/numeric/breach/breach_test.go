package breach_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/internal/numeric/breach"
)

// series puts the breaches first.
func series(windows, breaches int) []bool {
	return append(slices.Repeat([]bool{true}, breaches), make([]bool, windows-breaches)...)
}

func wantDigits(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 5e-5*want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func TestKupiec(t *testing.T) {
	for _, c := range []struct {
		windows, breaches         int
		level, expected, ratio, p float64
	}{
		{1043, 57, 0.95, 52.15, 0.46147, 0.49694}, // these two from MathWorks' documentation
		{1043, 17, 0.99, 10.43, 3.5118, 0.060933},
		{250, 3, 0.95, 12.5, 10.812, 0.0010083},
		{250, 3, 0.99, 2.5, 0.09494, 0.75799},
	} {
		r := breach.Test(series(c.windows, c.breaches), c.level)
		if r.Windows != c.windows || r.Breaches != c.breaches {
			t.Errorf("%+v counted as %+v", c, r)
		}
		wantDigits(t, "expected", r.Expected, c.expected)
		wantDigits(t, "ratio", r.KupiecRatio, c.ratio)
		wantDigits(t, "p", r.KupiecP, c.p)
	}
}

func TestChristoffersen(t *testing.T) {
	// Transitions 00, 01, 10, 11 = 932, 53, 53, 4.
	r := breach.Test(slices.Concat(make([]bool, 933),
		slices.Repeat([]bool{true, false}, 49), slices.Repeat([]bool{true, true, false}, 4)), 0.95)
	wantDigits(t, "ratio", r.ChristoffersenRatio, 0.25866)
	wantDigits(t, "p", r.ChristoffersenP, 0.61104)
}

func TestZones(t *testing.T) {
	// At 100,000 windows the binomial CDF passes 0.95 at 1052 breaches and 0.9999 at 1119.
	for _, c := range []struct {
		windows, breaches int
		zone              string
	}{
		{250, 0, "green"}, {250, 4, "green"}, {250, 5, "yellow"}, {250, 9, "yellow"}, {250, 10, "red"}, {250, 250, "red"},
		{100_000, 1051, "green"}, {100_000, 1052, "yellow"}, {100_000, 1118, "yellow"}, {100_000, 1119, "red"},
		{1, 0, "green"},
	} {
		if got := breach.Test(series(c.windows, c.breaches), 0.99).Zone; got != c.zone {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestNoBreachesAndNothingButBreaches(t *testing.T) {
	for _, windows := range []int{0, 1, 2, 100_000} {
		for breaches, probability := range map[int]float64{0: 0.99, windows: 0.01} {
			r := breach.Test(series(windows, breaches), 0.99)
			wantDigits(t, "Kupiec ratio", r.KupiecRatio, -2*float64(windows)*math.Log(probability))
			if !(r.KupiecP >= 0 && r.KupiecP <= 1) || r.ChristoffersenRatio != 0 || r.ChristoffersenP != 1 {
				t.Errorf("%d breaches in %d windows: %+v", breaches, windows, r)
			}
		}
	}
}
