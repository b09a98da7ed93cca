package portfolio

import (
	"fmt"
	"testing"
)

// Every study has the default methods and backtests, and ten years of history.
func BenchmarkRun(b *testing.B) {
	for _, c := range []struct {
		name                   string
		positions, underlyings int
		american, volMoves     bool
	}{
		{"European", 100, 10, false, false},
		{"European", 1000, 200, false, false},
		{"European", 10_000, 200, false, false},
		{"European", 100_000, 200, false, false},
		{"EuropeanMovingVol", 10_000, 200, false, true},
		{"American", 100, 10, true, false},
		{"American", 1000, 200, true, false},
		{"AmericanMovingVol", 1000, 200, true, true},
	} {
		b.Run(fmt.Sprintf("%s/%d_on_%d", c.name, c.positions, c.underlyings), func(b *testing.B) {
			s := Study{Positions: randomOptions(c.positions, c.underlyings, c.american), Series: madeUp(c.underlyings, 2520), Rate: 0.04, Implied: map[string]string{}}
			for i := 0; c.volMoves && i < c.underlyings; i++ {
				s.Implied[fmt.Sprint("U", i)] = "VOL"
			}
			b.ReportAllocs()
			for b.Loop() {
				mustRun(b, s)
			}
		})
	}
}
