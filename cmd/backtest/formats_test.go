package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/cli"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/input/table"
	"github.com/hedgelab/hedgelab/portfolio"
	"github.com/hedgelab/hedgelab/quotes"
	"github.com/hedgelab/hedgelab/report"
)

// The files under testdata/v1 were saved by release 1.0.0, those under v1.1 by 1.1.0, and those under v1.2
// by 1.2.0. Never regenerate them.

// missingFields lists where today's JSON lacks a saved field, or has changed its type.
func missingFields(at string, saved, today any) (missing []string) {
	if saved != nil && today != nil && reflect.TypeOf(saved) != reflect.TypeOf(today) {
		return []string{at}
	}
	switch saved := saved.(type) {
	case map[string]any:
		fields, _ := today.(map[string]any)
		for name, value := range saved {
			if _, ok := fields[name]; !ok {
				missing = append(missing, at+"."+name)
			}
			missing = append(missing, missingFields(at+"."+name, value, fields[name])...)
		}
	case []any:
		if items, _ := today.([]any); len(saved) > 0 && len(items) > 0 {
			return missingFields(at+"[0]", saved[0], items[0])
		} else if len(saved) > 0 && !strings.HasSuffix(at, "warnings") {
			return []string{at + "[0]"}
		}
	}
	return missing
}

// checkSavedStudy runs NAME.toml, and holds what it prints against NAME.json and NAME.csv.
func checkSavedStudy(t *testing.T, command, name string) {
	t.Helper()
	var saved, today any
	savedText, todayText := readFile(t, name+".json"), output(t, command, "--config", name+".toml", "--format", "json")
	if err := errors.Join(json.Unmarshal([]byte(savedText), &saved), json.Unmarshal([]byte(todayText), &today)); err != nil {
		t.Fatal(err)
	}
	if missing := missingFields(name, saved, today); missing != nil {
		t.Errorf("lost or retyped: %v", missing)
	}
	header := func(text string) string { return strings.Join(parseCSV(t, text)[0], ",") + "," }
	was, is := header(readFile(t, name+".csv")), header(output(t, command, "--config", name+".toml", "--format", "csv"))
	if !strings.HasPrefix(is, was) {
		t.Errorf("%s: the CSV columns were %s and are %s", name, was, is)
	}
}

func TestSavedStudiesRunAndResultsKeepTheirFields(t *testing.T) {
	t.Chdir("testdata/v1")
	for _, command := range []string{"run", "replay", "risk", "sweep", "exact", "data", "fit"} {
		checkSavedStudy(t, command, command)
	}
	t.Chdir("../v1.1")
	for name, command := range map[string]string{"run": "run", "replay": "replay", "each": "replay"} {
		checkSavedStudy(t, command, name)
	}
	t.Chdir("../v1.2")
	for _, command := range property.First(3, []string{"trade", "portfolio", "run", "quotes", "fit", "score"}) {
		checkSavedStudy(t, command, command)
	}
}

// startsRow allows for columns that have been added since a row was saved.
func startsRow(was, is []string) bool {
	return len(is) >= len(was) && slices.Equal(was, is[:len(was)])
}

// checkShownRows holds the CSV that show makes of NAME.json against NAME.csv.
func checkShownRows(t *testing.T, name string) {
	t.Helper()
	was, is := parseCSV(t, readFile(t, name+".csv")), parseCSV(t, output(t, "show", name+".json", "--format", "csv"))
	if !slices.EqualFunc(was, is, startsRow) {
		t.Errorf("%s: the rows were %v and are %v", name, was, is)
	}
}

func TestShowGivesBackEveryFigureOfASavedStudy(t *testing.T) {
	t.Chdir("testdata/v1.1")
	for name, shown := range map[string]string{"run": "Tuning chose every=", "replay": "Opened again at each expiry", "each": "Over 4 series"} {
		page := filepath.Join(t.TempDir(), "page.html")
		if text := output(t, "show", name+".json", "--details", "--html", page); !strings.Contains(text, shown) || !strings.Contains(readFile(t, page), shown) {
			t.Errorf("%s: %q is not in its page, or in %s", name, shown, text)
		}
		checkShownRows(t, name)
	}
	t.Chdir("../v1.2")
	for name, shown := range map[string]string{
		"quotes": "for 30 days", "fit": "root mean square", "score": "pairs", "trade": "Sharpe", "portfolio": "limits hold", "run": "delta-gamma",
	} {
		page := filepath.Join(t.TempDir(), "page.html")
		if text := output(t, "show", name+".json", "--html", page); !strings.Contains(text, shown) || !strings.Contains(readFile(t, page), shown) {
			t.Errorf("%s: %q is not in its page, or in %s", name, shown, text)
		}
		checkShownRows(t, name)
	}
}

