package datasets

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

// minuteBars is a random walk in cents.
func minuteBars(rows int) *Series {
	random := rand.New(rand.NewPCG(1, 2))
	s := &Series{Kind: Prices, Values: make([]float64, rows), stamps: make([]column.Stamp, rows), intraday: true}
	price := 1000.0
	for i := range rows {
		price *= 1 + 1e-4*random.NormFloat64()
		s.Values[i], s.stamps[i].Unix = math.Round(100*price)/100, 946684800+60*int64(i)
	}
	return s
}

// BenchmarkRead's bytes per operation are an upper bound on the memory a read needs.
func BenchmarkRead(b *testing.B) {
	for _, format := range []string{"parquet", "arrow", "csv"} {
		for _, rows := range []int{1e6, 1e7} {
			b.Run(fmt.Sprintf("%s/%d", format, rows), func(b *testing.B) {
				name := filepath.Join(b.TempDir(), "bars."+format)
				must(b, minuteBars(rows).Save(name))
				info, err := os.Stat(name)
				must(b, err)
				b.SetBytes(info.Size())
				b.ReportAllocs()
				for b.Loop() {
					if s := mustRead(b, name, Options{}); len(s.Values) != rows {
						b.Fatalf("read %d rows", len(s.Values))
					}
				}
			})
		}
	}
}

func BenchmarkSample(b *testing.B) {
	for b.Loop() {
		mustRead(b, Sample, Options{})
	}
}
