package htmlreport

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/output/chart"
	"github.com/hedgelab/hedgelab/report"
)

func TestHistogramSharesOutEveryLoss(t *testing.T) {
	h := newHistogram([]report.Bin{{Low: 0, High: 0, Count: 5}, {Low: 0.5, High: 1.5, Count: 8}, {Low: 4, High: 4, Count: 1}}, 0)
	if want := []float64{9, 4, 0, 1}; h.low != 0 || h.width != 1 || !slices.Equal(h.counts, want) {
		t.Errorf("got %+v, want bars of width 1 from 0 holding %v", h, want)
	}
}

func TestExceedances(t *testing.T) {
	got := exceedances([]report.Bin{{Low: -1, High: -1, Count: 6}, {Low: 1, High: 1.02, Count: 3}, {Low: 5, High: 5, Count: 1}}, 10)
	if want := []chart.Point{{X: 5, Y: 0.1}, {X: 1, Y: 0.4}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTimelineMarksEachBreachAboveItsForecast(t *testing.T) {
	tail := executeLine(t, "replay sp500 --level 0.99 --model gaussian --strategy gaussian").Runs[0].Strategies[0].Tail[0]
	c := timelineChart("gaussian", tail)
	forecasts, breaches := c.Series[1].Points, c.Series[2].Points
	if len(forecasts) != 693 || len(breaches) != tail.Backtest.Breaches {
		t.Fatalf("drew %d forecasts and %d breaches, want 693 and %d", len(forecasts), len(breaches), tail.Backtest.Breaches)
	}
	for _, breach := range breaches {
		if limit := forecasts[int(breach.X)].Y; breach.Y <= limit {
			t.Errorf("breach %v is not above its forecast %v", breach, limit)
		}
	}
}

func TestCutContributionsStillAddUp(t *testing.T) {
	book := "payoff,strike,steps,quantity\n"
	for i := range 2 * mostBookRows {
		book += "call,100,2,-" + strconv.Itoa(i+1) + "\n"
	}
	run := executeLine(t, "risk "+writeFile(t, "book.csv", book)+" --paths 500 --strategy gaussian").Runs[0]
	rows := contributionsTable(run, 0, "").Rows
	sum := 0.0
	for _, row := range rows[:len(rows)-1] {
		share, _ := strconv.ParseFloat(strings.ReplaceAll(row[len(row)-1].Value, ",", ""), 64)
		sum += share
	}
	if es := run.Strategies[0].Tail[0].ExpectedShortfall.Value; math.Abs(sum/es-1) > 1e-3 || rows[0][4].Value != "-61" {
		t.Errorf("rows from quantity %s add up to %v, want from -61 and %v", rows[0][4].Value, sum, es)
	}
}

func TestHedgesMatchClosedForms(t *testing.T) {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	book := writeFile(t, "book.csv", "payoff,strike,steps,quantity\ncall,101,4,-3\nput,98,9,2\n")
	for _, test := range []struct {
		line      string
		want      func(x float64) float64
		halfWidth float64
	}{
		{"run --steps 1 --sigma 3 --strategy student-t", func(x float64) float64 { return 0.5 + math.Atan(x)/math.Pi }, 0},
		{"run --steps 4 --payoff put --strategy gaussian:band=0.1,every=2", func(x float64) float64 { return normal(x/2) - 1 }, 0.1},
		{"run --steps 1 --sigma 2 --payoff digital-call --strategy gaussian", func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(8*math.Pi) }, 0},
		{"run --market gbm --steps 25 --maturity 1 --rate 0.05 --strategy black-scholes", func(x float64) float64 {
			return normal((math.Log(100/(100-4*x)) + 0.05 + 0.02) / 0.2)
		}, 0},
		{"risk " + book + " --strategy gaussian:band=0.1", func(x float64) float64 { return 3*normal((x-101)/2) - 2*(normal((x-98)/3)-1) }, 0.5},
	} {
		hedges := executeLine(t, test.line+" --paths 10").Runs[0].Hedges
		for i, x := range hedges.X {
			low, high, want := hedges.Curves[0].Low[i], hedges.Curves[0].High[i], test.want(x)
			if !(math.Abs(low-want+test.halfWidth) < 1e-6 && math.Abs(high-want-test.halfWidth) < 1e-6) {
				t.Fatalf("%s holds %v to %v at %v, want %v ± %v", test.line, low, high, x, want, test.halfWidth)
			}
		}
	}
}
