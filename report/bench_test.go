package report_test

import (
	"testing"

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
