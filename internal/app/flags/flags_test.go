package flags

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var (
	catalog    = append(slices.Clone(Common), Text("keep-mean", "", "", Simulated...), Choice("market", "", Simulated, "gbm"))
	run, sweep = catalog.Command(Run), catalog.Command(Sweep)
)

func TestCounts(t *testing.T) {
	for text, want := range map[string]int64{"7": 7, "1e6": 1e6, "1_000_000": 1e6, "2.5e3": 2500, "010": 10, "9007199254740993": 1<<53 + 1} {
		if got, err := ParseCount(text); got != want || err != nil {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "1.5", "1e30", "1,000", "0x10", "NaN", "inf", "1/2", "1e999999999", "1e-999999999", "1__0"} {
		if got, err := ParseCount(text); err == nil {
			t.Errorf("%q was read as %d", text, got)
		}
	}
}

func TestRangesStepInDecimal(t *testing.T) {
	for text, want := range map[string]string{
		"cost=0:0.3:0.1": "0 0.1 0.2 0.3", "steps=5:1:-2": "5 3 1", "nu=3, 4:5:0.5,fit": "3 4 4.5 5 fit",
		"--paths=1e3:3e3:1e3": "1000 2000 3000", "steps=1:10:4": "1 5 9 10", "rate=-0.01:-0.01:1": "-0.01",
	} {
		if axis, err := parseAxis(sweep, text); err != nil || strings.Join(axis.Values, " ") != want {
			t.Errorf("%s: got %v, %v", text, axis.Values, err)
		}
	}
}

func TestAGridVisitsEveryCombination(t *testing.T) {
	grid, err := NewGrid(sweep, Values{"vary": {"nu=4,3,5", "steps=1,2"}, "seed": {"9"}})
	if err != nil {
		t.Fatal(err)
	}
	if want := (Values{"nu": {"3"}, "steps": {"2"}, "seed": {"9"}}); grid.Len() != 6 || !reflect.DeepEqual(grid.Point(3), want) {
		t.Errorf("got %d points, the fourth %v", grid.Len(), grid.Point(3))
	}
	if corners := grid.Corners(); !slices.Equal(corners, []int{2, 3, 4, 5}) {
		t.Errorf("got corners %v", corners)
	}
}

func TestBadGrids(t *testing.T) {
	for want, vary := range map[string][]string{
		"limit of 100000":  {"seed=0:1e18:1"},
		"100489 points":    {"seed=1:317:1", "steps=1:317:1"},
		"does not lead":    {"nu=3:5:0"},
		"from:to:step":     {"nu=3:5"},
		"not a numeric":    {"market=gbm"},
		"did you mean":     {"stpes=1"},
		"conflicts":        {"nu=3", "nu=4"},
		`"" is not a numb`: {"nu=3,,4"},
	} {
		if _, err := NewGrid(sweep, Values{"vary": vary}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", vary, err, want)
		}
	}
	if grid, err := NewGrid(sweep, Values{"vary": {"seed=1:1e5:1"}}); err != nil || grid.Len() != MaxGridPoints {
		t.Errorf("the largest grid: %v", err)
	}
}

func TestAStudyFileReadsTheSameHoweverItIsSaved(t *testing.T) {
	const text = "# ν\nnu = 4.5\npaths = 1e4\nseed = 1_000\nlevel = [0.9, 0.99]\nfrom = 2008-01-31\nkeep-mean = true\nvary = [\"steps=1,2\", \"cost=0,1e-3\"]\nspot = 9\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), utf16} {
		path := filepath.Join(t.TempDir(), "study.toml")
		if err := os.WriteFile(path, []byte(saved), 0o600); err != nil {
			t.Fatal(err)
		}
		got := Values{"config": {path}, "spot": {"50"}, "cost": {"0.01"}}
		want := Values{
			"config": {path}, "spot": {"50"}, "cost": {"0.01"}, "nu": {"4.5"}, "paths": {"10000"}, "seed": {"1000"},
			"level": {"0.9", "0.99"}, "from": {"2008-01-31"}, "keep-mean": {"true"}, "vary": {"steps=1,2"},
		}
		if err := got.AddConfig(sweep); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func TestBadStudyFiles(t *testing.T) {
	for text, want := range map[string]string{
		"stpes = 3":     `unknown key "stpes": did you mean steps?`,
		"lookback = 3":  `unknown key "lookback": it does not apply to run`,
		"nu = [3, 4]":   `"nu" has 2 values`,
		"[market]\na=1": `not a table`,
		"[extra]\na=1":  `unknown key "extra"`,
		"# empty":       "sets nothing",
		"nu = 3\nnu ":   "line 2",
	} {
		if _, err := parseConfig(run, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzAxis(f *testing.F) {
	for _, seed := range []string{"nu=3,4.5", "cost=0:0.01:1e-3", "steps=9:1:-2", "seed=1e308:1e308:1e-308", "nu=fit", "="} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		axis, err := parseAxis(sweep, text)
		if err != nil {
			return
		}
		if len(axis.Values) == 0 || len(axis.Values) > MaxGridPoints {
			t.Fatalf("%d values", len(axis.Values))
		}
		for _, value := range axis.Values {
			if x, err := axis.numeric.Parse(value); !strings.EqualFold(value, "fit") && (err != nil || math.IsNaN(x) || math.IsInf(x, 0)) {
				t.Fatalf("value %q: %v", value, err)
			}
		}
	})
}

func FuzzConfig(f *testing.F) {
	for _, seed := range []string{"nu = 3\nlevel = [0.9]", "from = 2020-01-01T10:00:00Z", "strategy = [[1], {a = 1}]", "[[nu]]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, _ := parseConfig(run, text)
		for name, texts := range values {
			if _, known := run.Find(name); !known || len(texts) == 0 {
				t.Fatalf("accepted %q = %q", name, texts)
			}
		}
	})
}
