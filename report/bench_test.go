package report_test

import (
	"testing"

	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/report"
)

// BenchmarkRun is the main workload without the process around it, for profiling.
func BenchmarkRun(b *testing.B) {
	for b.Loop() {
		if _, err := report.Run(b.Context(), paperStudy(1e7), report.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkBook(b *testing.B) {
	study := paperStudy(1e5)
	study.Book = nil
	for i := range 1000 {
		o := option.Option{Payoff: option.Payoff(i % 4), Strike: 90 + float64(i)/50, Steps: 21}
		study.Book = append(study.Book, option.Position{Option: o, Quantity: float64(2*(i%7) - 7)})
	}
	for b.Loop() {
		if _, err := report.Run(b.Context(), study, report.Options{Contributions: true}); err != nil {
			b.Fatal(err)
		}
	}
}
