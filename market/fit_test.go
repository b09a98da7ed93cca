package market_test

import (
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/market"
)

var models = []market.Model{market.StudentTModel, market.GaussianModel, market.GARCHModel, market.GARCHTModel}

func fit(t testing.TB, model market.Model, returns []float64) *market.Fitted {
	t.Helper()
	fitted, err := market.Fit(t.Context(), model, returns)
	if err != nil {
		t.Fatal(err)
	}
	return fitted
}

func sp500(t testing.TB) []float64 {
	t.Helper()
	series, err := datasets.Read(t.Context(), datasets.Sample, datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return series.Values
}

// demGBP returns the Bollerslev–Ghysels series, which is not part of the repository.
func demGBP(t *testing.T) []float64 {
	text, err := os.ReadFile("../../shared/data/dem2gbp.csv")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	var returns []float64
	for _, field := range strings.Fields(string(text))[1:] {
		r, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		returns = append(returns, r)
	}
	return returns
}

func wantFit(t *testing.T, got *market.Fitted, logLikelihood float64, parameters map[string]float64) {
	t.Helper()
	wantClose(t, "log-likelihood", got.LogLikelihood, logLikelihood, 1e-8)
	for name, want := range parameters {
		wantClose(t, name, got.Value(name), want, 1e-4)
	}
}

func TestStudentTFitOfTheSP500(t *testing.T) {
	fitted := fit(t, market.StudentTModel, changesOf(sp500(t), market.Relative))
	wantFit(t, fitted, 15959.8459, map[string]float64{"nu": 2.41906, "location": 0.0005962, "scale": 0.0068078})
	wantWarning(t, fitted.Warnings, "volatility clusters")
}

// The values are the benchmark of Fiorentini, Calzolari and Panattoni.
func TestGARCHBenchmark(t *testing.T) {
	fitted := fit(t, market.GARCHModel, demGBP(t))
	wantFit(t, fitted, -1106.607851, map[string]float64{"mu": -0.00619041, "omega": 0.0107613, "alpha": 0.153134, "beta": 0.805974})
	if len(fitted.Warnings) > 0 {
		t.Errorf("warnings %q", fitted.Warnings)
	}
}

func TestGaussianFitMatchesItsClosedForm(t *testing.T) {
	const n, quantile = 5000.0, 1.9623 // of the t distribution with 999 degrees
	returns := sampleOf(n, 1, studentT(6))
	mean, sigma := stat.PopMeanStdDev(returns, nil)
	fitted := fit(t, market.GaussianModel, returns)
	wantFit(t, fitted, -n/2*(1+math.Log(2*math.Pi*sigma*sigma)), map[string]float64{"mean": mean, "sigma": sigma})
	kurtosis := stat.Moment(4, returns, nil) / math.Pow(sigma, 4)
	wantClose(t, "reach of the mean", *fitted.Parameters[0].High-mean, quantile*sigma/math.Sqrt(n), 1e-4)
	wantClose(t, "reach of log sigma", math.Log(*fitted.Parameters[1].High/sigma), quantile*math.Sqrt((kurtosis-1)/(4*n)), 1e-4)
	if !math.IsNaN(fitted.Value("nu")) || fitted.NextVariance != 0 {
		t.Errorf("nu %v, next variance %v", fitted.Value("nu"), fitted.NextVariance)
	}
}

func TestFitsWorkInAnyUnits(t *testing.T) {
	returns := changesOf(clusteredPrices(t, 1500), market.Relative)
	power := map[string]float64{"location": 1, "scale": 1, "mean": 1, "sigma": 1, "mu": 1, "omega": 2}
	for _, model := range models {
		base := fit(t, model, returns)
		for _, unit := range []float64{1e-12, 100, 1e12} {
			scaled := fit(t, model, floats.ScaleTo(make([]float64, len(returns)), unit, returns))
			wantClose(t, "log-likelihood", scaled.LogLikelihood, base.LogLikelihood-float64(len(returns))*math.Log(unit), 1e-9)
			for i, p := range base.Parameters {
				factor := math.Pow(unit, power[p.Name])
				wantClose(t, p.Name, scaled.Parameters[i].Value, p.Value*factor, 1e-4)
				wantClose(t, p.Name+" high", *scaled.Parameters[i].High, *p.High*factor, 1e-4)
			}
		}
	}
}

type recovery struct {
	name   string
	model  market.Model
	source market.Market
	truth  map[string]float64
}

func recoveries() []recovery {
	garch := map[string]float64{"mu": 0, "omega": 5e-6, "alpha": 0.1, "beta": 0.85, "nu": 7}
	clustered := func(nu float64) market.Market {
		return market.GARCH{Spot: 1, Omega: garch["omega"], Alpha: garch["alpha"], Beta: garch["beta"], Nu: nu}
	}
	independent := func(nu float64) market.Market { return market.GARCH{Spot: 1, Omega: 1e-4, Nu: nu} }
	return []recovery{
		{"student-t", market.StudentTModel, independent(4), map[string]float64{"nu": 4, "location": 0, "scale": 0.01 * math.Sqrt(0.5)}},
		{"gaussian-on-t", market.GaussianModel, independent(7), map[string]float64{"mean": 0, "sigma": 0.01}},
		{"garch", market.GARCHModel, clustered(0), garch},
		{"garch-on-t", market.GARCHModel, clustered(7), garch},
		{"garch-t", market.GARCHTModel, clustered(7), garch},
	}
}

// coverage gives the share of simulated samples whose interval holds the true value.
func (c recovery) coverage(t testing.TB, samples, observations int) map[string]float64 {
	p := draw(t, c.source, daily(observations), samples)
	shares := make(map[string]float64)
	for i := range samples {
		for _, e := range fit(t, c.model, p.returns(i)).Parameters {
			truth := c.truth[e.Name]
			shares[e.Name] += indicator(e.Low != nil && *e.Low <= truth && truth <= *e.High) / float64(samples)
		}
	}
	return shares
}

func TestSimulatedReturnsGiveBackTheirParameters(t *testing.T) {
	const samples = 40
	for _, c := range property.First(2, recoveries()) {
		for name, share := range c.coverage(t, samples, 2500) {
			if share < 0.95-4*math.Sqrt(0.95*0.05/samples) {
				t.Errorf("%s: the interval for %s held the true value in %.0f%% of samples", c.name, name, 100*share)
			}
		}
	}
}

func BenchmarkFitCoverage(b *testing.B) {
	for _, c := range recoveries() {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				for name, share := range c.coverage(b, 1000, 2500) {
					b.ReportMetric(100*share, name+"-%")
				}
			}
		})
	}
}

