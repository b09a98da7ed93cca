package portfolio

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/report"
)

// lossLaws make a history of daily losses.
var lossLaws = map[string]func(r *rand.Rand, losses []float64){
	"Gaussian":    func(r *rand.Rand, losses []float64) { fill(losses, r.NormFloat64) },
	"Student-t 5": func(r *rand.Rand, losses []float64) { fill(losses, distuv.StudentsT{Sigma: 1, Nu: 5, Src: r}.Rand) },
	"Student-t 3": func(r *rand.Rand, losses []float64) { fill(losses, distuv.StudentsT{Sigma: 1, Nu: 3, Src: r}.Rand) },
	"short gamma": func(r *rand.Rand, losses []float64) {
		fill(losses, func() float64 { x := r.NormFloat64(); return x * x })
	},
	"GARCH .1 .85": func(r *rand.Rand, losses []float64) {
		variance := 1.0
		fill(losses, func() float64 {
			x := math.Sqrt(variance) * r.NormFloat64()
			variance = 0.05 + 0.1*x*x + 0.85*variance
			return x
		})
	},
}

func fill(values []float64, draw func() float64) {
	for i := range values {
		values[i] = draw()
	}
}

// In a long run with -v it prints the coverage that the manual quotes.
func TestAThinTailsIntervalCoversTheTrueES(t *testing.T) {
	if testing.Short() {
		t.Skip("a Monte Carlo study")
	}
	const histories, least = 2000, 0.93
	levels := []float64{0.99}
	for name, law := range property.Named(lossLaws, "Student-t 3") {
		r, long := rand.New(rand.NewPCG(1, 2)), make([]float64, 1_000_000)
		law(r, long)
		truth, err := report.Tails(long, levels, 0)
		if err != nil {
			t.Fatal(err)
		}
		var given, held float64
		for i := range histories {
			tails, _ := tailsOf(long[500*i:][:500], levels, 1)
			if e, want := tails[0].ExpectedShortfall, truth[0].ExpectedShortfall.Value; e.Low != nil {
				if given++; *e.Low <= want && want <= *e.High {
					held++
				}
			}
		}
		t.Logf("%s: an interval in %.1f%%, of which %.1f%% hold", name, 100*given/histories, 100*held/given)
		if share := held / given; !(share >= least-3*math.Sqrt(least*(1-least)/given)) {
			t.Errorf("%s: %.3f of the intervals hold the ES", name, share)
		}
	}
}
