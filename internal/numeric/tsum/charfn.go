package tsum

import (
	"math"
	"math/cmplx"
)

const eulerGamma = 0.57721566490153286061

// charFn evaluates p_v(z) = 2 (z/2)^v K_v(z) / Γ(v), the characteristic
// function of a t variable with 2v degrees of freedom and scale 1, in the first
// quadrant.
type charFn struct {
	v     float64
	mu    float64 // v less a whole number, in (−½, ½]
	shift float64 // (log Γ(1−μ) − log Γ(1+μ)) / 2μ
	norm  float64 // √π / Γ(1+μ)

	large, largeLower *debye // nil for a small order
}

// logPair holds log p_v and log p_{v−1}. Only whole powers are taken, so the
// branch does not matter.
type logPair struct{ own, lower complex128 }

func newCharFn(v float64) charFn {
	mu := v - math.Floor(v)
	if mu > 0.5 {
		mu--
	}
	c := charFn{v: v, mu: mu, shift: eulerGamma, norm: math.SqrtPi / math.Gamma(1+mu)}
	if mu != 0 {
		c.shift = (lgamma(1-mu) - lgamma(1+mu)) / (2 * mu)
	}
	if v-1 >= debyeOrder {
		c.large, c.largeLower = newDebye(v), newDebye(v-1)
	}
	return c
}

// logs keeps its relative accuracy as z nears 0, since the result is later
// multiplied by the number of steps.
func (c *charFn) logs(z complex128) logPair {
	switch {
	case c.large != nil && c.large.covers(z) && c.largeLower.covers(z):
		return logPair{c.large.log(z), c.largeLower.log(z)}
	case abs2(z) <= 4:
		return c.smallArgument(z)
	}
	return c.largeArgument(z)
}

// rungs counts the steps of p_{v+1} = p_v + z² p_{v−1} / (4v(v−1)) that lead
// from order μ+1 up to v.
func (c *charFn) rungs() int { return int(c.v-c.mu) - 1 }

// smallArgument sums Temme's series, arranged to give p − 1 directly.
func (c *charFn) smallArgument(z complex128) logPair {
	mu, quarter := c.mu, scale(0.25, z*z)
	lambda := cmplx.Log(scale(0.5, z)) + complex(c.shift, 0)
	q0, first := cmplx.Exp(scale(2*mu, lambda)), scale(-2, lambda)
	if mu != 0 {
		first = scale(-1/mu, expm1(scale(2*mu, lambda)))
	}
	var rest, own, next complex128 // for the orders μ, μ+1 and μ+2
	f, p, q, power := first, complex(1, 0), q0, complex(1, 0)
	for k := 1.0; abs2(power) > 1e-36*abs2(quarter); k++ {
		f = scale(1/(k*k-mu*mu), scale(k, f)+p+q)
		p, q = scale(1/(k-mu), p), scale(1/(k+mu), q)
		power *= scale(1/k, quarter)
		rest += power * f
		own += power * (p - scale(k, f))
		next += power * (scale(1+mu-2*k, p) + scale(k*(k-1), f))
	}
	if c.rungs() == 0 {
		if lower := scale(mu, rest) - q0; abs2(lower) < 0.25 {
			return logPair{log1p(own), log1p(lower)}
		}
		return logPair{log1p(own), cmplx.Log(scale(mu, first+rest))}
	}
	// The first rung has its own series: by the recurrence it cancels when μ < 0.
	lower, own := own, scale(1/(mu+1), next)
	for i := 1; i < c.rungs(); i++ {
		order := mu + float64(i)
		lower, own = own, own+scale(1/(order*(order+1)), quarter)*(1+lower)
	}
	return logPair{log1p(own), log1p(lower)}
}

// largeArgument finds K_μ and K_{μ+1} by the backward recurrence of the
// confluent function U(μ+½+k, 2μ+1, 2z).
func (c *charFn) largeArgument(z complex128) logPair {
	mu, quarter := c.mu, scale(0.25, z*z)
	var ratio, sum complex128
	for k := math.Ceil(12 + 400/(cmplx.Abs(z)+real(z))); k >= 1; k-- {
		ratio = inverse(scale(2, z+complex(k, 0)) - scale((k+0.5)*(k+0.5)-mu*mu, ratio))
		sum = scale(((k-0.5)*(k-0.5)-mu*mu)/k, ratio*(1+sum))
	}
	logUnit := scale(mu-0.5, cmplx.Log(scale(0.5, z))) - z
	base := scale(c.norm, inverse(1+sum))
	lower := scale(mu, base)
	own := scale(0.5, base*(z+complex(mu+0.5, 0)+scale(mu*mu-0.25, ratio)))
	rise := scale(1/(mu+1), quarter*base)
	for i := range c.rungs() {
		order := mu + 1 + float64(i)
		lower, own, rise = own, own+rise, scale(1/(order*(order+1)), quarter)*own
		if size := abs2(own); size > 0x1p400 || size < 0x1p-400 {
			unit := 1 / math.Sqrt(size)
			lower, own, rise = scale(unit, lower), scale(unit, own), scale(unit, rise)
			logUnit -= complex(math.Log(unit), 0)
		}
	}
	return logPair{logUnit + cmplx.Log(own), logUnit + cmplx.Log(lower)}
}

// logsOnAxis is logs(iy) for 0 < y ≤ v, with phases that are right in relative
// terms however small: they alone carry the power tail. The imaginary parts are
// multiples of J_v and J_{v−1}, which their ratio and the Wronskian determine.
func (c *charFn) logsOnAxis(y float64) logPair {
	v, rough := c.v, c.logs(complex(0, y))
	logOwn, logLower := real(rough.own), real(rough.lower)
	wronskian := math.Pi * math.Exp(2*(v-1)*math.Log(y/2)-lgamma(v)-lgamma(v-1)-logOwn-logLower)
	if wronskian == 0 {
		return logPair{complex(logOwn, 0), complex(logLower, 0)}
	}
	var ratio float64
	for k := math.Ceil(20 + 8*math.Cbrt(v)); k >= 0; k-- {
		ratio = 1 / (2*(v+k)/y - ratio)
	}
	ratio *= y / (2 * (v - 1)) * math.Exp(logLower-logOwn)
	cosOwn, cosLower := math.Cos(imag(rough.own)), math.Cos(imag(rough.lower))
	sinLower := wronskian / (ratio*cosLower - cosOwn)
	return logPair{
		complex(logOwn, math.Atan2(ratio*sinLower, cosOwn)),
		complex(logLower, math.Atan2(sinLower, cosLower)),
	}
}
