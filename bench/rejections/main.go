// Rejections simulates right and wrong forecasts, and prints a Markdown table of
// how often each test of a backtest rejects them.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"github.com/hedgelab/hedgelab/internal/output/textreport"
	"github.com/hedgelab/hedgelab/report"
)

const size = 0.05

var tests = []struct {
	name    string
	rejects func(*report.Backtest) bool
}{
	{"Kupiec", func(b *report.Backtest) bool { return b.KupiecP < size }},
	{"Christoffersen", func(b *report.Backtest) bool { return b.ChristoffersenP < size }},
	{"Joint", func(b *report.Backtest) bool { return b.ConditionalCoverageP < size }},
	{"Not green", func(b *report.Backtest) bool { return b.Zone != "green" }},
	{"Red", func(b *report.Backtest) bool { return b.Zone == "red" }},
	{"VaR “fails”", func(b *report.Backtest) bool { return len(textreport.BacktestFaults(b)) > 0 }},
	{"ES p", func(b *report.Backtest) bool { return b.ShortfallP != nil && *b.ShortfallP < size }},
	{"Z2 < −0.7", func(b *report.Backtest) bool { return b.ShortfallZ2 != nil && *b.ShortfallZ2 < -0.7 }},
}

func main() {
	runs := flag.Int("runs", 2000, "records behind each figure")
	flag.Parse()
	log.SetFlags(0)
	for _, design := range []struct {
		days  int
		level float64
	}{{250, 0.99}, {1000, 0.975}} {
		fmt.Printf("\n| %d days at %s |", design.days, textreport.Level(design.level))
		rule := "|---|"
		for _, test := range tests {
			fmt.Printf(" %s |", test.name)
			rule += "--:|"
		}
		fmt.Println("\n" + rule)
		for _, m := range models(design.level) {
			shares, err := m.rejected(design.days, design.level, *runs)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("| %s |", m.name)
			for _, share := range shares {
				fmt.Printf(" %.1f |", 100*share)
			}
			fmt.Println()
		}
	}
}

// rejected returns, for each test, the share of the records that it rejects.
func (m model) rejected(days int, level float64, runs int) ([]float64, error) {
	shares := make([]float64, len(tests))
	for run := range runs {
		losses, sigmas := m.world(rand.New(rand.NewPCG(1, uint64(run))), past+days)
		record := report.Record{Dates: slices.Repeat([]string{""}, days), Losses: losses[past:]}
		for day := past; day < len(losses); day++ {
			valueAtRisk, shortfall := m.forecast(losses[day-past:day], sigmas[day])
			record.ValueAtRisk, record.ExpectedShortfall = append(record.ValueAtRisk, valueAtRisk), append(record.ExpectedShortfall, shortfall)
		}
		b, err := record.Backtest(level)
		if err != nil {
			return nil, err
		}
		for i, test := range tests {
			if test.rejects(b) {
				shares[i] += 1 / float64(runs)
			}
		}
	}
	return shares, nil
}
