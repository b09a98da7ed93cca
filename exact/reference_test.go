package exact_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/option"
)

// rows reads a table of numbers under a header.
func rows(t *testing.T, path string) [][]float64 {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s: %d records, %v", path, len(records), err)
	}
	table := make([][]float64, len(records)-1)
	for i, record := range records[1:] {
		for _, cell := range record {
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				t.Fatal(err)
			}
			table[i] = append(table[i], value)
		}
	}
	return table
}

// quote is everything the package says about one option.
type quote struct {
	price, hedge float64
	exact.Variances
	label string
}

func priced(t *testing.T, m exact.Model, o option.Option, spot float64) quote {
	t.Helper()
	q := quote{label: fmt.Sprintf("%+v %+v spot %v", m, o, spot)}
	var err error
	if q.price, err = m.Price(o, spot); err != nil {
		t.Fatal(q.label, err)
	}
	if q.hedge, err = m.Hedge(o, spot); err != nil {
		t.Fatal(q.label, err)
	}
	return q
}

func quoted(t *testing.T, m exact.Model, o option.Option, spot float64) quote {
	t.Helper()
	q := priced(t, m, o, spot)
	var err error
	if q.Variances, err = m.Variances(t.Context(), o, spot); err != nil {
		t.Fatal(q.label, err)
	}
	return q
}

func (q quote) near(t *testing.T, name string, got, want, absolute, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= absolute+relative*math.Abs(want)) {
		t.Errorf("%s: %s = %.15g, want %.15g (off by %.2g of it)", q.label, name, got, want, got/want-1)
	}
}

func unit(nu float64) exact.Model { return exact.Model{Nu: nu, Sigma: 1} }

func TestReferenceHedgesAndPrices(t *testing.T) {
	for _, row := range rows(t, "testdata/hedge.csv") {
		q := priced(t, unit(row[0]), option.Option{Steps: int(row[1])}, row[2])
		q.near(t, "hedge", q.hedge, row[3], 1e-11, 1e-11)
		// The file's prices for 2,000 steps are themselves off by up to 2.5e-10.
		q.near(t, "price", q.price, row[4], 1e-9, 1e-11)
	}
}

func TestReferenceVariances(t *testing.T) {
	for _, row := range rows(t, "testdata/risk.csv") {
		q := quoted(t, unit(row[0]), option.Option{Steps: int(row[1])}, row[2])
		q.near(t, "price", q.price, row[3], 0, 1e-9)
		q.near(t, "unhedged", q.Unhedged, row[4], 0, 1e-9)
		q.near(t, "optimal", q.Optimal, row[5], 0, 1e-9)
		q.near(t, "gaussian", q.Gaussian, row[6], 0, 1e-9)
	}
}

func TestReferenceDigitals(t *testing.T) {
	for _, c := range []struct{ nu, spot, price, hedge, optimal float64 }{
		{3, 0, 0.5, 0.1372433409, 0.09622343},
		{5, 1, 0.6545983854, 0.1368969624, 0.06160573},
	} {
		q := quoted(t, unit(c.nu), option.Option{Payoff: option.DigitalCall, Steps: 7}, c.spot)
		q.near(t, "price", q.price, c.price, 5e-11, 0)
		q.near(t, "hedge", q.hedge, c.hedge, 5e-11, 0)
		q.near(t, "optimal", q.Optimal, c.optimal, 5e-9, 0)
	}
}