func TestShowTellsEveryKindOfResultFromTheOthers(t *testing.T) {
	t.Chdir("testdata")
	saved := map[string]string{"markets": output(t, "markets", "--format", "json"), "strategies": output(t, "strategies", "--format", "json")}
	files, _ := filepath.Glob("v*/*.json")
	for _, file := range files {
		saved[file] = readFile(t, file)
	}
	// These are shown as another command's results are.
	alike := map[string]string{"replay": "run", "risk": "run", "each": "sweep"}
	seen := map[string]bool{"show": true}
	for file, text := range saved {
		name := strings.TrimSuffix(filepath.Base(file), ".json")
		seen[name] = true
		// The refusal of a flag names the kind that show took the file for.
		_, stderr, _ := executeOn(t, text, "show", "-", "--rows", "nonesuch")
		want := map[string]string{"portfolio": "choose from risk,", "trade": "choose from strategies,"}[name]
		if want = cmp.Or(want, "a result of "+cmp.Or(alike[name], name)+"\n"); !strings.Contains(stderr, want) {
			t.Errorf("%s: got %q, want %q", file, stderr, want)
		}
	}
	for _, command := range cli.Backtest(study.BuiltIn()).Commands() {
		if !seen[command.Name()] && !command.Hidden {
			t.Errorf("there is no saved result of %s", command.Name())
		}
	}
	if _, stderr, status := executeOn(t, `{"schema": 1, "premium": 1, "trades": []}`, "show", "-"); status != 1 || !strings.Contains(stderr, `both "premium"`) {
		t.Errorf("a file with the fields of two kinds gives status %d and %s", status, stderr)
	}
}

// checkLoadsWhole decodes a saved result into its type, which must keep every field.
func checkLoadsWhole[R any](t *testing.T, file string) {
	t.Helper()
	text := []byte(readFile(t, file))
	var result R
	var saved, loaded any
	if err := json.Unmarshal(text, &result); err != nil {
		t.Fatal(err)
	}
	again, err := json.Marshal(&result)
	if err = errors.Join(err, json.Unmarshal(text, &saved), json.Unmarshal(again, &loaded)); err != nil {
		t.Fatal(err)
	}
	if missing := missingFields(file, saved, loaded); missing != nil {
		t.Errorf("lost or retyped: %v", missing)
	}
}

func TestSavedResultsLoadIntoTheLibrarysTypes(t *testing.T) {
	t.Chdir("testdata/v1.2")
	checkLoadsWhole[quotes.Summary](t, "quotes.json")
	checkLoadsWhole[quotes.FitResult](t, "fit.json")
	checkLoadsWhole[quotes.ScoreResult](t, "score.json")
	checkLoadsWhole[quotes.TradeResult](t, "trade.json")
	checkLoadsWhole[portfolio.Result](t, "portfolio.json")
	checkLoadsWhole[report.Result](t, "run.json")
}

func TestASavedResultLoadsWhole(t *testing.T) {
	for _, name := range []string{"run", "replay", "risk"} {
		text := []byte(readFile(t, "testdata/v1/"+name+".json"))
		var result report.Result
		var saved, loaded map[string]any
		if err := json.Unmarshal(text, &result); err != nil {
			t.Fatal(err)
		}
		again, _ := json.Marshal(result)
		if json.Unmarshal(text, &saved) != nil || json.Unmarshal(again, &loaded) != nil {
			t.Fatal("not JSON")
		}
		for _, field := range []string{"schema", "settings", "paths", "premium", "strategies", "comparisons", "warnings"} {
			if missing := missingFields(field, saved[field], loaded[field]); missing != nil || loaded[field] == nil {
				t.Errorf("%s: %s lost %v", name, field, missing)
			}
		}
	}
}

// checkSavedColumns compares columns of numbers with those of a file written today.
func checkSavedColumns(t *testing.T, saved, today string, options datasets.Options, columns ...string) {
	t.Helper()
	options.Kind = datasets.LogPercent // which any number can be
	for _, options.Column = range columns {
		read := func(path string) *datasets.Series {
			series, err := datasets.Read(t.Context(), path, options)
			if err != nil {
				t.Fatal(err)
			}
			return series
		}
		was, is := read(saved), read(today)
		if len(was.Values) != len(is.Values) || was.Date(0) != is.Date(0) {
			t.Fatalf("%s: %s had %d rows from %s", saved, options.Column, len(was.Values), was.Date(0))
		}
		for i, want := range was.Values {
			if math.Abs(is.Values[i]-want) > 1e-6*(1+math.Abs(want)) {
				t.Errorf("%s: %s was %v in row %d, and is %v", saved, options.Column, want, i, is.Values[i])
			}
		}
	}
}

