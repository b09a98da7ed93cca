package market

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/hedgelab/hedgelab/internal/numeric/affine"
	"github.com/hedgelab/hedgelab/option"
)

// keptInverses bounds the memory of a pricer that is asked for every expiry.
const keptInverses = 256

// hestonPricer keeps the quadrature nodes of the expiries it was asked for.
type hestonPricer struct {
	Heston
	stepYears float64

	mu       sync.Mutex
	inverses map[inverseKey]*affine.Inverse
}

type inverseKey struct {
	steps    int
	quantity affine.Quantity
}

func (p *hestonPricer) inverse(key inverseKey) *affine.Inverse {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.inverses[key] == nil {
		if p.inverses == nil || len(p.inverses) == keptInverses {
			p.inverses = map[inverseKey]*affine.Inverse{}
		}
		p.inverses[key] = affine.NewInverse(p.law(float64(key.steps)*p.stepYears), key.quantity)
	}
	return p.inverses[key]
}

func (p *hestonPricer) prices(dst []float64, o option.Option, spot, sigma []float64) {
	key := inverseKey{o.Steps, affine.CappedMean}
	if o.Payoff.IsDigital() {
		key.quantity = affine.Survival
	}
	inverse := p.inverse(key)
	var scratch affine.Scratch
	for i := range dst {
		x := spot[i]
		v := sigma[i] / x * (sigma[i] / x) / p.stepYears
		if settled(o, x) || v == 0 && p.Reversion == 0 {
			dst[i] = intrinsic(o, x)
			continue
		}
		value := inverse.At(math.Log(o.Strike/x), v, &scratch)
		switch o.Payoff {
		case option.DigitalCall:
			dst[i] = value
		case option.DigitalPut:
			dst[i] = 1 - value
		case option.Put:
			dst[i] = max(o.Strike-x*value, intrinsic(o, x))
		default:
			dst[i] = max(x-x*value, intrinsic(o, x))
		}
	}
}

// law describes the log return over some years, given the variance at their start.
func (m Heston) law(years float64) affine.Law {
	inflow := m.Reversion * m.Vol * m.Vol * years
	pivot := 0.0
	if m.VolOfVol > 0 {
		pivot = -m.Correlation / m.VolOfVol
	}
	memory := decayed(m.Reversion, years)
	return affine.Law{
		Exponent: func(z complex128) (a, b complex128) { return m.exponent(z, years) },
		Pivot:    func(v float64) float64 { return pivot * (v + inflow) },
		Variance: func(v float64) float64 { return v*memory + m.Vol*m.Vol*(years-memory) },
	}
}

// exponent solves Heston's Riccati equations. The form is the one that keeps the
// logarithm off its branch cut, rearranged so that nothing is divided by a small
// vol-of-vol and nothing cancels at a correlation of ±1.
func (m Heston) exponent(z complex128, years float64) (a, b complex128) {
	kappa, xi, rho := complex(m.Reversion, 0), complex(m.VolOfVol, 0), complex(m.Correlation, 0)
	tau := complex(years, 0)
	q, beta := z*(1-z), kappa-rho*xi*z
	d := cmplx.Sqrt(kappa*kappa + xi*z*(xi-2*kappa*rho-(1-rho)*(1+rho)*xi*z))
	limit := -q / (beta + d) // of b, as the years grow
	if cmplx.Abs(beta+d) < cmplx.Abs(beta-d) {
		limit = (beta - d) / (xi * xi)
	}
	memory := tau * expm1Ratio(-d*tau)
	y := xi * xi * limit * memory / 2
	return kappa * complex(m.Vol*m.Vol, 0) * limit * (tau - memory*log1pRatio(y)), -q * memory / (2 + 2*y)
}

// Below smallArgument, seriesTerms of a series replace a difference that would cancel.
const smallArgument, seriesTerms = 0.1, 16

// expm1Ratio returns (eˣ − 1)/x.
func expm1Ratio(x complex128) complex128 {
	if cmplx.Abs(x) > smallArgument {
		return (cmplx.Exp(x) - 1) / x
	}
	sum := complex(1, 0)
	for n := seriesTerms; n > 1; n-- {
		sum = 1 + sum*x*complex(1/float64(n), 0)
	}
	return sum
}

// log1pRatio returns ln(1 + x)/x.
func log1pRatio(x complex128) (sum complex128) {
	if cmplx.Abs(x) > smallArgument {
		return cmplx.Log(1+x) / x
	}
	for n := seriesTerms; n > 0; n-- {
		sum = complex(1/float64(n), 0) - sum*x
	}
	return sum
}
