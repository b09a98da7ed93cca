package datasets

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/hedgelab/hedgelab/internal/base/column"
)

func TestEveryKindGivesTheSameHistory(t *testing.T) {
	for kind, values := range map[Kind][]float64{
		Prices: {100, 110, 88}, Returns: {0.1, -0.2}, Percent: {10, -20}, LogReturns: {math.Log(1.1), math.Log(0.8)},
	} {
		s := Series{Kind: kind, Values: values}
		prices, err := s.Prices()
		must(t, err)
		returns, err := s.Returns()
		must(t, err)
		if !floats.EqualApprox(prices, []float64{100, 110, 88}, 1e-14) || !floats.EqualApprox(returns, []float64{0.1, -0.2}, 1e-14) {
			t.Errorf("%s: prices %v, returns %v", kind, prices, returns)
		}
		if _, dated := s.Time(0); dated || s.PriceDate(1) != "" {
			t.Errorf("%s: a literal has dates", kind)
		}
	}
}

func TestDatesOfPrices(t *testing.T) {
	s, err := readText(t, "date,ret\n2020-01-13T09:30-05:00,0.01\n2020-01-14T09:30-05:00,-0.01\n", Options{})
	must(t, err)
	if got := []string{s.PriceDate(0), s.PriceDate(2), s.PriceDate(3)}; !slices.Equal(got, []string{"", "2020-01-14T09:30:00", ""}) {
		t.Errorf("got %q", got)
	}
	if at, _ := s.Time(0); at.Hour() != 9 || at.UTC().Hour() != 14 {
		t.Errorf("got %v", at)
	}
}

func TestImpossibleValues(t *testing.T) {
	s, err := readText(t, "date,price\n2020-04-17,18\n2020-04-20,-37\n", Options{})
	must(t, err)
	_, err = s.Returns()
	wantError(t, err, "-37 on 2020-04-20", "--changes absolute")
	for want, s := range map[string]Series{
		"-1.5 at position 2": {Kind: Returns, Values: []float64{0, -1.5}},
		"out of range":       {Kind: LogReturns, Values: []float64{700, 700}},
		"NaN":                {Kind: Prices, Values: []float64{math.NaN()}},
		"--kind":             {Values: []float64{1}},
	} {
		_, err := s.Prices()
		wantError(t, err, want)
	}
}

func TestAnInterruptedDescriptionIsAnErrorAndNotAGap(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := Series{Kind: Prices, Values: []float64{1, 2, 4}}
	if d, err := s.DescribeContext(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestDescribe(t *testing.T) {
	s, err := readText(t, "date,price\n2020-01-13,0\n2020-01-14,0\n2020-01-15,0\n2020-01-16,4\n", Options{})
	must(t, err)
	d, err := s.Describe()
	must(t, err)
	// A scaled Bernoulli(1/4): skewness 2/√3 and excess kurtosis -2/3.
	v := d.Values
	if got := []float64{*v.Mean, *v.Median, *v.StdDev, *v.Skewness, *v.ExcessKurtosis}; !floats.EqualApprox(got, []float64{1, 0, 2, 2 / math.Sqrt(3), -2.0 / 3}, 1e-14) {
		t.Errorf("got %v", got)
	}
	if !d.Absolute || d.Changes.Count != 3 || d.Changes.Max != 4 || d.Changes.MaxDate != "2020-01-16" {
		t.Errorf("got %+v", d.Changes)
	}
	for _, s := range []Series{
		{Kind: Prices, Values: []float64{1}}, {Kind: Prices, Values: []float64{2, 2, 2}},
		{Kind: Prices, Values: []float64{1e308, 1.5e308}}, {Kind: Returns, Values: []float64{0.1, -1}},
	} {
		d, err := s.Describe()
		must(t, err)
		_, err = json.Marshal(d) // fails on NaN and infinity
		must(t, err)
	}
}

func TestSavedSeriesReadsBack(t *testing.T) {
	dir := t.TempDir()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		must(t, flag.Set("rapid.seed", "1"))
	}
	rapid.Check(t, func(rt *rapid.T) {
		value := rapid.OneOf(rapid.Float64Range(-1e30, 1e30), rapid.SampledFrom([]float64{0, 1, 998, 1.002, 1.234, 2020, 20200113}))
		s := Series{
			Kind:   rapid.SampledFrom([]Kind{Prices, Returns, Percent, LogReturns}).Draw(rt, "kind"),
			Values: rapid.SliceOfN(value, 1, 30).Draw(rt, "values"),
		}
		step := rapid.SampledFrom([]int64{0, 1, 1800, column.Day}).Draw(rt, "step")
		nano := rapid.SampledFrom([]int32{0, 5e8, 1}).Draw(rt, "nano")
		shift := rapid.SampledFrom([]int32{0, -3600}).Draw(rt, "clock change")
		for i := 0; i < len(s.Values) && step > 0; i++ {
			stamp := column.Stamp{Unix: (int64(i) - 3) * step, Nano: nano, Offset: shift * int32(min(i/2, 1))}
			s.detail.Stamps, s.detail.Intraday = append(s.detail.Stamps, stamp), s.detail.Intraday || !stamp.Midnight()
		}
		name := filepath.Join(dir, "s"+rapid.SampledFrom([]string{".csv", ".parquet", ".feather"}).Draw(rt, "format"))
		if err := s.Save(name); err != nil {
			rt.Fatal(err)
		}
		if back, err := Read(t.Context(), name, Options{}); err != nil || show(back) != show(&s) {
			rt.Fatalf("saved %s, read %v, %v", show(&s), back, err)
		}
	})
}

// Files that users have saved must load for good, so these are never regenerated.
func TestReleasedFormatsLoad(t *testing.T) {
	const want = "log-returns 2020-01-02T09:30:00=0.01 2020-01-03T09:30:00=-0.025 2020-01-06T16:00:00.5=0.1234567890123456"
	for _, format := range []string{"csv", "parquet", "arrow"} {
		if got := show(mustRead(t, "testdata/saved/series."+format, Options{})); got != want {
			t.Errorf("%s: got %s", format, got)
		}
	}
}
