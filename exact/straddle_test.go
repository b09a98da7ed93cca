package exact_test

import (
	"math"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/option"
)

func TestAOneStepStraddleIsAFoldedNormal(t *testing.T) {
	const sigma = 2
	m, o := exact.Model{Nu: math.Inf(1), Sigma: sigma}, option.Option{Payoff: option.Straddle, Strike: 100, Steps: 1}
	for _, spot := range []float64{97, 100, 100.5, 1e6} {
		z := (spot - o.Strike) / sigma
		slope := math.Erf(z / math.Sqrt2)
		// The mean is |z| + beyond, which keeps its digits far from the strike.
		beyond := math.Sqrt(2/math.Pi)*math.Exp(-z*z/2) - math.Abs(z)*math.Erfc(math.Abs(z)/math.Sqrt2)
		variance := sigma * sigma * (1 - beyond*(beyond+2*math.Abs(z)))

		price, _ := m.Price(o, spot)
		hedge, _ := m.Hedge(o, spot)
		v, err := m.Variances(t.Context(), o, spot)
		for name, pair := range map[string][2]float64{
			"price": {price, sigma * (math.Abs(z) + beyond)}, "hedge": {hedge, slope},
			"unhedged": {v.Unhedged, variance}, "optimal": {v.Optimal, variance - sigma*sigma*slope*slope},
		} {
			if err != nil || !(math.Abs(pair[0]-pair[1]) <= 1e-9) {
				t.Errorf("%s at %v: got %v, %v, want %v", name, spot, pair[0], err, pair[1])
			}
		}
	}
}

func TestPayoffsWithoutAnExactResultAreRefused(t *testing.T) {
	m := exact.Model{Nu: 3, Sigma: 1}
	for _, o := range []option.Option{
		{Payoff: option.AsianCall}, {Payoff: option.LookbackPut}, {Payoff: option.Stock}, {Barrier: option.Barrier{Kind: option.KnockIn, Level: 90}},
	} {
		o.Strike, o.Steps = 100, 7
		_, price := m.Price(o, 100)
		_, hedge := m.Hedge(o, 100)
		_, variances := m.Variances(t.Context(), o, 100)
		for _, err := range []error{price, hedge, variances} {
			if err == nil || !strings.Contains(err.Error(), o.Kind()) {
				t.Errorf("got %v, want an error that names the %s", err, o.Kind())
			}
		}
	}
}
