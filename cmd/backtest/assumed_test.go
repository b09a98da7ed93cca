package main

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/report"
)

func TestEveryResultSaysWhatItAssumes(t *testing.T) {
	for line, want := range map[string]string{
		"run --paths 100": `volatility of 15.9% a year; Student-t tails with ν = 3; sold at the market's exact price`,
		"run --paths 100 --market garch --source sp500":                   `starts at 53.\d% a year, and moves.*Student-t model's price`,
		"run --paths 100 --market merton --rate 3% --premium 2":           `20.6% a year with the jumps.*sold for 2, .*marked at the market's exact price; interest of 3%`,
		"run --paths 100 --market gbm --rate 3% --drift -10%":             `an expected return of -10% a year`,
		"run --paths 100 --market heston --start-vol 10% --vol 40%":       `starts at 10% a year, and moves, with 40% in the long run`,
		"run --paths 100 --market garch --start-vol 10% --vol 40%":        `starts at 10% a year, and moves, with 40% in the long run`,
		"run --paths 100 --market merton --knock-out 90 --hedge-with put": `not marked before expiry; hedge options trade at the market's exact price`,
		"run --paths 100 --spot -5":                                       `15.9 price units a year`,
		"replay sp500 --no-backtest --implied-vol 20% --cost 1bp":         `realised volatilities of .*sold at a Black–Scholes volatility of 20%; marked at a volatility that never moves`,
		"sweep --paths 100 --market gbm --vary vol=0.1,0.3":               `^a volatility of 10% a year \(at vol 0.1, and varies\); Gaussian shocks`,
		"exact --market gaussian --vol 30%":                               `^a volatility of 30% a year; Gaussian shocks`,
	} {
		got := strings.Join(decoded[struct{ Assumptions []string }](t, line).Assumptions, "; ")
		if !regexp.MustCompile(want).MatchString(got) || !strings.Contains(said(t, line), "Assumes: "+got+".") {
			t.Errorf("%s: want %s in %q, and that in the text", line, want, got)
		}
	}
}

func TestFlagsThatFollowOthersGiveTheResultOfTheirPlainTwins(t *testing.T) {
	const replay, run = "replay sp500 --to 2003-01-01 --no-backtest ", "run --paths 100 --market gbm --spot 200.1 "
	for typed, plain := range map[string]string{
		replay + "--maturity 3m":                                          replay + "--maturity 3m --steps 63",
		replay + "--maturity 2w":                                          replay + "--maturity 2w --steps 10",
		run + "--strike 95% --knock-out 110%":                             run + "--strike 190.095 --knock-out 220.11",
		"sweep --paths 100 --spot 50 --vol 0.2 --vary strike=98%:102%:2%": "sweep --paths 100 --spot 50 --vol 0.2 --vary strike=49:51:1",
	} {
		if output(t, strings.Fields(typed+" --format json")...) != output(t, strings.Fields(plain+" --format json")...) {
			t.Errorf("%s is not %s", typed, plain)
		}
	}
	for _, line := range []string{replay + "--changes absolute --strike 95%", "run --spot -5 --strike 95%", "sweep --vary strike=90:110%:5"} {
		if _, stderr, status := execute(t, strings.Fields(line)...); status == 0 || !strings.Contains(stderr, "strike") {
			t.Errorf("%s: status %d, %s", line, status, stderr)
		}
	}
}

func TestABooksMaturityIsThatOfItsDates(t *testing.T) {
	book := writeFile(t, "book.csv", "type,strike,expiry,quantity\ncall,100,2025-01-03,-1\n")
	result := decoded[report.Result](t, "risk --as-of 2024-01-02 --market gbm --paths 100 --strategy unhedged", book)
	if want := 100 * math.Erf(0.2*math.Sqrt(367.0/365)/2/math.Sqrt2); math.Abs(result.Premium-want) > 1e-9 || result.RoutineWarnings != len(result.Warnings) {
		t.Errorf("premium %v, want %v; warnings %q", result.Premium, want, result.Warnings)
	}
}

func TestWarningsOfAnEdgeThatIsNotThere(t *testing.T) {
	rows := func(header string) string {
		for day := range 40 {
			header += fmt.Sprintf("\n%s,%d,%d", time.Unix(int64(day)*86400, 0).UTC().Format(time.DateOnly), 100+day*day%7, 90+day*day%7)
		}
		return header
	}
	replay := func(header string) string {
		return "replay " + writeFile(t, "prices.csv", rows(header)) + " --lookback 10 --steps 2 --no-backtest "
	}
	for _, c := range []struct{ line, want, not string }{
		{"run --paths 100 --implied-vol 22%", "15.9%, so .* --vol", ""},
		{"run --paths 100 --market garch --source sp500 --implied-vol 22%", "--start-vol", ""},
		{"run --paths 100 --implied-vol 22% --sigma 1", "", "implied-vol"},
		{"run --paths 100 --implied-vol 19%", "", "implied-vol"},
		{replay("date,adj close,volume") + "--dividend 3%", "counts them twice", ""},
		{replay("date,adj close,close") + "--dividend 3%", "", "counts them twice"},
		{replay("date,close,vix") + "--implied vix --payoff put --strike 95%", "may be too low", "flatters"},
		{replay("date,close,vix") + "--implied vix --payoff put", "flatters", ""},
	} {
		got := strings.Join(decoded[report.Result](t, c.line).Warnings, "\n")
		if !regexp.MustCompile(c.want).MatchString(got) || c.not != "" && strings.Contains(got, c.not) {
			t.Errorf("%s: want %q and not %q in %q", c.line, c.want, c.not, got)
		}
	}
}

