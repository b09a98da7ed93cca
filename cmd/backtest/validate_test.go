package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hedgelab/hedgelab/internal/output/document"
)

// forecastFile has a VaR of 10 and an ES of 20 each day, and a gain of 1 except for the losses given by day.
func forecastFile(t *testing.T, days int, losses map[int]float64) string {
	text := []byte("date,P&L,VaR 99%,ES 99%\n")
	for day := range days {
		gain := 1.0
		if loss, ok := losses[day]; ok {
			gain = -loss
		}
		text = fmt.Appendf(text, "%s,%v,10,20\n", time.Date(2020, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), gain)
	}
	return writeFile(t, "pnl.csv", string(text))
}

func validation(t *testing.T, args ...string) (v document.Validation) {
	t.Helper()
	if err := json.Unmarshal([]byte(output(t, append([]string{"validate", "--format", "json"}, args...)...)), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

func TestValidateMatchesTheFormulas(t *testing.T) {
	// The loss of 10 is a tie, and so no breach.
	v := validation(t, forecastFile(t, 100, map[int]float64{10: 12, 11: 30, 50: 18, 60: 10}))
	b := v.Backtest
	if want := []string{"2020-01-11", "2020-01-12", "2020-02-20"}; b.Windows != 100 || !slices.Equal(b.BreachDates, want) || b.Zone != "yellow" || b.ShortfallP != nil {
		t.Errorf("got %+v", b)
	}
	kupiec := 2 * (3*math.Log(0.03/0.01) + 97*math.Log(0.97/0.99))
	// Of the 99 pairs of days, 96 start quiet and 2 of those end in a breach; 3 start with one and 1 ends in one.
	fit := func(hits, n float64) float64 { return hits*math.Log(hits/n) + (n-hits)*math.Log(1-hits/n) }
	independence := 2 * (fit(2, 96) + fit(1, 3) - fit(3, 99))
	near(t, "Kupiec", b.KupiecP, math.Erfc(math.Sqrt(kupiec/2)), 1e-12)
	near(t, "Christoffersen", b.ChristoffersenP, math.Erfc(math.Sqrt(independence/2)), 1e-12)
	near(t, "joint", b.ConditionalCoverageP, math.Exp(-(kupiec+independence)/2), 1e-12)
	near(t, "Z2", *b.ShortfallZ2, 1-(12+30+18)/20.0, 1e-12)
	if run := v.Run(); run.Setting("level") != "0.99" || run.Setting("pnl") != "P&L" || run.Setting("es") != "ES 99%" {
		t.Errorf("settings %s", v.Settings)
	}
}

func TestValidateSaysTheAnswerFirst(t *testing.T) {
	every := func(first, step, count int, loss float64) map[int]float64 {
		losses := map[int]float64{}
		for i := range count {
			losses[first+i*step] = loss + float64(i%3)
		}
		return losses
	}
	for _, c := range []struct {
		days   int
		losses map[int]float64
		want   string
	}{
		{1000, every(5, 99, 10, 15), "passes its backtest. The loss exceeded it in 10 of 1,000 periods"},
		{250, every(5, 99, 2, 15), "a pass is weak evidence"},
		{250, every(5, 40, 5, 15), "is in doubt"},
		{1000, every(5, 30, 30, 15), "fails its backtest, because it has too many breaches."},
		{1000, nil, "too few breaches (it overstates"},
		{1000, every(5, 1, 10, 15), "because its breaches cluster."},
		{2000, every(1760, 20, 12, 15), "too many breaches of late"},
		{1000, every(5, 99, 10, 40), "The ES fails"},
	} {
		first, _, _ := strings.Cut(output(t, "validate", forecastFile(t, c.days, c.losses)), "\n\n")
		if first = strings.Join(strings.Fields(first), " "); !strings.Contains(first, c.want) {
			t.Errorf("got %s, want %s", first, c.want)
		}
	}
}

func TestValidateTestsTheESWhereThereIsOne(t *testing.T) {
	v := validation(t, writeFile(t, "pnl.csv", "pnl,var90,es\n-9,1,\n-3,1,2\n1,1,2\n1,,\n"))
	near(t, "Z2", *v.Backtest.ShortfallZ2, 1-1.5/0.2, 1e-12)
	if v.Backtest.Breaches != 2 || v.Input.Skipped != 1 || !strings.Contains(strings.Join(v.Warnings, ""), "only 2 of the 3 rows have an ES") {
		t.Errorf("got %+v", v)
	}
}

func TestValidateNamesBadFlags(t *testing.T) {
	file := forecastFile(t, 3, nil)
	for flags, want := range map[string]string{
		"--level 99": "--level 99", "--level 0.95,0.99": "one level", "--pnl 2 --loss 2": "conflict", "--var nope": `--var "nope"`, "--sheet 1": "--sheet",
	} {
		if stdout, stderr, status := execute(t, append([]string{"validate", file}, strings.Fields(flags)...)...); status == 0 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %s", flags, status, stderr)
		}
	}
}

func TestValidateKeepsTextAsText(t *testing.T) {
	const name = "<script>\x1b[31m"
	page := filepath.Join(t.TempDir(), "page.html")
	text := output(t, "validate", writeFile(t, "pnl.csv", "pnl"+name+",var99\n-3,2\n1,2\n"), "--html", page)
	if html := readFile(t, page); strings.Contains(text+html, "\x1b") || strings.Contains(html, "<script") || !strings.Contains(html, "&lt;script") || !strings.Contains(html, "<svg") {
		t.Errorf("got %s%s", text, html)
	}
}

// The files under testdata/v1.1 were saved by release 1.1.0. Never regenerate them.
func TestASavedValidationIsShownAsItWasMade(t *testing.T) {
	t.Chdir("testdata/v1.1")
	shown, made := output(t, "show", "validate.json"), output(t, "validate", "pnl.csv")
	// Release 1.1.0 saved no assumptions.
	before, rest, assumes := strings.Cut(made, "Assumes: each VaR and ES")
	_, after, _ := strings.Cut(rest, "\n\n")
	if !assumes || shown != before+after || !strings.Contains(shown, "2018-02-05") {
		t.Errorf("got %s, want %s", shown, made)
	}
	var saved, today any
	if err := errors.Join(json.Unmarshal([]byte(readFile(t, "validate.json")), &saved),
		json.Unmarshal([]byte(output(t, "validate", "pnl.csv", "--format", "json")), &today)); err != nil {
		t.Fatal(err)
	}
	if missing := missingFields("validate", saved, today); missing != nil {
		t.Errorf("lost or retyped: %v", missing)
	}
	was, is := parseCSV(t, readFile(t, "validate.csv"))[0], parseCSV(t, output(t, "show", "validate.json", "--format", "csv"))[0]
	if len(is) < len(was) || !slices.Equal(is[:len(was)], was) {
		t.Errorf("the CSV columns were %s and are %s", was, is)
	}
	if _, stderr, status := execute(t, "show", writeFile(t, "cut.json", `{"schema": 1, "backtest": {"windows": 3}}`)); status != 1 || !strings.Contains(stderr, "lacks") {
		t.Errorf("status %d, %s", status, stderr)
	}
}
