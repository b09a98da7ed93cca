package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/internal/output/textreport"
	"github.com/hedgelab/hedgelab/portfolio"
)

const (
	examplePositions = root + "/examples/portfolio.csv"
	examplePrices    = root + "/examples/portfolio-prices.csv"
	examplePortfolio = "portfolio " + examplePositions + " --source " + examplePrices + " --implied INDEX=VOLX --paths 2000"
)

func portfolioArgs(more ...string) []string { return append(strings.Fields(examplePortfolio), more...) }

// figuresOf is a portfolio's JSON without the settings, which name the files.
func figuresOf(t *testing.T, args ...string) string {
	t.Helper()
	r := decoded[portfolio.Result](t, "portfolio --paths 2000", args...)
	r.Settings = nil
	text, _ := json.Marshal(r)
	return string(text)
}

func TestPortfolioOfSharesByHand(t *testing.T) {
	// The changes are +10%, −20%, +25% and −10%. The plain close is twice the adjusted one.
	prices := writeFile(t, "ACME.csv", "Date,Close,Adj Close\n2024-01-08,200,100\n2024-01-09,220,110\n2024-01-10,176,88\n2024-01-11,220,110\n2024-01-12,198,99\n")
	r := decoded[portfolio.Result](t, "portfolio --method Historical --window 4 --level 50% --stress ALL=-5% --source "+prices,
		writeFile(t, "held.csv", "Symbol,Shares,Currency\nacme,10,CHF\nACME,0,CHF\n"))
	tail := r.Methods[0].Tail[0]
	near(t, "value", r.Value, 1980, 1e-12)
	near(t, "VaR", tail.ValueAtRisk.Value, -198, 1e-12)
	near(t, "ES", tail.ExpectedShortfall.Value, (396+198)/2, 1e-12)
	near(t, "stress", r.Stress[0].Loss, 99, 1e-12)
	if r.Currency != "CHF" || len(r.LeftOut) != 1 || r.LeftOut[0].Row != 3 || r.Methods[0].WorstScenarios[0].Date != "2024-01-10" || string(r.Settings["as-of"]) != `"2024-01-12"` {
		t.Errorf("got %+v", r)
	}
}

func TestPortfolioReadsEveryLayoutOfPrices(t *testing.T) {
	rows := parseCSV(t, readFile(t, examplePrices))
	long, single := []byte("date,ticker,close\n"), []string{examplePositions}
	for c, name := range rows[0][1:] {
		one := []byte("date,close\n")
		for _, row := range rows[1:] {
			long, one = fmt.Appendf(long, "%s,%s,%s\n", row[0], name, row[c+1]), fmt.Appendf(one, "%s,%s\n", row[0], row[c+1])
		}
		if file := writeFile(t, name+".csv", string(one)); name == "VOLX" {
			single = append(single, "--implied", "INDEX="+file)
		} else {
			single = append(single, "--source", file)
		}
	}
	want := figuresOf(t, examplePositions, "--source", examplePrices, "--implied", "INDEX=VOLX")
	if figuresOf(t, examplePositions, "--source", writeFile(t, "long.csv", string(long)), "--implied", "index=volx") != want {
		t.Error("a long file gives another result")
	}
	if figuresOf(t, single...) != want {
		t.Error("a file per series gives another result")
	}
}

func TestPortfolioIgnoresRowsAfterTheAsOfDate(t *testing.T) {
	known, _, _ := strings.Cut(readFile(t, examplePrices), "2024-03-04")
	later := "2024-03-04,1,0,-5,900\n2024-03-05,90000,,7,0.1\n2024-03-09,1,1,1,1\n2024-03-10,2,2,2,2\n"
	run := func(prices string, more ...string) string {
		return figuresOf(t, append(more, examplePositions, "--source", writeFile(t, "prices.csv", prices), "--implied", "INDEX=VOLX", "--hedge-with", "GOLD")...)
	}
	if run(known+later, "--as-of", "2024-03-01") != run(known) {
		t.Error("later rows change the result")
	}
}