func TestCostsFilesKeepTheirColumns(t *testing.T) {
	t.Chdir("testdata/v1")
	for _, name := range []string{"costs.csv", "costs.parquet", "costs.arrow"} {
		today := filepath.Join(t.TempDir(), name)
		output(t, "replay", "--config", "replay.toml", "--costs", today)
		checkSavedColumns(t, name, today, datasets.Options{DateColumn: "start"}, "path", "premium", "student-t:band=0.05")
	}
}

// checkSavedLayout wants a file written today to start with the saved one's columns, of the same types.
func checkSavedLayout(t *testing.T, saved, today string) {
	t.Helper()
	layout := func(path string) (fields []column.Field) {
		file, err := table.Open(t.Context(), path, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		for _, c := range file.Columns {
			fields = append(fields, c.Field)
		}
		return fields
	}
	if was, is := layout(saved), layout(today); len(is) < len(was) || !reflect.DeepEqual(was, is[:len(was)]) {
		t.Errorf("%s: the columns were %v and are %v", saved, was, is)
	}
}

var ledgerFigures = strings.Fields("step price holding trade fee mark pnl delta_pnl gamma_pnl theta_pnl vega_pnl other_pnl")

func TestLedgersKeepTheirColumns(t *testing.T) {
	t.Chdir("testdata/v1.1")
	for _, name := range []string{"ledger.csv", "ledger.parquet", "ledger.arrow"} {
		today := filepath.Join(t.TempDir(), name)
		output(t, "replay", "--config", "replay.toml", "--no-backtest", "--to", "2023-09-18", "--ledger", today)
		window := datasets.Options{DateColumn: "date", Where: []string{"strategy=black-scholes:vol=implied", "start=2023-09-01"}}
		checkSavedColumns(t, name, today, window, ledgerFigures...)
		checkSavedLayout(t, name, today)
	}
}

func TestFilesWithTypedDaysKeepTheirColumns(t *testing.T) {
	t.Chdir("testdata/v1.2")
	// A CSV has no types, and so only the dates as text.
	formats := map[string][2]string{"csv": {"start", "date"}, "parquet": {"start_day", "day"}, "arrow": {"start_day", "day"}}
	for format, days := range property.Named(formats, "parquet") {
		dir, start, day := t.TempDir(), days[0], days[1]
		check := func(name string, options datasets.Options, columns ...string) {
			checkSavedLayout(t, name, filepath.Join(dir, name))
			checkSavedColumns(t, name, filepath.Join(dir, name), options, columns...)
		}
		costs, ledger, trades := "costs."+format, "ledger."+format, "trade-ledger."+format
		output(t, "replay", "--config", "replay.toml", "--costs", filepath.Join(dir, costs), "--ledger", filepath.Join(dir, ledger))
		output(t, "trade", "--config", "trade.toml", "--ledger", filepath.Join(dir, trades))
		check(costs, datasets.Options{DateColumn: start}, "path", "premium", "black-scholes")
		check(ledger, datasets.Options{DateColumn: day, Where: []string{start + "=2024-06-10"}}, ledgerFigures...)
		check(trades, datasets.Options{DateColumn: day, Where: []string{"strategy=black-scholes", start + "=2021-01-01"}}, ledgerFigures...)
	}
}

func TestSavedQuotesReadBackWhole(t *testing.T) {
	t.Chdir("testdata/v1.2")
	want := parseCSV(t, readFile(t, "chain.csv"))
	for _, name := range property.First(1, []string{"chain.arrow", "chain.csv", "chain.parquet"}) {
		dir := t.TempDir()
		again, today := filepath.Join(dir, "again.csv"), filepath.Join(dir, name)
		if read := decoded[quotes.Summary](t, "quotes "+name, "--out", again); len(read.Warnings) > 0 {
			t.Errorf("%s draws warnings: %q", name, read.Warnings)
		}
		if got := parseCSV(t, readFile(t, again)); !slices.EqualFunc(want, got, startsRow) {
			t.Errorf("%s was read as %v", name, got)
		}
		output(t, "quotes", "--config", "quotes.toml", "--out", today)
		checkSavedLayout(t, name, today)
	}
}

func TestPolicyFilesKeepTheirColumns(t *testing.T) {
	t.Chdir("testdata/v1.2")
	for _, name := range []string{"policy.csv", "policy.parquet", "policy.arrow"} {
		today := filepath.Join(t.TempDir(), name)
		output(t, "run", "--config", "policy.toml", "--policy", today)
		checkSavedLayout(t, name, today)
		// Which prices get a row is no part of the format, so the saved forms are held against each other.
		checkSavedColumns(t, "policy.csv", name, datasets.Options{}, "step", "price", "low", "high")
	}
}
