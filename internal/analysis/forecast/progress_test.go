package forecast

import (
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/strategy"
)

func TestProgressRisesInSmallSteps(t *testing.T) {
	study, shares := studyOf(t, wandering(300, false), sold(option.Call, 101), strategy.Unhedged{}), []float64{0}
	must(CostQuantiles(t.Context(), study, []float64{0.95}, seenIn(t, study), func(share float64) { shares = append(shares, share) }))
	if !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
		t.Fatalf("got %v", shares)
	}
	// Rounds that were expected may not be needed, so the last step can be long.
	for i, share := range shares[1 : len(shares)-1] {
		if share-shares[i] > 0.05 || share == 1 {
			t.Fatalf("from %v to %v", shares[i], share)
		}
	}
	if len(shares) < 50 {
		t.Errorf("only %d reports", len(shares))
	}
}

// everyRow is refitted on each row.
type everyRow struct{ strategy.Unhedged }

func (s everyRow) AsOf(row int) (int, strategy.Strategy) { return row, s }

func TestOnlyASharedOrLoneWindowIsSureOfTheMostPaths(t *testing.T) {
	at := func(row int) window { return window{start: start{sigma: 1}, row: row} }
	for _, c := range []struct {
		windows []window
		alike   bool
	}{{[]window{at(1)}, true}, {[]window{at(1), at(1), at(2)}, true}, {[]window{at(1), at(2)}, false}} {
		if jobs := split(hedge{Named: strategy.Named{Strategy: everyRow{}}}, c.windows); jobs[0].alike != c.alike {
			t.Errorf("%v: got %v", c.windows, jobs[0].alike)
		}
	}
}
