package portfolio

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"time"
)

// weekdays returns the last count weekdays up to Friday 2024-06-28.
func weekdays(count int) (dates []time.Time) {
	for date := time.Date(2024, 6, 28, 0, 0, 0, 0, time.UTC); len(dates) < count; date = date.AddDate(0, 0, -1) {
		if date.Weekday() != time.Saturday && date.Weekday() != time.Sunday {
			dates = append(dates, date)
		}
	}
	slices.Reverse(dates)
	return dates
}

// madeUp returns correlated series U0, U1, … that end at 100, and VOL, which ends at 20.
func madeUp(count, rows int) []Series {
	r, dates := rand.New(rand.NewPCG(1, 1)), weekdays(rows)
	all := make([]Series, count+1)
	for i := range all {
		all[i] = Series{Name: fmt.Sprint("U", i), Dates: dates, Prices: make([]float64, rows)}
		all[i].Prices[rows-1] = 100
	}
	vol := &all[count]
	vol.Name, vol.Prices[rows-1] = "VOL", 20
	for row := rows - 2; row >= 0; row-- {
		size, common := vol.Prices[row+1]/2000, r.NormFloat64()
		for _, s := range all[:count] {
			s.Prices[row] = s.Prices[row+1] * math.Exp(size*(common+r.NormFloat64()))
		}
		vol.Prices[row] = 20 * math.Pow(vol.Prices[row+1]/20, 0.97) * math.Exp(0.05*(r.NormFloat64()-common))
	}
	return all
}

// randomOptions are spread evenly over some of madeUp's underlyings, and over ten desks.
func randomOptions(count, underlyings int, american bool) (positions []Position) {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range count {
		positions = append(positions, Position{
			Underlying: fmt.Sprint("U", i%underlyings), Instrument: []Instrument{Call, Put}[r.IntN(2)], American: american,
			Quantity: math.Round(40 * r.NormFloat64()), Multiplier: 100, Strike: 80 + 40*r.Float64(), Days: new(float64(1 + r.IntN(730))),
			Vol: 0.1 + 0.4*r.Float64(), Dividend: 0.02, Labels: map[string]string{"Desk": fmt.Sprint("desk ", r.IntN(10))},
		})
	}
	return positions
}

// mixed uses every part of a study.
func mixed() Study {
	return Study{
		Positions: slices.Concat(randomOptions(24, 2, false), randomOptions(2, 2, true), []Position{{Underlying: "U2", Quantity: 900}}),
		Series:    madeUp(4, 700), Implied: map[string]string{"U0": "VOL"}, Rate: 0.03, Window: 300, Paths: 20_000,
		By: "desk", HedgeWith: []string{"U3"}, Stress: []Stress{{Name: "fall", All: -0.1, Vol: 0.5}},
	}
}

// shares is a quick study of 10 of each name.
func shares(series []Series, names ...string) Study {
	s := Study{Series: series, Methods: []string{"historical"}}
	for _, name := range names {
		s.Positions = append(s.Positions, Position{Underlying: name, Quantity: 10})
	}
	return s
}

func mustRun(tb testing.TB, s Study) *Result {
	tb.Helper()
	result, err := Run(tb.Context(), s)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func encoded(t *testing.T, s Study) string {
	t.Helper()
	text, err := json.Marshal(mustRun(t, s))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func mustFail(t *testing.T, s Study, pattern string) {
	t.Helper()
	if _, err := Run(t.Context(), s); err == nil || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		t.Errorf("got the error %v, want %s", err, pattern)
	}
}

func warns(r *Result, pattern string) bool {
	return slices.ContainsFunc(r.Warnings, regexp.MustCompile(pattern).MatchString)
}