func TestPortfolioSaysTheAnswerFirst(t *testing.T) {
	page := filepath.Join(t.TempDir(), "var.html")
	text := output(t, portfolioArgs("--currency", "USD", "--by", "DESK", "--html", page)...)
	tail := decoded[portfolio.Result](t, examplePortfolio).Methods[0].Tail[0]
	whole := func(x float64) string { return textreport.Count(int64(math.Round(x))) }
	answer := fmt.Sprintf("As of 2024-06-28 the 1-day 99%% VaR is %s USD and the ES is %s USD", whole(tail.ValueAtRisk.Value), whole(tail.ExpectedShortfall.Value))
	for text, last := range map[string]string{text: "Breaches of the historical", readFile(t, page): "P&amp;L against VaR"} {
		rest := text
		for _, part := range []string{answer, "breached too often", "Risk over 1 day", "by desk", "made-up-1", "vol ", last, tail.Backtest.BreachDates[0]} {
			var found bool
			if _, rest, found = strings.Cut(rest, part); !found {
				t.Fatalf("%q is missing or out of order in %s", part, text)
			}
		}
	}
	if html := readFile(t, page); !strings.HasPrefix(text, answer) || !strings.Contains(html, `class="heat4"`) || !strings.Contains(html, "--as-of 2024-06-28") {
		t.Error("the text starts otherwise, or the page lacks its heat map or its date")
	}
}

func TestPortfolioTakesListsAndShowsDetails(t *testing.T) {
	args := []string{"portfolio", writeFile(t, "held.csv", "symbol,quantity\n"+strings.Repeat("A,1\nB,2\n", 7)), "--source", examplePrices, "--method", "historical"}
	listed := output(t, append(args, "--alias", "A=GOLD, B=ACME", "--hedge-with", "INDEX,GOLD")...)
	args = append(args, "--alias", "A=GOLD", "--alias", "B=ACME", "--hedge-with", "INDEX", "--hedge-with", "GOLD")
	if repeated := output(t, args...); listed != repeated || !strings.Contains(listed, "4 others") {
		t.Errorf("lists give %s\nand repeated flags %s", listed, repeated)
	}
	if text := output(t, append(args, "--details")...); strings.Count(text, "\nrow ") != 14 {
		t.Errorf("not every position is in %s", text)
	}
}

func TestLargeAmountsAreInThousands(t *testing.T) {
	text := output(t, "portfolio", writeFile(t, "held.csv", "symbol,quantity\nGOLD,1000000\n"), "--source", examplePrices, "--method", "historical")
	for _, want := range []string{"worth 164,930,000.", "Risk over 1 day, in thousands", " 164,930 ", "-10%     16,493\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from %s", want, text)
		}
	}
}

func TestPortfolioCSVHasOneKindOfRow(t *testing.T) {
	args := portfolioArgs("--by", "desk", "--hedge-with", "INDEX", "--format", "csv", "--limit", "es=1e9", "--against", examplePositions)
	counts := map[string]int{"risk": 6, "positions": 6, "underlyings": 3, "contributions": 36, "groups": 18, "scenarios": 15, "stress": 28, "backtest": 1000, "hedge": 1,
		"limits": 1, "change": 2, "stress-groups": 84}
	tables := map[string][][]string{}
	for kind := range counts {
		if tables[kind] = parseCSV(t, output(t, append(args, "--rows", kind)...)); len(tables[kind]) != 1+counts[kind] {
			t.Errorf("--rows %s has %d lines", kind, len(tables[kind]))
		}
	}
	sum := func(kind, column string, rows int) (total float64) {
		for _, row := range tables[kind][1:][:rows] {
			x, _ := strconv.ParseFloat(row[slices.Index(tables[kind][0], column)], 64)
			total += x
		}
		return total
	}
	near(t, "positions' contributions", sum("contributions", "contribution", 6), sum("risk", "expected_shortfall", 1), 1e-12)
	near(t, "groups' contributions", sum("groups", "contribution", 3), sum("risk", "expected_shortfall", 1), 1e-12)
	near(t, "vega", sum("positions", "vega", 6), sum("underlyings", "vega", 3), 1e-12)
}

func TestStressKeywordsYieldToTickers(t *testing.T) {
	prices := writeFile(t, "prices.csv", "date,ALL,EUR=\n2024-01-08,100,1\n2024-01-09,101,1.1\n2024-01-10,100,1\n")
	r := decoded[portfolio.Result](t, "portfolio --method historical --stress ALL=-10% --stress all=-10% --stress EUR==-1% --source "+prices,
		writeFile(t, "held.csv", "symbol,quantity\nALL,1\nEUR=,1000\n"))
	for i, want := range []float64{10, 110, 10} {
		near(t, r.Stress[i].Name, r.Stress[i].Loss, want, 1e-12)
	}
}

