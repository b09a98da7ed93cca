// Package tdist gives the tail of the Student-t distribution with unit variance,
// for any ν > 2 and for ν = +Inf, the Gaussian. The relative error stays below
// 1e-12 far out in the tail. Arguments out of range give NaN.
package tdist

import "math"

const (
	// Above gaussianNu no float64 probability tells the distribution from the Gaussian.
	gaussianNu = 1e24
	// centreEdge is the squared t value at which the series hands over to the continued fraction.
	centreEdge = 5
	epsilon    = 0x1p-52
)

// Survival returns the probability of exceeding x.
func Survival(nu, x float64) float64 {
	switch {
	case !(nu > 2) || math.IsNaN(x):
		return math.NaN()
	case x < 0:
		return 1 - Survival(nu, -x)
	case nu > gaussianNu:
		return math.Erfc(x/math.Sqrt2) / 2
	}
	logTail, _ := newStudent(nu).tail(x)
	return math.Exp(logTail)
}

// TailQuantile returns the x that is exceeded with probability p.
func TailQuantile(nu, p float64) float64 {
	switch {
	case !(nu > 2 && p >= 0 && p <= 1):
		return math.NaN()
	case p > 0.5:
		return -TailQuantile(nu, 1-p)
	case p == 0:
		return math.Inf(1)
	}
	d := newStudent(min(nu, gaussianNu))
	if p > 0.25 {
		return d.centreQuantile(0.5 - p)
	}
	return d.tailQuantile(p)
}

type student struct {
	nu   float64
	peak float64 // the density at 0
}

func newStudent(nu float64) student {
	a := nu / 2
	var ratio float64 // Γ(a+½) / (Γ(a)·√a)
	if a < 20 {
		ratio = math.Gamma(a+0.5) / (math.Gamma(a) * math.Sqrt(a))
	} else {
		// Stirling's series, since a difference of two large log-gammas would cancel.
		r := 1 / (a * a)
		ratio = math.Exp((-1.0/8 + r*(1.0/192+r*(-1.0/640+r*(17.0/14336-r*31.0/18432)))) / a)
	}
	return student{nu: nu, peak: ratio * math.Sqrt(a/(math.Pi*(nu-2)))}
}

// centre returns the probability of (0, x), and the density at x. It sums the
// hypergeometric series F(1, (ν+1)/2; 3/2; w/(1+w)) with w = x²/(ν−2).
func (d student) centre(x float64) (mass, density float64) {
	w := x * x / (d.nu - 2)
	power, z := (d.nu+1)/2, w/(1+w)
	sum := 1.0
	for k, term := 0.0, 1.0; term > epsilon/8*sum; k++ {
		term *= z * (power + k) / (1.5 + k)
		sum += term
	}
	density = d.peak * math.Exp(-power*math.Log1p(w))
	return x * density * sum, density
}

// tail returns the log of the probability S of exceeding x, and −d ln S / d ln x.
func (d student) tail(x float64) (logTail, steepness float64) {
	w := x * x / (d.nu - 2)
	if w*d.nu < centreEdge {
		mass, density := d.centre(x)
		return math.Log(0.5 - mass), x * density / (0.5 - mass)
	}
	logBase := math.Log1p(w)
	if math.IsInf(w, 1) {
		logBase = 2*math.Log(x) - math.Log(d.nu-2)
	}
	fraction := tailFraction(d.nu/2, 1/w)
	logTail = math.Log(d.peak*(d.nu-2)/(d.nu*fraction)) - math.Log(x) - (d.nu-1)/2*logBase
	return logTail, d.nu * fraction / (1 + 1/w)
}

// tailFraction returns 1/F(1, ½; a+1; −z) by Gauss's continued fraction. All its
// terms are positive, so unlike the usual incomplete beta it cannot cancel at large a.
func tailFraction(a, z float64) float64 {
	// Lentz's method: the ratios of successive numerators and denominators.
	value, numerators, denominators := 1.0, 1.0, math.Inf(1)
	for m := 0.0; ; m++ {
		for _, k := range [2]float64{
			(m + 0.5) * (a + m) / ((a + 2*m) * (a + 2*m + 1)),
			(m + 1) * (a + m + 0.5) / ((a + 2*m + 1) * (a + 2*m + 2)),
		} {
			numerators, denominators = 1+k*z/numerators, 1+k*z/denominators
			value *= numerators / denominators
		}
		if !(math.Abs(numerators-denominators) > 4*epsilon*denominators) {
			return value
		}
	}
}

// Newton's method doubles the digits, so a step this small leaves none wrong.
const lastStep = 1e-8

// centreQuantile solves for the mass of (0, x). That is concave in x, so Newton's
// method climbs to the root from below.
func (d student) centreQuantile(target float64) float64 {
	x := target / d.peak
	for {
		mass, density := d.centre(x)
		step := (target - mass) / density
		x += step
		if !(step > lastStep*x) {
			return x
		}
	}
}

// tailQuantile solves in ln S against ln x. That is concave too, and the start,
// from S ≤ ½(1+w)^(−ν/2), lies above the root.
func (d student) tailQuantile(p float64) float64 {
	// On amd64, math.Log is wrong for denormals.
	fraction, exponent := math.Frexp(p)
	target := math.Log(fraction) + float64(exponent)*math.Ln2
	logBase := -2 * (target + math.Ln2) / d.nu
	x := math.Exp(logBase/2) * math.Sqrt((2-d.nu)*math.Expm1(-logBase))
	for {
		logTail, steepness := d.tail(x)
		step := (logTail - target) / steepness
		x *= math.Exp(step)
		if !(math.Abs(step) > lastStep) {
			return x
		}
	}
}
