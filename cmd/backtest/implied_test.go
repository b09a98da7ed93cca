package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hedgelab/hedgelab/internal/output/document"
)

// madeUpVIX is in percent.
func madeUpVIX(rows int) (vols []float64) {
	for row := range rows {
		vols = append(vols, 18+6*math.Sin(float64(row)/9))
	}
	return vols
}

// straddlePnL sells a straddle at 100 on a row, and holds its delta at each day's implied volatility.
func straddlePnL(prices, vols []float64, start, steps int, cost float64) float64 {
	spread := func(k int) float64 { return vols[start+k] / 100 * math.Sqrt(float64(steps-k)/252) }
	price := func(k int) float64 { return 100 * prices[start+k] / prices[start] }
	pnl, held := 200*math.Erf(spread(0)/2/math.Sqrt2)-math.Abs(price(steps)-100), 0.0
	for k := range steps {
		delta := math.Erf((math.Log(price(k)/100)/spread(k) + spread(k)/2) / math.Sqrt2)
		pnl, held = pnl+delta*(price(k+1)-price(k))-cost*math.Abs(delta-held)*price(k), delta
	}
	return pnl - cost*math.Abs(held)*price(steps)
}

const straddleFlags = " --lookback 20 --cost 5bp --strategy black-scholes:vol=implied --no-backtest"

func TestStraddlesSoldAtTheImpliedVolatility(t *testing.T) {
	prices, vols := walk(126, 2), madeUpVIX(126)
	both, ledger := dated(t, "close,iv", weekdays, prices, vols), filepath.Join(t.TempDir(), "ledger.csv")
	run := decoded[document.Run](t, "replay "+both+" --implied iv --payoff straddle --steps 5 --explain worst --ledger "+ledger+straddleFlags)
	s := run.Strategies[0]
	var mean, total, worst float64
	for start := 20; start <= 120; start++ {
		pnl := straddlePnL(prices, vols, start, 5, 0.0005)
		if mean, worst = mean+pnl/101, min(worst, pnl); start%5 == 0 {
			total += pnl
		}
	}
	near(t, "P&L", s.PnL.Value, mean, 1e-5)
	near(t, "total", s.Rolled.Total, total, 1e-5)

	var booked, explained float64
	rows := parseCSV(t, readFile(t, ledger))
	for _, row := range rows[1:] {
		pnl, _ := strconv.ParseFloat(row[slices.Index(rows[0], "pnl")], 64)
		booked += pnl
	}
	for _, e := range run.Explained[0].Entries {
		explained += e.PnL
	}
	near(t, "the ledger's total", booked, total, 1e-5)
	near(t, "the worst window", explained, worst, 1e-5)
	if want := []string{"2001-01-29", "0", "2001-01-29", fmt.Sprint(prices[20])}; len(rows) != 1+21*6 || !slices.Equal(rows[1][1:5], want) {
		t.Errorf("%d rows, the first %v, want %v", len(rows), rows[1], want)
	}

	book := writeFile(t, "book.csv", "payoff,strike,steps,quantity\ncall,100,5,1\nput,100,5,1\n")
	higher := dated(t, "close", weekdays, slices.Collect(func(yield func(float64) bool) {
		for _, vol := range vols {
			yield(vol + 2)
		}
	}))
	bought := decoded[document.Run](t, "replay "+dated(t, "close", weekdays, prices)+" --implied "+higher+" --implied-shift -2% --book "+book+straddleFlags).Strategies[0]
	near(t, "the buyer's P&L", bought.PnL.Value, -mean-2*s.MeanFees, 1e-5)
}

func TestLaterRowsDoNotReachTheLedger(t *testing.T) {
	const kept = 91
	ledgerOf := func(seed uint64) string {
		prices, vols := walk(120, 2), madeUpVIX(120)
		copy(prices[kept:], walk(120, seed)[1:])
		copy(vols[kept:], walk(120, seed)[1:])
		path := filepath.Join(t.TempDir(), "ledger.csv")
		output(t, strings.Fields("replay "+dated(t, "close,iv", weekdays, prices, vols)+" --implied iv --payoff straddle --steps 8 --strategy student-t:vol=implied,band=0.1 --ledger "+path+straddleFlags)...)
		return readFile(t, path)
	}
	one, other := parseCSV(t, ledgerOf(3)), parseCSV(t, ledgerOf(4))
	for i, row := range one[1:] {
		// Row 90 is dated 2001-05-07.
		if isEarly := row[3] <= "2001-05-07"; isEarly != slices.Equal(row, other[i+1]) {
			t.Fatalf("%v and %v", row, other[i+1])
		}
	}
}