func TestPortfolioNamesWhatIsWrong(t *testing.T) {
	for want, args := range map[string][]string{
		`needs a --source`:                  {"portfolio", examplePositions},
		`held.csv: row 3: "ACEM" has no se`: {"portfolio", writeFile(t, "held.csv", "symbol,quantity\nGOLD,1\nACEM,1\n"), "--source", examplePrices},
		`before the as-of date 2024-08-19`:  portfolioArgs("--as-of", "2024-08-19"),
		`--as-of "June"`:                    portfolioArgs("--as-of", "June"),
		`--as-of`:                           portfolioArgs("--as-of", "1990-01-01"),
		`--nu 4 does not apply to --method`: portfolioArgs("--nu", "4", "--method", "gaussian"),
		`--paths 2000 does not apply`:       portfolioArgs("--method", "historical"),
		`--nu 2 must be above 2`:            portfolioArgs("--nu", "2"),
		`--implied "VOLX" is not`:           portfolioArgs("--implied", "VOLX"),
		`--stress "all=ten": "ten"`:         portfolioArgs("--stress", "all=ten"),
		`all is moved twice`:                portfolioArgs("--stress", "all=1%,all=2%"),
		`the move -10 must be`:              portfolioArgs("--stress", "all=-10"),
		`--rows groups needs --by`:          portfolioArgs("--rows", "groups", "--format", "csv"),
		`only to --format csv`:              portfolioArgs("--rows", "groups"),
		`choose from "desk"`:                portfolioArgs("--by", "trader"),
		`--book-where`:                      portfolioArgs("--book-where", "desk=rates"),
		`is read twice`:                     portfolioArgs("--source", examplePrices),
	} {
		if stdout, stderr, status := execute(t, args...); status == 0 || stdout != "" || !strings.Contains(stderr, want) || strings.Count(stderr, "\n") > 2 {
			t.Errorf("want %q, got status %d and %q", want, status, stderr)
		}
	}
}

func TestPortfolioKeepsTextAsText(t *testing.T) {
	const hostile = "=<script>\x1b[2J"
	page := filepath.Join(t.TempDir(), "var.html")
	args := []string{
		"portfolio", writeFile(t, "held.csv", "id,symbol,quantity,<i>\n"+hostile+",<b>,5,"+hostile+"\n"), "--source", examplePrices,
		"--alias", "<b>=GOLD", "--by", "<i>", "--currency", hostile, "--hedge-with", "<b>", "--stress", "<b>=-1%", "--method", "historical",
	}
	text, table := output(t, append(args, "--html", page)...), output(t, append(args, "--format", "csv", "--rows", "positions")...)
	html := readFile(t, page)
	if strings.Contains(text+table+html, "\x1b") || strings.Contains(table, ",=") || !strings.Contains(html, "&lt;script&gt;") ||
		strings.Contains(html, "<script") || strings.Contains(html, "<i>") {
		t.Errorf("got %s\n%s", text, table)
	}
}

// The files under testdata/v1.1 were saved by release 1.1.0. Never regenerate them.
func TestASavedPortfolioIsShownAndKeepsItsFields(t *testing.T) {
	t.Chdir("testdata/v1.1")
	var saved, today any
	todayText := output(t, "portfolio", "--config", "portfolio.toml", "--format", "json")
	if json.Unmarshal([]byte(readFile(t, "portfolio.json")), &saved) != nil || json.Unmarshal([]byte(todayText), &today) != nil {
		t.Fatal("not JSON")
	}
	if missing := missingFields("portfolio", saved, today); missing != nil {
		t.Errorf("lost or retyped: %v", missing)
	}
	if got := output(t, "show", "portfolio.json", "--format", "csv"); got != readFile(t, "portfolio.csv") {
		t.Errorf("the saved result's CSV is now %s", got)
	}
	made, shown := filepath.Join(t.TempDir(), "made.html"), filepath.Join(t.TempDir(), "shown.html")
	if output(t, "portfolio", "--config", "portfolio.toml", "--html", made) != output(t, "show", writeFile(t, "today.json", todayText), "--html", shown) ||
		readFile(t, made) != readFile(t, shown) {
		t.Error("show prints another text or page")
	}
}
