package main

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/output/document"
)

// said returns a command's output with its wrapped lines joined.
func said(t *testing.T, line string) string {
	t.Helper()
	return strings.ReplaceAll(output(t, strings.Fields(line)...), "\n  ", " ")
}

func TestTheConclusionDoesNotMislead(t *testing.T) {
	for line, want := range map[string]string{
		"run --paths 2e4 --cost 0.02":                                                        `(?s)fees of 3\.\d+ a path, which outweigh that: unhedged has a better P&L.*--objective`,
		"run --paths 2e4 --cost 0.02 --strategy student-t":                                   `(?s)outweigh the risk left.*--objective`,
		"run --paths 2e4 --cost 0.02 --objective es":                                         `^unhedged has the lowest ES at 95%`,
		"run --paths 1000 --market gaussian --strategy student-t:nu=1e9 --strategy gaussian": `^\S+ and \S+ tie for the lowest variance`,
		"replay sp500 --strategy student-t":                                                  `(?s)green zone\)\.\nBut the breaches cluster.*<0.0001 \*`,
		"risk ../../examples/book.csv --paths 2000":                                          `(?s)^As the book is held, the loss is at most.*ES 95%\nunhedged `,
		"run --paths 2e4 --premium 9":                                                        `the gain is at least \d\.\d\d\d? on 95% of paths; the rest average a gain of \d`,
		"run --paths 2e4 --strategy gaussian:every=2,band=0.1 --strategy gaussian":           `below "gaussian:every=2,band=0.1"\.\n`,
		"run --paths 1000 --market garch":                                                    `(?s)^In this sample .*no interval.*true variance of .* is infinite`,
		"run --paths 1000 --sigma 1e4 --spot 1e6":                                            `Premium 9,607\.0;`,
		"run --paths 1000 --market gbm --rate 5":                                             `(?s)\d\.\n\nwarning: --rate 5.*\nstrategy `,
	} {
		if text := said(t, line); !regexp.MustCompile(want).MatchString(text) {
			t.Errorf("%s: want %s in\n%s", line, want, text)
		}
	}
	plain, detailed := said(t, "run --paths 2e4 --cost 1bp"), said(t, "run --paths 2e4 --cost 1bp --details")
	if strings.Contains(plain, "outweigh") || strings.Contains(plain, "turnover") || !strings.Contains(detailed, "turnover") {
		t.Errorf("small fees, or the details, are misplaced:\n%s\n%s", plain, detailed)
	}
}

func TestShowPrintsWhatTheCommandDid(t *testing.T) {
	for _, line := range []string{
		"run --paths 500 --explain worst --objective es", "replay sp500 --start 2019-01-01 --steps 2", "risk ../../examples/book.csv --paths 500",
		"sweep --vary band=0,0.1 --paths 500", "replay sp500 --each --no-backtest", "exact", "data sp500", "fit sp500 --from 2019-01-01", "strategies",
	} {
		saved := writeFile(t, "saved.json", said(t, line+" --format json"))
		for _, format := range property.First(1, []string{"table", "csv", "json"}) {
			if got, want := said(t, "show "+saved+" --format "+format), said(t, line+" --format "+format); got != want {
				t.Errorf("%s as %s:\n%s\nwant\n%s", line, format, got, want)
			}
		}
	}
}

func TestShowOpensEverySavedResult(t *testing.T) {
	files, _ := filepath.Glob("testdata/v*/*.json")
	for _, file := range files {
		var saved, shown any
		if json.Unmarshal([]byte(readFile(t, file)), &saved) != nil || json.Unmarshal([]byte(said(t, "show --format json "+file)), &shown) != nil || !reflect.DeepEqual(saved, shown) {
			t.Errorf("%s is not shown whole", file)
		}
		if said(t, "show "+file) == "" || said(t, "show --format csv "+file) == "" {
			t.Errorf("%s shows nothing", file)
		}
	}
	// The old columns hold the old figures.
	for _, name := range []string{"run", "replay", "risk", "sweep"} {
		was, is := parseCSV(t, readFile(t, "testdata/v1/"+name+".csv")), parseCSV(t, said(t, "show --format csv testdata/v1/"+name+".json"))
		for i, row := range was {
			if !reflect.DeepEqual(row, is[i][:len(row)]) {
				t.Errorf("%s: row %v is now %v", name, row, is[i])
			}
		}
		page := filepath.Join(t.TempDir(), "page.html")
		said(t, "show testdata/v1/"+name+".json --html "+page)
		if text := readFile(t, page); !strings.Contains(text, "P&amp;L") || strings.Contains(text, "<svg") != (name == "risk" || name == "sweep") {
			t.Errorf("the page of %s lacks its table, or has the wrong pictures", name)
		}
	}
}