func TestEachSeriesIsItsOwnReplay(t *testing.T) {
	file := dated(t, "A,B,short", weekdays, walk(300, 1), walk(250, 2), walk(22, 3))
	const flags = " --lookback 20 --steps 3 --no-backtest --strategy gaussian --strategy unhedged"
	all := decoded[document.Outcome](t, "replay --each "+file+flags)
	if !slices.Equal(all.Each, []string{"A", "B"}) || !warns(all.Warnings, "short is left out.*22 rows") {
		t.Fatalf("series %v, warnings %q", all.Each, all.Warnings)
	}
	product := 1.0
	for i, name := range all.Each {
		alone := decoded[document.Run](t, "replay --column "+name+" "+file+flags)
		if !reflect.DeepEqual(all.Runs[i].Strategies, alone.Strategies) {
			t.Errorf("%s differs from its own replay", name)
		}
		product *= alone.Strategies[1].SampleVariance / alone.Strategies[0].SampleVariance
	}
	near(t, "pooled ratio", all.Pooled[0].VarianceRatio.Value, math.Sqrt(product), 1e-12)
	if !reflect.DeepEqual(all, decoded[document.Outcome](t, "replay --each --workers 1 "+file+flags)) {
		t.Error("the result depends on the workers")
	}
	if rows := parseCSV(t, output(t, strings.Fields("replay --each --format csv "+file+flags)...)); rows[0][0] != "series" || rows[3][0] != "B" {
		t.Errorf("the CSV starts its rows with %q and %q", rows[0][0], rows[3][0])
	}

	vols := dated(t, "short,b,a", weekdays, madeUpVIX(300), slices.Repeat([]float64{30}, 300), madeUpVIX(300))
	sold := decoded[document.Outcome](t, "replay --each "+file+" --implied "+vols+flags)
	near(t, "B's premium", sold.Runs[1].Premium, 100*math.Erf(0.3*math.Sqrt(3.0/252)/2/math.Sqrt2), 1e-9)
	_, stderr, status := execute(t, strings.Fields("replay --each "+file+" --implied "+dated(t, "close", weekdays, madeUpVIX(300))+flags)...)
	if status != 1 || !strings.Contains(stderr, "no series named A") {
		t.Errorf("one implied series for all: status %d, %s", status, stderr)
	}
}

// long writes a row per date and name.
func long(t *testing.T, header string, columns map[string][]float64) string {
	t.Helper()
	text := "date,ticker," + header + "\n"
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		at := time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)
		for _, value := range columns[name] {
			text, at = text+fmt.Sprintf("%s,%s,%v\n", at.Format(time.DateOnly), name, value), weekdays(at)
		}
	}
	return writeFile(t, "long.csv", text)
}

func TestImpliedVolatilitiesAreFoundInAnyLayout(t *testing.T) {
	prices, vols, other := walk(60, 2), madeUpVIX(60), slices.Repeat([]float64{40}, 60)
	one, wide := dated(t, "close", weekdays, prices), dated(t, "A,B", weekdays, walk(60, 3), prices)
	longPrices := long(t, "close", map[string][]float64{"A": walk(60, 3), "B": prices})
	wideVols, longVols := dated(t, "A,B", weekdays, other, vols), long(t, "iv", map[string][]float64{"A": other, "B": vols})
	var want float64
	for start := 20; start < 55; start++ {
		want += straddlePnL(prices, vols, start, 5, 0.0005) / 35
	}
	for _, inputs := range []string{
		longPrices + " --where ticker=B --implied " + longVols,
		longPrices + " --where ticker=B --implied " + wideVols,
		wide + " --column B --implied " + longVols,
		wide + " --column B --implied " + wideVols,
		one + " --implied " + longVols + " --implied-column B",
		one + " --implied -",
		dated(t, "VOLX,INDEX", weekdays, vols, prices) + " --implied volx",
	} {
		line := "replay " + inputs + " --payoff straddle --steps 5 --format json" + straddleFlags
		stdout, stderr, _ := executeOn(t, readFile(t, dated(t, "close", weekdays, vols)), strings.Fields(line)...)
		var run document.Run
		if err := json.Unmarshal([]byte(stdout), &run); err != nil {
			t.Fatalf("%s: %s", line, stderr)
		}
		if near(t, line, run.Strategies[0].PnL.Value, want, 1e-5); warns(run.Warnings, "realised") {
			t.Errorf("%s: %q", line, run.Warnings)
		}
	}
	if _, stderr, _ := execute(t, strings.Fields("replay "+one+" --implied "+wideVols+straddleFlags)...); !strings.Contains(stderr, "with --implied-column") {
		t.Errorf("no series is named like the prices: %s", stderr)
	}
	// The volatility of a day, where that of a year is meant.
	daily := dated(t, "close", weekdays, slices.Repeat([]float64{0.01}, 60))
	if run := decoded[document.Run](t, "replay "+one+" --implied "+daily+straddleFlags); !warns(run.Warnings, "times the realised volatility") {
		t.Errorf("got %q", run.Warnings)
	}
}

func TestASweepOfABookShowsItsProgrammeAndBacktest(t *testing.T) {
	book := writeFile(t, "book.csv", "payoff,strike,steps,quantity\ncall,102,3,-1\nput,98,2,-1\n")
	source := dated(t, "close,iv", weekdays, walk(80, 2), madeUpVIX(80))
	flags := " --implied iv --lookback 20 --strategy unhedged --book " + book
	sweep := "sweep --vary implied-shift=0,-2% --source " + source + flags
	alone := decoded[document.Run](t, "replay --implied-shift -2% "+source+flags)
	if swept := decoded[document.Outcome](t, sweep); !reflect.DeepEqual(swept.Runs[1].Strategies, alone.Strategies) {
		t.Error("the point differs from its own replay")
	}
	text := strings.Join(strings.Fields(said(t, sweep)), " ")
	for _, want := range []string{"The mean P&L of unhedged runs from", "implied-shift strategy total P&L", "implied-shift strategy level breaches"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in %s", want, text)
		}
	}
}

// On Gaussian returns the solved hedge is all but the delta, at whichever volatility it is shown.
func TestTheOptimalHedgeAtTheImpliedVolatility(t *testing.T) {
	run := decoded[document.Run](t, "replay "+dated(t, "close", weekdays, walk(1500, 5))+" --lookback 1000 --implied-vol 0.5 --no-backtest"+
		" --strategy optimal:vol=implied --strategy black-scholes:vol=implied --strategy optimal")
	near(t, "turnover", run.Strategies[0].MeanTurnover, run.Strategies[1].MeanTurnover, 0.03)
	if realised := run.Strategies[2].MeanTurnover; realised < 1.2*run.Strategies[0].MeanTurnover {
		t.Errorf("at a third of the volatility, the turnover is only %v", realised)
	}
}
