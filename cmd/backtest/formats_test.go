package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/report"
)

// The files under testdata/v1 were saved by release 1.0.0. Never regenerate them.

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

func TestSavedStudiesRunAndResultsKeepTheirFields(t *testing.T) {
	t.Chdir("testdata/v1")
	for _, command := range []string{"run", "replay", "risk", "sweep", "exact", "data", "fit"} {
		var saved, today any
		savedText, todayText := readFile(t, command+".json"), output(t, command, "--config", command+".toml", "--format", "json")
		if err := errors.Join(json.Unmarshal([]byte(savedText), &saved), json.Unmarshal([]byte(todayText), &today)); err != nil {
			t.Fatal(err)
		}
		if missing := missingFields(command, saved, today); missing != nil {
			t.Errorf("lost or retyped: %v", missing)
		}
		header := func(text string) string { return strings.Join(parseCSV(t, text)[0], ",") + "," }
		was, is := header(readFile(t, command+".csv")), header(output(t, command, "--config", command+".toml", "--format", "csv"))
		if !strings.HasPrefix(is, was) {
			t.Errorf("%s: the CSV columns were %s and are %s", command, was, is)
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

func TestCostsFilesKeepTheirColumns(t *testing.T) {
	t.Chdir("testdata/v1")
	for _, name := range []string{"costs.csv", "costs.parquet", "costs.arrow"} {
		today := filepath.Join(t.TempDir(), name)
		output(t, "replay", "--config", "replay.toml", "--costs", today)
		for _, column := range []string{"path", "premium", "student-t:band=0.05"} {
			read := func(path string) *datasets.Series {
				series, err := datasets.Read(t.Context(), path, datasets.Options{Column: column, DateColumn: "start", Kind: datasets.Percent})
				if err != nil {
					t.Fatal(err)
				}
				return series
			}
			was, is := read(name), read(today)
			if len(was.Values) != len(is.Values) || was.Date(0) != is.Date(0) {
				t.Fatalf("%s: %s had %d rows from %s", name, column, len(was.Values), was.Date(0))
			}
			for i, want := range was.Values {
				near(t, fmt.Sprint(name, " ", column), is.Values[i]+1, want+1, 1e-6)
			}
		}
	}
}