func TestABooksOwnVolatilitiesFarFromTheDefaultMarketDrawAWarning(t *testing.T) {
	const header = "type,strike,steps,quantity,vol,mark\n"
	for _, c := range []struct{ rows, flags, want string }{
		{"call,100,10,-1,40%,\nput,95,10,-1,50%,\n", "", "the book's own 40% to 50%"},
		// 100·erf(0.315·√(10/252)/√8) is 2.503.
		{"call,100,10,-1,,2.503\n", "--implied-vol 60%", "the book's own 31.5%"},
		{"call,100,10,-1,40%,\n", "--vol 20%", ""},
		{"call,100,10,-1,21%,\nput,90,10,-1,40%,\n", "", ""},
	} {
		got := decoded[report.Result](t, "risk --market gbm --paths 100 --strategy unhedged "+c.flags, writeFile(t, "book.csv", header+c.rows)).Warnings
		if warns(got, "options are sold at "+c.want) != (c.want != "") {
			t.Errorf("%q %s: want %q, got %q", c.rows, c.flags, c.want, got)
		}
	}
}

func TestTunedResultsScaleWithThePrices(t *testing.T) {
	const run = "run --steps 2 --paths 2000 --cost 50bp --objective mean-variance --vol 0.2 "
	type scaling struct {
		flags, option string
		// Amounts and the option's best value go with these powers of the price.
		amounts, value float64
	}
	cases := []scaling{
		{"--market gbm --payoff digital-call --strategy black-scholes:band=best", "band", 0, -1},
		{"--market gbm --strategy black-scholes:band=best", "band", 1, 0},
		{"--strategy gaussian:vol=best", "vol", 1, 0},
		{"--market gbm --strategy whalley-wilmott:aversion=best", "aversion", 1, -1},
		{"--market gbm --payoff digital-put --strategy whalley-wilmott:aversion=best", "aversion", 0, 0},
	}
	for _, c := range property.First(1, cases) {
		at := func(factor float64) (objective, value float64) {
			money := math.Pow(factor, c.amounts)
			s := decoded[report.Result](t, fmt.Sprintf("%s%s --spot %v --aversion %v", run, c.flags, 100*factor, 2/money)).Strategies[0]
			return s.Objective.Value / money, s.Tuned[c.option] / math.Pow(factor, c.value)
		}
		wantObjective, wantValue := at(1)
		for _, factor := range property.First(1, []float64{0.01, 1000}) {
			if objective, value := at(factor); value == 0 || math.Abs(value/wantValue-1) > 1e-9 || math.Abs(objective/wantObjective-1) > 1e-5 {
				t.Errorf("%s at %v times the price: %v with %v, want %v with %v", c.flags, factor, objective, value, wantObjective, wantValue)
			}
		}
	}
}

func TestFilesOfPathsHaveDistinctColumnsAndTypedDates(t *testing.T) {
	dir := t.TempDir()
	costs := filepath.Join(dir, "costs.csv")
	text := said(t, "run --paths 10 --define path=0 --strategy path --costs "+costs)
	if header, _, _ := strings.Cut(readFile(t, costs), "\n"); header != "path,premium,strategy_path" || !strings.Contains(text, "named strategy_path") {
		t.Errorf("header %q, and\n%s", header, text)
	}
	costs, ledger := filepath.Join(dir, "costs.parquet"), filepath.Join(dir, "ledger.arrow")
	said(t, "replay sp500 --to 2001-03-01 --no-backtest --strategy gaussian --costs "+costs+" --ledger "+ledger)
	for _, c := range []struct{ file, column, typed, text string }{{costs, "gaussian", "start_day", "start"}, {ledger, "price", "day", "date"}} {
		read := func(dates string) report.Reading {
			return decoded[report.Reading](t, "data --kind returns --column "+c.column+" --date-column "+dates, c.file)
		}
		if typed, plain := read(c.typed), read(c.text); *typed.First.Date != "2001-01-02" || !reflect.DeepEqual(typed, plain) {
			t.Errorf("%s: %+v, but by %s %+v", c.typed, typed, c.text, plain)
		}
	}
}
