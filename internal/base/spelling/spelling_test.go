package spelling

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	known := []string{"SPY", "AAPL", "MSFT", "SPX", "NASDAQ:AMZN", "SPX"}
	for typed, want := range map[string][]string{
		"appl": {"AAPL"}, "SPXX": {"SPX", "SPY"}, "AMZN": {"NASDAQ:AMZN"}, "ZZZZ": nil, "Z": nil,
	} {
		if got := Nearest(typed, known); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
