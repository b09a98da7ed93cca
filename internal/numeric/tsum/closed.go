package tsum

import (
	"math"
	"math/cmplx"
)

const (
	// closedDegree is where the paper's sums become slower than the ray. They
	// would overflow beyond 170.
	closedDegree = 64
	closedNoise  = 1e-14
)

// closedLaw holds the paper's finite sums for ν = 2m + 1. One step's transform
// is exp(−aq) times a polynomial in aq, so the law's is exp(−naq) Σ c_l (aq)^l.
type closedLaw struct {
	a, steps, width float64
	terms           []float64 // c_l · l!
}

func hasClosedForm(nu float64, steps int) bool {
	return (nu-1)/2*float64(steps) <= closedDegree && math.Mod(nu, 2) == 1
}

// stepPolynomial returns the paper's T^[m], lowest power first.
func stepPolynomial(m int) []float64 {
	t := make([]float64, m+1)
	t[0] = 1
	for k := range m {
		t[k+1] = t[k] * float64(2*(m-k)) / float64((2*m-k)*(k+1))
	}
	return t
}

func newClosedLaw(l *Law) *closedLaw {
	m := int(l.step.nu) / 2
	factor := stepPolynomial(m)
	terms := stepPolynomial(m)
	if l.tilted {
		terms = stepPolynomial(m - 1)
	}
	for range l.steps - 1 {
		product := make([]float64, len(terms)+m)
		for i, c := range terms {
			for j, t := range factor {
				product[i+j] += c * t
			}
		}
		terms = product
	}
	factorial := 1.0
	for i := range terms {
		terms[i] *= factorial
		factorial *= float64(i + 1)
	}
	return &closedLaw{l.step.a, float64(l.steps), l.width, terms}
}

func (c *closedLaw) at(order Order, x float64) (value, noise float64) {
	pole := inverse(cmplx.Conj(complex(c.steps, x/c.a)))
	var sum complex128
	for l := len(c.terms) - 1; l >= int(order); l-- {
		term := c.terms[l]
		if order == Tail {
			term /= float64(l)
		}
		sum = (sum + complex(term, 0)) * pole
	}
	reach := c.a*c.steps + c.width
	noise = perOrder(order, closedNoise*min(1, reach/x), max(x, c.width))
	if order == Tail {
		return (math.Atan2(c.steps, x/c.a) - imag(sum)) / math.Pi, noise
	}
	return real(sum) / (math.Pi * c.a), noise
}
