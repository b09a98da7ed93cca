package exact_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/option"
)

var payoffs = []option.Payoff{option.Call, option.Put, option.DigitalCall, option.DigitalPut}

// gaussianResidual is the optimal variance of a Gaussian market, z deviations
// out of the money. With r the share of the variance that has passed, the
// digital price's variance grows at the rate of a bivariate normal density of
// correlation r, and each step leaves unhedged what is not linear in that growth.
func gaussianResidual(digital bool, steps int, z float64) (total float64) {
	n := float64(steps)
	byAngle := func(angle float64) float64 { return math.Exp(-z*z/(1+math.Sin(angle))) / (2 * math.Pi) }
	nodes, weights := make([]float64, 16+400/steps), make([]float64, 16+400/steps)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	for k := range steps {
		from, to := math.Asin(float64(k)/n), math.Asin(float64(k+1)/n)
		for i, node := range nodes {
			angle := from + (to-from)*node
			part := (to - from) * weights[i] * byAngle(angle)
			if !digital {
				part *= float64(k+1) - n*math.Sin(angle)
			}
			total += part
		}
		if digital {
			total -= byAngle(from) / (n * math.Cos(from))
		}
	}
	return total
}

// A huge ν takes the general method, and +Inf its own formulas.
func TestVariancesMeetTheGaussianFormulaFarFromTheMoney(t *testing.T) {
	for _, nu := range property.First(1, []float64{math.Inf(1), 1e17}) {
		for _, c := range []struct {
			steps int
			z     float64
		}{{1, 0}, {1, 9}, {7, 0.4}, {7, 6}, {4, 30}, {15, 12}, {41, 1}, {10_000, 1}} {
			for _, payoff := range []option.Payoff{option.Put, option.DigitalCall} {
				q := quoted(t, unit(nu), option.Option{Payoff: payoff, Steps: c.steps}, -c.z*math.Sqrt(float64(c.steps)))
				want := gaussianResidual(payoff.IsDigital(), c.steps, c.z)
				q.near(t, "optimal", q.Optimal, want, 0, 1e-8)
				q.near(t, "gaussian", q.Gaussian, want, 0, 1e-8)
			}
		}
	}
}

func TestVariancesOfTwoStepsByDirectIntegration(t *testing.T) {
	for _, row := range rows(t, "testdata/two_steps.csv") {
		o := option.Option{Steps: 2}
		if row[2] == 1 {
			o.Payoff = option.DigitalCall
		}
		q := quoted(t, unit(row[0]), o, row[1])
		q.near(t, "unhedged", q.Unhedged, row[3], 0, 1e-9)
		q.near(t, "optimal", q.Optimal, row[4], 0, 1e-9)
		q.near(t, "gaussian", q.Gaussian, row[5], 0, 1e-9)
	}
}

// Far away, a single jump does all the harm, and no hedge can answer it.
func TestFarVariancesFollowTheSingleJump(t *testing.T) {
	const steps = 7
	for _, nu := range []float64{2.05, 3, 4.6} {
		for _, distance := range []float64{1e8, 1e15, 1e25} {
			jump := distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu}
			tail := jump.Prob(distance) * distance / nu
			square := 2 * tail * distance * distance / ((nu - 1) * (nu - 2))
			hedge := square + tail*distance*distance/(nu-1) // E[jump · payoff]

			q := quoted(t, unit(nu), option.Option{Steps: steps}, -distance)
			q.near(t, "unhedged", q.Unhedged, steps*square, 0, 1e-6)
			q.near(t, "hedge", q.hedge, hedge, 0, 1e-6)
			q.near(t, "optimal", q.Optimal, steps*(square-hedge*hedge), 0, 1e-6)
		}
	}
}

func payout(o option.Option, price float64) float64 {
	gain := price - o.Strike
	if o.Payoff.IsPut() {
		gain = -gain
	}
	if o.Payoff.IsDigital() && gain > 0 {
		return 1
	}
	return max(gain, 0)
}

func TestVariancesAgainstSimulatedCosts(t *testing.T) {
	const paths, spot = 20_000, 101.0
	model, gaussian := exact.Model{Nu: 9, Sigma: 2}, exact.Model{Nu: math.Inf(1), Sigma: 2}
	change := distuv.StudentsT{Sigma: 2 * math.Sqrt(7.0/9), Nu: 9, Src: rand.NewPCG(1, 2)}
	for _, payoff := range property.First(1, payoffs) {
		sold := option.Option{Payoff: payoff, Strike: 100, Steps: 3}
		q := quoted(t, model, sold, spot)
		var squares [3][]float64
		for range paths {
			price, gains := spot, [3]float64{}
			for o := sold; o.Steps > 0; o.Steps-- {
				move := change.Rand()
				for i, hedger := range []exact.Model{model, gaussian} {
					units, err := hedger.Hedge(o, price)
					if err != nil {
						t.Fatal(err)
					}
					gains[i+1] += units * move
				}
				price += move
			}
			for i, gain := range gains {
				loss := payout(sold, price) - gain - q.price
				squares[i] = append(squares[i], loss*loss)
			}
		}
		for i, want := range []float64{q.Unhedged, q.Optimal, q.Gaussian} {
			mean, deviation := stat.MeanStdDev(squares[i], nil)
			q.near(t, fmt.Sprint("simulated variance ", i), mean, want, 4*deviation/math.Sqrt(paths), 0)
		}
	}
}

func TestVariancesAreOrderedAtAnyMoneyness(t *testing.T) {
	for _, nu := range property.First(3, []float64{2 + 1e-12, 4, math.Inf(1), 2.05, 3, 25, 1e6}) {
		for _, payoff := range []option.Payoff{option.Call, option.DigitalCall} {
			previous := math.Inf(1)
			for _, distance := range []float64{0, 1e-300, 3, 20, 75, 1e4, 1e12, 1e19, 1e21, 1e300, math.Inf(1)} {
				o := option.Option{Payoff: payoff, Steps: 4}
				out, in := quoted(t, unit(nu), o, -distance), quoted(t, unit(nu), o, min(distance, 1e308))
				for _, q := range []quote{out, in} {
					if !(0 <= q.Optimal && q.Optimal <= q.Gaussian && q.Optimal <= q.Unhedged && q.Unhedged <= 4) {
						t.Errorf("%s: %+v", q.label, q.Variances)
					}
				}
				if out.Unhedged > previous || in.Unhedged < out.Unhedged {
					t.Errorf("%s: unhedged %v, after %v and mirroring %v", out.label, out.Unhedged, previous, in.Unhedged)
				}
				previous = out.Unhedged
			}
		}
	}
}

func TestVariancesStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := unit(4.6).Variances(ctx, option.Option{Steps: option.MaxSteps}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Each round empties the cache, so the set-up for ν counts.
func BenchmarkVariances(b *testing.B) {
	for _, c := range []struct {
		nu    float64
		steps int
		spot  float64
	}{
		{3, 7, 0}, {4.6, 7, 0}, {2.05, 7, 1}, {1e6, 7, 1}, {4.6, 252, 0}, {4.6, 252, 20}, {4.6, 10_000, 0}, {2.05, 10_000, 100},
		{4.6, 7, 30}, {30, 7, 30}, {30, 10_000, 1000}, {300, 10_000, 3000},
	} {
		b.Run(fmt.Sprintf("nu=%v/steps=%d/moneyness=%v", c.nu, c.steps, c.spot), func(b *testing.B) {
			for b.Loop() {
				exact.Forget()
				if _, err := unit(c.nu).Variances(b.Context(), option.Option{Steps: c.steps}, c.spot); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