func stale(share float64) []float64 {
	return sampleOf(2000, 1, func(r *rand.Rand) float64 { return indicator(r.Float64() > share) * r.NormFloat64() })
}

func TestFitWarnings(t *testing.T) {
	uniform := sampleOf(2000, 1, func(r *rand.Rand) float64 { return r.Float64() })
	growing, alternating := sampleOf(2000, 1, (*rand.Rand).NormFloat64), slices.Clone(uniform)
	for i := range growing {
		growing[i] *= math.Exp(float64(i) / 200)
		alternating[i] = (alternating[i] - 0.5) * float64(1+3*(i%2))
	}
	for _, c := range []struct {
		model      market.Model
		returns    []float64
		words      string
		noInterval string
	}{
		{market.StudentTModel, sampleOf(2000, 1, studentT(1)), "variance is infinite", ""},
		{market.GARCHTModel, sampleOf(2000, 1, studentT(1)), "variance is infinite", "nu"},
		{market.StudentTModel, uniform, "no fatter than Gaussian", "nu"},
		{market.GARCHTModel, uniform, "no fatter than Gaussian", "nu"},
		{market.StudentTModel, sampleOf(2000, 1, (*rand.Rand).NormFloat64), "no fatter than Gaussian", ""},
		{market.GaussianModel, sampleOf(2000, 1, studentT(3)), "interval for sigma is too narrow", ""},
		{market.GARCHModel, growing, "is not below 1", ""},
		{market.GARCHModel, alternating, "alpha is on its boundary", "beta"},
		{market.StudentTModel, stale(0.2), "are exactly 0", ""},
		{market.GARCHModel, stale(0.7), "are exactly 0", ""},
		{market.GaussianModel, uniform[:12], "12 observations are few", ""},
	} {
		fitted := fit(t, c.model, c.returns)
		wantWarning(t, fitted.Warnings, c.words)
		for _, p := range fitted.Parameters {
			if p.Name == c.noInterval && (p.Low != nil || p.High != nil) {
				t.Errorf("%s, %s: %s has an interval", c.model, c.words, p.Name)
			}
		}
	}
	if warnings := fit(t, market.StudentTModel, sampleOf(2000, 1, studentT(4))).Warnings; len(warnings) > 0 {
		t.Errorf("a sound fit has warnings %q", warnings)
	}
}

func TestFitRefusesBadData(t *testing.T) {
	for _, model := range models {
		for words, returns := range map[string][]float64{
			"there are 0":                 nil,
			"there are 3":                 {1, 2, 3},
			"all 50 observations are 0.1": slices.Repeat([]float64{0.1}, 50),
			"return 2: NaN":               {1, math.NaN()},
			"too little":                  slices.Repeat([]float64{1e-200, 0, 3e-200}, 50),
		} {
			_, err := market.Fit(t.Context(), model, returns)
			wantError(t, err, words)
		}
	}
	_, err := market.Fit(t.Context(), "cauchy", stale(0))
	wantError(t, err, `"cauchy"`, "garch-t")
	_, err = market.Fit(t.Context(), market.GaussianModel, changesOf(compound(slices.Repeat([]float64{0.1}, 99)), market.Relative))
	wantError(t, err, "no variation")
	everyOther := stale(0)
	for i := range len(everyOther) / 2 {
		everyOther[2*i] = 0
	}
	_, err = market.Fit(t.Context(), market.StudentTModel, everyOther)
	wantError(t, err, "1000 of the 2000 returns are exactly 0")
	for _, model := range []market.Model{market.StudentTModel, market.GARCHTModel} {
		_, err = market.Fit(t.Context(), model, stale(0.8))
		wantError(t, err, "are exactly 0", "stale prices")
	}
}

func TestFitsOfWildDataAreFiniteOrRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range property.Pick(10, 30) {
		zeros, decades := r.Float64(), 12*r.Float64()
		returns := sampleOf(25+r.IntN(60), uint64(trial), func(r *rand.Rand) float64 {
			return indicator(r.Float64() > zeros) * r.NormFloat64() * math.Pow(10, decades*r.Float64())
		})
		for _, model := range models {
			fitted, err := market.Fit(t.Context(), model, returns)
			if err != nil {
				wantError(t, err, "cannot fit")
				continue
			}
			sum := fitted.LogLikelihood + fitted.NextVariance
			for _, p := range fitted.Parameters {
				sum += p.Value
				if p.Low != nil && !(*p.Low <= p.Value && p.Value <= *p.High && *p.High < math.Inf(1)) {
					t.Errorf("trial %d, %s: %s = %v in [%v, %v]", trial, model, p.Name, p.Value, *p.Low, *p.High)
				}
			}
			if math.IsNaN(sum - sum) {
				t.Errorf("trial %d: %+v", trial, fitted)
			}
		}
	}
}
