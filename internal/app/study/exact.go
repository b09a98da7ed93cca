package study

import (
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/engine/pricing"
	"github.com/hedgelab/hedgelab/report"
)

// Exact is the document of the exact command.
type Exact struct {
	Schema   int                        `json:"schema"`
	Settings map[string]json.RawMessage `json:"settings"`
	Price    float64                    `json:"price"`
	Hedge    float64                    `json:"hedge"`
	Variance ExactVariances             `json:"variance"`
	Density  []Density                  `json:"density"`
	Warnings []string                   `json:"warnings"`
}

// ExactVariances are those of the cost. StudentT is the optimal hedge, which in
// the Gaussian market is the Gaussian one.
type ExactVariances struct {
	Unhedged float64 `json:"unhedged"`
	StudentT float64 `json:"student-t"`
	Gaussian float64 `json:"gaussian"`
}

// Density is that of the total price change to expiry.
type Density struct {
	Change float64 `json:"change"`
	Value  float64 `json:"value"`
}

// Setting is as [Run.Setting].
func (e *Exact) Setting(name string) string {
	return (&Run{Result: report.Result{Settings: e.Settings}}).Setting(name)
}

// RunExact carries out the exact command.
func RunExact(ctx context.Context, values flags.Values) (*Exact, error) {
	r := flags.NewReader(flags.Exact, values)
	spot := r.Number("spot")
	sold := readOption(r, spot)
	maturity, rate := readMaturity(r, sold.Steps), r.Number("rate")
	r.Fail(pricing.CheckRate(rate, maturity))
	model := exact.Model{Nu: math.Inf(1), Sigma: readSigma(r, spot, maturity/float64(sold.Steps))}
	if r.Text("market") == "student-t" {
		model.Nu = readNu(r)
	}
	changes := r.Numbers("density-at")
	r.Forget("format", "config")
	if err := r.Finish(func(string) string { return "the gaussian market" }); err != nil {
		return nil, flags.NameFlag(flags.Exact, err)
	}
	doc := &Exact{Schema: report.Schema, Settings: r.Settings, Warnings: listOf(idleMaturity(r, maturity, sold.Steps))}
	if err := doc.solve(ctx, model, pricing.Discounted(sold, rate*maturity/float64(sold.Steps)), spot, changes); err != nil {
		return nil, flags.NameFlag(flags.Exact, err)
	}
	return doc, nil
}

func (e *Exact) solve(ctx context.Context, model exact.Model, claim pricing.Claim, spot float64, changes []float64) error {
	price, err := model.Price(claim.Option, spot)
	if err != nil {
		return err
	}
	hedge, err := model.Hedge(claim.Option, spot)
	if err != nil {
		return err
	}
	v, err := claim.Variances(ctx, model, spot, 1)
	if err != nil {
		return err
	}
	e.Price, e.Hedge = price*claim.Scale(), hedge*claim.Scale()
	e.Variance = ExactVariances{Unhedged: v.Unhedged, StudentT: v.Optimal, Gaussian: v.Gaussian}
	for _, change := range changes {
		density, err := model.Density(claim.Steps, change)
		if err != nil {
			return fmt.Errorf("--density-at %v: %w", change, err)
		}
		e.Density = append(e.Density, Density{Change: change, Value: density})
	}
	return nil
}
