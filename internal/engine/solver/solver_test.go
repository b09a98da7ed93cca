package solver

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
)

func outcomes(t *testing.T, m market.Market, years, vol float64) []Atom {
	t.Helper()
	process, err := m.Open(market.Clock{Steps: 1, StepYears: years})
	if err != nil {
		t.Fatal(err)
	}
	atoms, err := process.StepLaw().Outcomes(vol, 0)
	if err != nil {
		t.Fatal(err)
	}
	return atoms
}

func shocks(t *testing.T, nu float64) []Atom {
	if math.IsInf(nu, 1) {
		return outcomes(t, market.Gaussian{Sigma: 1}, 1, 1)
	}
	return outcomes(t, market.StudentT{Sigma: 1, Nu: nu}, 1, 1)
}

func lognormal(t *testing.T, stepVol float64) *Model {
	return IID(100, true, outcomes(t, market.GBM{Spot: 100, Vol: stepVol}, 1, stepVol))
}

func solved(t *testing.T, p Problem) *Policy {
	t.Helper()
	policy, err := Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return policy
}

func TestAgreesWithTheExactHedge(t *testing.T) {
	const steps = 9
	for _, nu := range []float64{2.2, 3, 7, math.Inf(1)} {
		for _, payoff := range []option.Payoff{option.Put, option.DigitalCall} {
			o := option.Option{Payoff: payoff, Strike: 101, Steps: steps}
			policy := solved(t, Problem{Model: IID(100, false, shocks(t, nu)), Book: option.Written(o)})
			for _, step := range []int{0, 5, steps - 1} {
				for _, spot := range []float64{80, 97, 100.3, 101, 102.5, 130} {
					left := o
					left.Steps -= step
					want, err := exact.Model{Nu: nu, Sigma: 1}.Hedge(left, spot)
					var low, high [1]float64
					policy.Band(low[:], high[:], &Present{Step: step, Spot: []float64{spot}})
					if err != nil || low != high || math.Abs(low[0]-want) > 5e-4 {
						t.Errorf("ν %v, %v at %v, step %d: got %v to %v, want %v (%v)", nu, payoff, spot, step, low, high, want, err)
					}
				}
			}
		}
	}
}

func TestValuesAgreeWithPublishedPrices(t *testing.T) {
	gbm := func(vol, years float64, steps int) *Model {
		return lognormal(t, vol*math.Sqrt(years/float64(steps)))
	}
	knockOut := option.Option{Payoff: option.Put, Strike: 100, Steps: 21, Barrier: option.Barrier{Kind: option.KnockOut, Level: 90}}
	merton := IID(100, true, outcomes(t, market.Merton{Spot: 100, Vol: 0.15, JumpRate: 1, JumpMean: -0.1, JumpVol: 0.1}, 1.0/252, 0))
	for _, c := range []struct {
		model *Model
		o     option.Option
		want  float64
	}{
		{gbm(0.2, 1, 252), option.Option{Strike: 100, Steps: 252}, 100 * (2*distuv.UnitNormal.CDF(0.1) - 1)},
		{gbm(1.5, 4, 12), option.Option{Strike: 100, Steps: 12}, 100 * (2*distuv.UnitNormal.CDF(1.5) - 1)},
		{merton, option.Option{Payoff: option.Put, Strike: 100, Steps: 21}, 2.066106},
		{gbm(0.3, 1.0/12, 21), knockOut, 1.331959},
		{gbm(0.2, 1.0/12, 21), option.Option{Payoff: option.AsianCall, Strike: 100, Steps: 21}, 1.377118},
		{gbm(0.2, 1.0/12, 21), option.Option{Payoff: option.LookbackCall, Strike: 100, Steps: 21}, 3.981185},
	} {
		if got := solved(t, Problem{Model: c.model, Book: option.Written(c.o)}).startValue(); math.Abs(got/c.want-1) > 2e-4 {
			t.Errorf("%v: got %v, want %v", c.o, got, c.want)
		}
	}
}

// Over one Gaussian step, with a free close, the band is the hedge ± fee / (aversion σ²).
func TestBandOfOneStep(t *testing.T) {
	const sigma, cost, aversion = 2, 0.001, 0.5
	policy := solved(t, Problem{Model: IID(100, false, Scaled(shocks(t, math.Inf(1)), sigma)), Cost: cost, FreeClose: true,
		Book: option.Written(option.Option{Strike: 99, Steps: 1}), Goal: Goal{Measure: MeanVariance, Aversion: aversion}})
	var low, high [1]float64
	policy.Band(low[:], high[:], &Present{Spot: []float64{100}})
	hedge, width := distuv.UnitNormal.CDF(1.0/sigma), cost*100/(aversion*sigma*sigma)
	if math.Abs(low[0]-hedge+width) > 1e-4 || math.Abs(high[0]-hedge-width) > 1e-4 {
		t.Errorf("got %v to %v, want %v ± %v", low, high, hedge, width)
	}
}

func TestQuadratureKeepsMomentsAndHonoursCuts(t *testing.T) {
	const nu = 5
	q := newQuadrature(NewLaw(shocks(t, nu)), 20, 0)
	for _, cut := range []float64{-6.1, -0.4, 0, 0.013, 2.7} {
		var total, mean, square, below float64
		for _, a := range q.appendAtoms(nil, []float64{cut, cut + 0.1}) {
			total, mean, square = total+a.Weight, mean+a.Weight*a.Move, square+a.Weight*a.Move*a.Move
			if a.Move <= cut {
				below += a.Weight
			}
		}
		want := distuv.StudentsT{Sigma: math.Sqrt((nu - 2.0) / nu), Nu: nu}.CDF(cut)
		if math.Abs(total-1)+math.Abs(mean)+math.Abs(square-1) > 1e-6 || math.Abs(below-want) > 3e-4 {
			t.Errorf("cut %v: weight %v, mean %v, square %v, and %v below, not %v", cut, total, mean, square, below, want)
		}
	}
}

// In a lognormal market the hedge is the slope of the Black–Scholes price between the spot and
// the spot grown by one step's variance. The error must not grow with the steps.
func TestAgreesWithTheLognormalHedge(t *testing.T) {
	for _, c := range property.First(1, []struct {
		steps int
		vol   float64
	}{{21, 0.0126}, {1000, 0.003}}) {
		policy := solved(t, Problem{Model: lognormal(t, c.vol), Book: option.Written(option.Option{Strike: 100, Steps: c.steps})})
		var squares, count float64
		for step := range c.steps {
			totalVol := c.vol * math.Sqrt(float64(c.steps-step))
			delta := func(x float64) float64 { return distuv.UnitNormal.CDF(math.Log(x/100)/totalVol + totalVol/2) }
			price := func(x float64) float64 {
				return x*delta(x) - 100*distuv.UnitNormal.CDF(math.Log(x/100)/totalVol-totalVol/2)
			}
			for p := 0.013; p < 1; p += 0.03 {
				x := 100 * math.Exp(c.vol*math.Sqrt(float64(step))*distuv.UnitNormal.Quantile(p))
				grown := x * math.Exp(c.vol*c.vol)
				want := (price(grown) - price(x)) / (grown - x)
				var low, high [1]float64
				policy.Band(low[:], high[:], &Present{Step: step, Spot: []float64{x}})
				squares, count = squares+(low[0]-want)*(low[0]-want), count+1
			}
		}
		if gap := math.Sqrt(squares / count); !(gap < 5e-5) {
			t.Errorf("%+v: off by %v shares in root mean square", c, gap)
		}
	}
}
