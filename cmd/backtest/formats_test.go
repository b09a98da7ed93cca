package main

import (
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/report"
)

// The files under testdata/v1 were saved by release 1.0.0, and those under v1.1 by 1.1.0. Never regenerate them.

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
}

func TestShowGivesBackEveryFigureOfASavedStudy(t *testing.T) {
	t.Chdir("testdata/v1.1")
	for name, shown := range map[string]string{"run": "Tuning chose every=", "replay": "Opened again at each expiry", "each": "Over 4 series"} {
		page := filepath.Join(t.TempDir(), "page.html")
		if text := output(t, "show", name+".json", "--details", "--html", page); !strings.Contains(text, shown) || !strings.Contains(readFile(t, page), shown) {
			t.Errorf("%s: %q is not in its page, or in %s", name, shown, text)
		}
		rows := parseCSV(t, output(t, "show", name+".json", "--format", "csv"))
		for r, was := range parseCSV(t, readFile(t, name+".csv")) {
			if !slices.Equal(rows[r][:len(was)], was) {
				t.Errorf("%s: row %d was %v and is %v", name, r, was, rows[r])
			}
		}
	}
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

func TestLedgersKeepTheirColumns(t *testing.T) {
	t.Chdir("testdata/v1.1")
	for _, name := range []string{"ledger.csv", "ledger.parquet", "ledger.arrow"} {
		today := filepath.Join(t.TempDir(), name)
		output(t, "replay", "--config", "replay.toml", "--no-backtest", "--to", "2023-09-18", "--ledger", today)
		window := datasets.Options{DateColumn: "date", Where: []string{"strategy=black-scholes:vol=implied", "start=2023-09-01"}}
		checkSavedColumns(t, name, today, window, strings.Fields("step price holding trade fee mark pnl delta_pnl gamma_pnl theta_pnl vega_pnl other_pnl")...)
		if name == "ledger.csv" && !strings.HasPrefix(readFile(t, today), strings.Join(parseCSV(t, readFile(t, name))[0], ",")) {
			t.Error("the columns have changed places")
		}
	}
}
