package main

import (
	"strings"
	"testing"
)

func TestBadInputIsNamed(t *testing.T) {
	const failed, badUsage = 1, 2
	for _, c := range []struct {
		line   string
		status int
		says   string
	}{
		{"run --nu 2", failed, "variance is infinite"},
		{"run --nu 0", failed, "--nu 0"},
		{"replay sp500 --nu 0", failed, "--nu 0"},
		{"exact --nu 1.5", failed, "--nu 1.5"},
		{"run --strategy student-t:nu=1", failed, "variance is infinite"},
		{"run --sigma 0", failed, "--sigma 0"},
		{"exact --sigma -1", failed, "--sigma -1"},
		{"run --vol 0", failed, "--vol 0"},
		{"run --maturity 0", failed, "--maturity 0"},
		{"run --steps 0", failed, "--steps 0"},
		{"run --steps 10001", failed, "limit of 10000"},
		{"run --paths 0", failed, "--paths 0"},
		{"run --paths 1e13", failed, "limit of 1e12"},
		{"run --workers 0", failed, "--workers 0"},
		{"run --level 1", failed, "--level 1"},
		{"run --level 0.9 --level 95", failed, "--level 95"},
		{"run --cost -0.1", failed, "--cost -0.1"},
		{"run --horizon 0", failed, "--horizon 0"},
		{"run --horizon 8", failed, "--horizon 8"},
		{"run --market gbm --spot 0", failed, "--spot 0"},
		{"run --market garch --alpha 0.5 --beta 0.6", failed, "--omega"},
		{"run --costs costs.txt", failed, "--costs"},
		{"run --html no/such/folder/r.html --paths 1e12", failed, "--html"},
		{"run --costs no/such/folder/c.csv --paths 1e12", failed, "--costs"},
		{"replay missing.parquet", failed, "missing.parquet"},
		{"replay sp500 --lookback 5100", failed, "5108 rows"},
		{"replay sp500 --lookback 6000", failed, "6008 rows"},
		{"replay sp500 --stride 0", failed, "--stride 0"},
		{"sweep --vary nu=3,2 --paths 1e12", failed, "at nu=2"},
		{"sweep --vary level=0.5,1.5 --paths 1e12", failed, "at level=1.5"},
		{"sweep --vary steps=1,1.5,2 --paths 1e12", badUsage, "whole number"},
		{"sweep --vary seed=1:400:1 --vary steps=1:400:1", failed, "limit of 100000"},
		{"sweep --vary seed=1:1e9:1", failed, "limit of 100000"},
		{"run --sigma NaN", failed, `--sigma "NaN"`},
		{"run --spot inf", failed, `--spot "inf"`},
		{"run --seed -1", failed, `--seed "-1"`},
		{"run --vol 1e20", failed, "--vol 1e20"},
		{"run --market gbm --drift 1e5", failed, "--drift 1e5"},
		{"run --workers 1e6", failed, "--workers 1000000"},
		{"run --strategy black-scholes:vol=0", failed, "above 0"},
		{"replay sp500 --lookback 5000 --steps 200", failed, "--lookback 5000 and 200 steps need 5201 rows"},

		{"run --objective entropic --aversion 1", failed, "infinite"},
		{"run --market gbm --knock-out 100", failed, "starting price"},
		{"run --payoff asian-call --strategy student-t --paths 10", failed, "student-t"},
		{"run --strategy gaussian:vol=implied", failed, "--implied-vol"},
		{"run --market gbm --ticket 0.1 --strategy optimal", failed, "ticket"},
		{"replay sp500 --start 2021-01-01", failed, "the last one starts on 2020-04-07"},
		{"replay sp500 --explain 2000-05-01", failed, "windows start from 2001-01-02"},
		{"replay sp500 --implied vix", failed, "is no file, and as a column"},

		{"run --objective mean-variance", badUsage, "needs --aversion"},
		{"run --aversion 2", badUsage, "--aversion 2 does not apply"},
		{"run --knock-out 90 --knock-in 80", badUsage, "conflict"},
		{"run --explain 2020-01-01", badUsage, "no dates"},
		{"run --details --format json", badUsage, "every figure already"},
		{"replay sp500 --implied 20%", failed, "give --implied-vol"},
		{"run --define half=0.5", badUsage, "never used"},
		{"run --define leland=0.5 --strategy leland", badUsage, "clashes"},
		{"run --define a=spto --strategy a", badUsage, "spto"},
		{"run --market gbm --implied-vol 0.3 --strategy optimal:vol=implied", badUsage, "outside a replay"},
		{"run --strategy optimal:band=0.1", badUsage, "takes no options"},
		{"run --maturity 1 --periods-per-year 52", badUsage, "conflict"},
		{"replay sp500 --strategy gaussian:band=best", badUsage, "earlier rows"},
		{"replay sp500 --each --ledger l.csv", badUsage, "one series"},
		{"replay sp500 --implied-shift -0.02", badUsage, "without --implied"},
		{"sweep --vary band=0,1 --strategy unhedged", badUsage, "do not take it"},
		{"show testdata/v1/run.json --format csv --rows positions", badUsage, "does not apply to a result of run"},
		{"show testdata/v1/exact.json --html page.html", badUsage, "has no page"},
		{"run --sigma one", badUsage, `--sigma "one"`},
		{"run --market garch --premium 1 --model gaussian", badUsage, "prices nothing"},
		{"run --nu fit", badUsage, "only to a replay"},
		{"run --format xml", badUsage, "table, json, csv"},
		{"run --payoff strangle", badUsage, "digital-put"},
		{"run --strategy delta", badUsage, "student-t, gaussian, unhedged"},
		{"run --sigma 1 --vol 0.2", badUsage, "conflict"},
		{"run --market gbm --sigma 1", badUsage, "--sigma 1 does not apply"},
		{"run --market gbm --strategy black-scholes --nu 4", badUsage, "--nu 4 does not apply"},
		{"run --model gaussian", badUsage, "has an exact price"},
		{"run --alpha 0.1", badUsage, "--alpha 0.1 does not apply"},
		{"run --source sp500", badUsage, "backtest replay"},
		{"run --column close", badUsage, "--column close does not apply"},
		{"run --market bootstrap", badUsage, "needs --source"},
		{"run --market bootstrap --source sp500 --vol 0.2", badUsage, "--vol 0.2 does not apply"},
		{"run --market garch --source sp500 --alpha 0.1", badUsage, "fitted"},
		{"exact --market gaussian --nu 4", badUsage, "--nu 4 does not apply"},
		{"replay sp500 --paths 10", badUsage, "--paths does not apply to replay"},
		{"sweep --source sp500 --vary sigma=1,2", badUsage, "does not apply to a replay"},
		{"sweep --vary nu=3,4 --nu 5", badUsage, "conflicts"},
		{"sweep", badUsage, "needs --vary"},
		{"replay", badUsage, "needs a SOURCE"},
		{"risk", badUsage, "needs a BOOK"},
		{"run extra", badUsage, `"extra"`},
		{"run --paths", badUsage, "--paths"},
		{"run --stpes 3", badUsage, "did you mean --steps?"},
		{"run -paths 3", badUsage, "did you mean --paths?"},
		{"repaly sp500 --steps 3", badUsage, "did you mean replay?"},
		{"sweeep", badUsage, "did you mean sweep?"},
	} {
		stdout, stderr, status := execute(t, strings.Fields(c.line)...)
		if status != c.status || !strings.Contains(stderr, c.says) || stdout != "" || strings.Count(stderr, "\n") > 2 {
			t.Errorf("%s: status %d and %q, want %d and %q", c.line, status, stderr, c.status, c.says)
		}
	}
}
