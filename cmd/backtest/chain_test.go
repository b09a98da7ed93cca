package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/engine/black"
	"github.com/hedgelab/hedgelab/quotes"
	"github.com/hedgelab/hedgelab/report"
)

// savedChainBytes spares all tests but the first the making of three years of quotes.
var savedChainBytes string

// savedChain writes the first weeks of the made-up chain to a file.
func savedChain(t *testing.T) string {
	t.Helper()
	if savedChainBytes == "" {
		path := filepath.Join(t.TempDir(), "chain.parquet")
		output(t, "quotes", quotes.Sample, "--to", "2021-02-15", "--out", path)
		savedChainBytes = readFile(t, path)
	}
	return writeFile(t, "chain.parquet", savedChainBytes)
}

func TestRunFlagsOfASmileFitGiveItsPrices(t *testing.T) {
	chain := savedChain(t)
	for _, model := range property.First(1, []string{"merton", "heston"}) {
		fit := decoded[quotes.FitResult](t, "fit --model "+model, chain)
		s := fit.Smiles[len(fit.Smiles)-1]
		years := float64(s.Days) / 365
		run := decoded[report.Result](t, fmt.Sprintf("run %s --payoff put --spot %v --strike %v --maturity %v --paths 100 --strategy unhedged",
			*fit.RunFlags, s.Forward, s.Strikes[0], years))
		if want := black.Price(true, s.Forward, s.Strikes[0], s.Fitted[0]*math.Sqrt(years)); math.Abs(run.Premium/want-1) > 1e-4 {
			t.Errorf("%s: run prices the put at %v, and the fit at %v", model, run.Premium, want)
		}
	}
}

func TestSavedResultsOnQuotesShowAsTheyPrinted(t *testing.T) {
	chain, dir := savedChain(t), t.TempDir()
	for _, args := range [][]string{{"quotes", chain}, {"fit", chain, "--model", "merton"}} {
		first, again := filepath.Join(dir, "first.html"), filepath.Join(dir, "again.html")
		text, saved := output(t, append(args, "--html", first)...), output(t, append(args, "--format", "json")...)
		shown, stderr, _ := executeOn(t, saved, "show", "-", "--html", again)
		if shown != text || readFile(t, first) != readFile(t, again) || !strings.Contains(readFile(t, first), "<svg") {
			t.Errorf("%s: show printed\n%s%s\nfor\n%s", args[0], shown, stderr, text)
		}
	}
}

func TestAChainAndAHistoryAreEachSentToTheirOwnCommands(t *testing.T) {
	chain, undated := savedChain(t), filepath.Join(t.TempDir(), "undated.csv")
	if err := os.WriteFile(undated, []byte("strike,type,last\n95,put,1.5\n100,put,3.2\n105,put,6.1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"replay", chain}, "backtest quotes"},
		{[]string{"data", undated}, "backtest quotes"},
		{[]string{"fit", quotes.Sample}, "--model heston"},
		{[]string{"fit", "sp500", "--min-days", "3"}, "only to a fit to option quotes"},
		{[]string{"fit", chain, "--model", "heston", "--kind", "prices"}, "does not apply"},
		{[]string{"quotes", root + "/examples/pnl.csv"}, "not a chain of option quotes"},
		{[]string{"quotes", "sp500"}, "not a chain of option quotes"},
	} {
		if _, stderr, status := execute(t, c.args...); status == 0 || !strings.Contains(stderr, c.want) {
			t.Errorf("%v: %s", c.args, stderr)
		}
	}
}
