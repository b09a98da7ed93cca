package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/output/document"
)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func parseCSV(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// testdata/replay.csv was computed independently, three strategies to a case. Its
// oil series are not part of the project, and are used if they lie beside it.
func TestReplaysMatchTheReference(t *testing.T) {
	replays := slices.Collect(slices.Chunk(parseCSV(t, readFile(t, "testdata/replay.csv"))[1:], 3))
	for _, rows := range property.First(2, replays) {
		source, flags := rows[0][0], rows[0][1]
		t.Run(source+flags, func(t *testing.T) {
			if source != datasets.Sample {
				source = filepath.Join("../../../shared/data", source)
				if _, err := os.Stat(source); err != nil {
					t.Skip(err)
				}
			}
			run := decoded[document.Run](t, "replay "+flags, source)
			for i, s := range run.Strategies {
				tail := s.Tail[0]
				for c, got := range []float64{float64(run.Paths), run.Premium, s.Mean.Value, s.SampleVariance, tail.ValueAtRisk.Value, tail.ExpectedShortfall.Value} {
					want, _ := strconv.ParseFloat(rows[i][3+c], 64)
					near(t, fmt.Sprint(rows[i][2], " figure ", c), got, want, 1e-5)
				}
			}
		})
	}
}

func TestExactDiscountsAndScales(t *testing.T) {
	paper := decoded[document.Exact](t, "exact")
	near(t, "price", paper.Price, 0.9607033863, 1e-9)
	near(t, "variance", paper.Variance.Gaussian, 0.5466148712, 1e-7)

	// At this strike the discounted one is the spot, and σ is 100 · 0.4 · √(1.75 / 7) = 20.
	growth := math.Exp(0.1 * 1.75)
	flags := fmt.Sprint(" --payoff digital-call --vol 0.4 --maturity 1.75 --rate 0.1 --strike ", 100*growth)
	digital := decoded[document.Exact](t, "exact"+flags)
	near(t, "digital price", digital.Price, 0.5/growth, 1e-9)
	near(t, "digital hedge", digital.Hedge, 0.1372433409/20/growth, 1e-8)
	near(t, "digital variance", digital.Variance.StudentT, 0.09622343/growth/growth, 1e-7)
	near(t, "its variance in a run", *decoded[document.Run](t, "run --paths 10"+flags).Strategies[0].ExactVariance, digital.Variance.StudentT, 1e-12)
}

func TestDriftMovesTheMeanAndNotThePremium(t *testing.T) {
	const line = "run --paths 1 --market gaussian --strategy unhedged --sigma 1e-6 --strike 50 --maturity 0.5 --rate 0.02 --drift 0.1"
	run := decoded[document.Run](t, line)
	near(t, "premium", run.Premium, 100-50*math.Exp(-0.01), 1e-12)
	near(t, "mean", run.Strategies[0].Mean.Value, run.Premium+100*0.08*0.5, 1e-6)
}

func TestStepsAreNotTakenFromTheMaturity(t *testing.T) {
	// Far in the money and all but still, the hedge is one unit, and the price gains 1 a step.
	const maturity = 0.0794520547945
	run := decoded[document.Run](t, fmt.Sprint("run --paths 1 --market gaussian --strategy unhedged --sigma 1e-6 --strike 0 --steps 29 --maturity ",
		maturity, " --drift ", 29/maturity/100, " --horizon 28"))
	near(t, "mean", run.Strategies[0].Mean.Value, 128, 1e-6)
}

func TestASweepPointIsARun(t *testing.T) {
	const flags = " --paths 3000 --maturity 0.25 --vol 0.2 --cost 0.001"
	runs := decoded[document.Outcome](t, "sweep --vary steps=2,4 --vary nu=3:5:1"+flags).Runs
	if alone := decoded[document.Run](t, "run --steps 4 --nu 3"+flags); len(runs) != 6 || !reflect.DeepEqual(*runs[3], alone) {
		t.Errorf("the fourth of %d points differs from its run", len(runs))
	}
	rows := parseCSV(t, output(t, strings.Fields("sweep --format csv --vary steps=2,4 --vary nu=3:5:1"+flags)...))
	want := []string{"4", "3", "gaussian", "3000", fmt.Sprint(runs[3].Premium), fmt.Sprint(runs[3].Strategies[1].Mean.Value)}
	if len(rows) != 19 || !slices.Equal(rows[11][:6], want) {
		t.Errorf("got %d rows, with %v", len(rows), rows[11])
	}
}

func TestSettingsRepeatAStudy(t *testing.T) {
	for _, line := range []string{
		"run --paths 999 --vol 0.3 --rate -0.01 --strategy student-t:band=0.1,nu=5 --level 0.9 --level 0.8 --seed 5",
		"run --paths 999 --market garch --horizon 2 --premium 1",
		"run --paths 999 --market bootstrap --source sp500 --block-length 5 --keep-mean",
		"replay sp500 --from 2018-01-01 --vol-model ewma --steps 1 --strategy gaussian",
	} {
		first, file := decoded[document.Run](t, line), ""
		for name, value := range first.Settings {
			file += fmt.Sprintf("%s = %s\n", name, value)
		}
		if again := decoded[document.Run](t, strings.Fields(line)[0], "--config", writeFile(t, "study.toml", file)); !reflect.DeepEqual(again, first) {
			t.Errorf("%s is not repeated by\n%s", line, file)
		}
	}
}

func TestABookOfOneWrittenCallIsARun(t *testing.T) {
	book := writeFile(t, "book.csv", "payoff,strike,steps,quantity\ncall,101,5,-1\n")
	for _, flags := range []string{"", "--cost 0.001 --horizon 2 --market gbm"} {
		risk, run := decoded[document.Run](t, "risk --paths 5000 "+flags, book), decoded[document.Run](t, "run --paths 5000 --strike 101 --steps 5 "+flags)
		for _, s := range risk.Strategies {
			near(t, "contribution", s.Tail[0].Contributions[0], s.Tail[0].ExpectedShortfall.Value, 1e-12)
			s.Tail[0].Contributions = nil
		}
		if risk.Premium != run.Premium || !reflect.DeepEqual(risk.Strategies, run.Strategies) {
			t.Errorf("%q: the book differs from the run", flags)
		}
	}
}

func TestCostsFilesHoldEveryPath(t *testing.T) {
	for _, name := range []string{"costs.parquet", "costs.arrow", "costs.csv"} {
		path := filepath.Join(t.TempDir(), name)
		run := decoded[document.Run](t, "run --paths 1300 --workers 3", "--costs", path)
		costs, err := datasets.Read(t.Context(), path, datasets.Options{Column: "gaussian", DateColumn: "none", Kind: datasets.Percent})
		if err != nil {
			t.Fatal(err)
		}
		slices.Sort(costs.Values)
		if len(costs.Values) != 1300 || costs.Values[1234]-run.Premium != run.Strategies[1].Tail[0].ValueAtRisk.Value {
			t.Errorf("%s: %d costs do not give the VaR", name, len(costs.Values))
		}
	}
}

func TestAFitsFlagsGiveItsMarket(t *testing.T) {
	fit := decoded[document.Fit](t, "fit sp500")
	near(t, "ν", fit.Parameters["nu"].Value, 2.41906, 1e-4)
	sigma, _ := strconv.ParseFloat(strings.Fields(*fit.RunFlags)[5], 64)
	near(t, "σ", sigma, 100*0.0068078*math.Sqrt(2.41906/0.41906), 1e-3)

	fit = decoded[document.Fit](t, "fit sp500 --model garch-t")
	fitted := decoded[document.Run](t, "run --paths 2000 --market garch --source sp500 --model gaussian --strategy gaussian")
	typed := decoded[document.Run](t, "run --paths 2000 --model gaussian --strategy gaussian "+*fit.RunFlags)
	near(t, "variance", typed.Strategies[0].SampleVariance, fitted.Strategies[0].SampleVariance, 1e-4)
}