func TestShowRefusesWhatIsNoResult(t *testing.T) {
	whole := readFile(t, "testdata/v1/run.json")
	for text, want := range map[string]string{
		"a,b\n1,2\n": "not a result", whole[:len(whole)/2]: "unexpected end", `{"schema":2}`: "later release", `{"a":1}`: "none of a result's fields",
		`{"schema":1,"premium":1,"strategies":[]}`: "no strategies", `{"schema":1,"statistics":{}}`: "parts are missing",
		strings.Replace(whole, `"tail"`, `"tale"`, 1): "lacks some of its levels",
	} {
		if stdout, stderr, status := execute(t, "show", writeFile(t, "saved.json", text)); status != 1 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%.40q: status %d, %s", text, status, stderr)
		}
	}
}

func TestFormulasTuningAndSweptOptions(t *testing.T) {
	const flags = " --market gbm --steps 10 --cost 0.005 --paths 2e4 --objective mean-variance --aversion 1"
	run := decoded[document.Run](t, "run --define Same=black_scholes --strategy black-scholes:band=0.1 --strategy same:band=0.1 --strategy black-scholes:band=best"+flags)
	near(t, "the formula's objective", run.Strategies[1].Objective.Value, run.Strategies[0].Objective.Value, 1e-12)

	tuned := run.Strategies[2]
	grid := decoded[document.Outcome](t, "sweep --strategy black-scholes --vary band=0:0.4:0.05"+flags)
	if !reflect.DeepEqual(grid.Runs[2].Strategies[0].Objective, run.Strategies[0].Objective) {
		t.Error("a swept band is not the option band")
	}
	for _, point := range grid.Runs {
		if o := point.Strategies[0].Objective; tuned.Objective.Value > *o.High {
			t.Errorf("band %s has %v, and the tuned %v has %v", point.Setting("band"), o.Value, tuned.Tuned, tuned.Objective.Value)
		}
	}
}

func TestConclusionsSayWhatTheEvidenceAllows(t *testing.T) {
	two := "replay --each --lookback 20 --no-backtest " + dated(t, "A,B", weekdays, walk(200, 1), walk(200, 2))
	for line, want := range map[string]string{
		"run --paths 1": "One path cannot rank",
		"run --paths 1000 --market gbm --strategy unhedged --strategy black-scholes --strategy leland": "put black-scholes first",
		"replay sp500 --to 2009-12-31 --steps 1 --model gaussian --strategy unhedged --level 0.999":    "too many, so the model understates the risk",
		two + " --cost 10% --objective es":                           "In this sample unhedged has the lowest ES at 95% in 2 of 2 series, but intervals are lacking",
		two + " --cost 10% --objective mean-variance --aversion 0.1": "unhedged has the lowest mean-variance objective in 2 of 2 series.",
		two + " --cost 2%": "In 2 series the least variance is bought with fees",
		"sweep --paths 100 --vary premium=1,2 --strategy unhedged": "The mean P&L of unhedged runs from",
	} {
		if text := said(t, line); !strings.Contains(text, want) {
			t.Errorf("%s: %q is not in %s", line, want, text)
		}
	}
	if text := said(t, "replay sp500 --to 2001-02-01 --steps 1 --level 0.99 --strategy unhedged --details"); strings.Contains(text, "n/a n/a") {
		t.Errorf("a row of nothing in %s", text)
	}
}
