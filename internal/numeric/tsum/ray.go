package tsum

import (
	"math"
	"math/cmplx"
	"sync"
)

// The Fourier integrals are taken along q = exp(t + i·rayAngle), where they
// decay, by the trapezoid rule in t. On a grid of the same spacing in log x, the
// factor exp(iqx) depends only on the sum of the two indices, so one table of it
// serves every law. Other x are interpolated in log x.
const (
	rayAngle    = 0.43
	perLog      = 16   // nodes per unit of log q and of log x
	firstKernel = -624 // qx = 1e-17
	lastKernel  = 76   // qx = 116, where exp(iqx) is 1e-21
	stencil     = 40
	taylorReach = 0.125 // in widths
	taylorTerms = 10
	vanished    = -80   // the log of a transform that no longer counts
	slowDecay   = 0.02  // a transform 1 − O(q^this) is nearer 0 than 1 on the whole ray
	rayNoise    = 4e-13 // bounds the error of a probability near the core
)

func rayPoint(index int) complex128 {
	return cmplx.Rect(math.Exp(float64(index)/perLog), rayAngle)
}

func gridIndex(x float64) int { return int(math.Floor(perLog * math.Log(x))) }

type rayTables struct {
	kernel      [2][]complex128 // by Order, from firstKernel
	barycentric [stencil]float64
}

var sharedRayTables = sync.OnceValue(func() *rayTables {
	t := new(rayTables)
	for i := firstKernel; i <= lastKernel; i++ {
		u := rayPoint(i)
		wave := expm1(1i * u)
		t.kernel[Density] = append(t.kernel[Density], scale(1/(perLog*math.Pi), u*cmplx.Exp(1i*u)))
		// exp(−u) adds nothing to the sine integral, and removes the pole at 0.
		t.kernel[Tail] = append(t.kernel[Tail], scale(1/(perLog*math.Pi), 1i*(wave-expm1(-u))))
	}
	t.barycentric[0] = 1
	for i := 1; i < stencil; i++ {
		t.barycentric[i] = -t.barycentric[i-1] * float64(stencil-i) / float64(i)
	}
	return t
})

// rayNodes is one step's characteristic function along the ray.
type rayNodes struct {
	first int
	logs  []logPair
}

func newRayNodes(s *Step) rayNodes {
	first := firstKernel - gridIndex(asymptoteFrom) - stencil
	logs := make([]logPair, lastKernel-gridIndex(s.width(1))-first+1)
	for i := range logs {
		logs[i] = s.char.logs(scale(s.a, rayPoint(first+i)))
	}
	return rayNodes{first, logs}
}

// rayLaw evaluates one law for any ν.
type rayLaw struct {
	*rayTables
	width, logWidth float64
	noise           float64 // near the core
	decay           float64 // the transform is 1 − O(q^decay)

	first   int          // index of the first node
	removed float64      // the constant taken out of outer
	outer   []complex128 // the transform less that, for x beyond the width
	whole   []complex128 // the transform, from node coreAt until it vanishes
	coreAt  int
	taylor  [taylorTerms]float64 // of the density, in (x/width)²
	gridAt  int
	samples [2][]float64 // by Order, from index gridAt; NaN until needed
}

func newRayLaw(l *Law) *rayLaw {
	nodes, core := l.step.ray(), gridIndex(l.width)
	r := &rayLaw{
		rayTables: sharedRayTables(),
		width:     l.width, logWidth: math.Log(l.width), decay: 2, noise: rayNoise,
		first:   nodes.first,
		removed: 1,
		outer:   make([]complex128, min(len(nodes.logs), lastKernel-core-nodes.first+1)),
		coreAt:  firstKernel - core,
		gridAt:  gridIndex(taylorReach*l.width) - stencil,
	}
	if l.tilted {
		r.decay = min(2, l.step.nu-2)
	}
	if r.decay < slowDecay {
		r.removed = 0
	}
	r.whole = make([]complex128, 0, lastKernel-firstKernel+1)
	for i := range r.outer {
		exponent := l.logTransform(nodes.logs[i])
		var value complex128
		if r.removed == 1 && real(exponent) > -1 {
			r.outer[i] = expm1(exponent)
			value = 1 + r.outer[i]
		} else {
			value = cmplx.Exp(exponent)
			r.outer[i] = value - complex(r.removed, 0)
		}
		if r.first+i == r.coreAt+len(r.whole) && real(exponent) > vanished {
			r.whole = append(r.whole, value)
		}
	}
	if r.removed == 0 {
		r.noise *= cmplx.Abs(r.outer[0])
	}
	r.expandAtZero()
	return r
}

func (r *rayLaw) expandAtZero() {
	var q complex128
	for i, value := range r.whole {
		if i%8 == 0 {
			q = scale(r.width, rayPoint(r.coreAt+i))
		} else {
			q = scale(math.Exp(1.0/perLog), q)
		}
		term := value * q
		for k := 0; k < taylorTerms && abs2(term) > 1e-40; k++ {
			r.taylor[k] += real(term)
			term *= q * q
		}
	}
	factor := 1 / (perLog * math.Pi * r.width)
	for k := range r.taylor {
		r.taylor[k] *= factor
		factor /= -float64((2*k + 1) * (2*k + 2))
	}
}

func (r *rayLaw) at(order Order, x float64) (value, noise float64) {
	if x < taylorReach*r.width {
		return r.nearZero(order, x), perOrder(order, r.noise, r.width)
	}
	logX := math.Log(x)
	noise = r.noise
	if x > r.width {
		noise *= math.Exp(r.decay * (r.logWidth - logX))
	}
	return r.interpolate(order, perLog*logX), perOrder(order, noise, max(x, r.width))
}

func (r *rayLaw) nearZero(order Order, x float64) float64 {
	square, sum := x*x/(r.width*r.width), 0.0
	for k := taylorTerms - 1; k >= 0; k-- {
		coefficient := r.taylor[k]
		if order == Tail {
			coefficient /= float64(2*k + 1)
		}
		sum = sum*square + coefficient
	}
	if order == Tail {
		return 0.5 - x*sum
	}
	return sum
}

func (r *rayLaw) interpolate(order Order, position float64) float64 {
	const middle = stencil/2 - 1
	below := math.Floor(position)
	values := r.window(order, int(below)-middle)
	offset := position - below
	if offset < 1e-17 || offset == 1 {
		return values[middle+int(offset)]
	}
	var sum, weights float64
	for i, value := range values {
		weight := r.barycentric[i] / (offset - float64(i-middle))
		sum += weight * (value - values[middle])
		weights += weight
	}
	return values[middle] + sum/weights
}

// window returns the samples from a grid index on, computing those still missing.
func (r *rayLaw) window(order Order, from int) *[stencil]float64 {
	start := from - r.gridAt
	for len(r.samples[order]) < start+stencil {
		r.samples[order] = append(r.samples[order], math.NaN())
	}
	values := (*[stencil]float64)(r.samples[order][start:])
	for i, value := range values {
		if math.IsNaN(value) {
			values[i] = r.sample(order, from+i)
		}
	}
	return values
}

func (r *rayLaw) sample(order Order, index int) float64 {
	kernel, logX := r.kernel[order], float64(index)/perLog
	var sum, removed float64
	if logX < r.logWidth {
		skip := firstKernel - index - r.coreAt
		sum = realDot(kernel, r.whole[skip:])
	} else {
		// Leaving out the transform's constant makes the rounding fall with x.
		from := int(firstKernel / (1 + r.decay))
		sum, removed = realDot(kernel[from-firstKernel:], r.outer[from-index-r.first:]), r.removed
	}
	if order == Tail {
		sum += (1 - removed) / 2
	}
	return perOrder(order, sum, math.Exp(logX))
}

// realDot returns Re Σ a·b over the shorter of the two.
func realDot(a, b []complex128) float64 {
	a = a[:min(len(a), len(b))]
	b = b[:len(a)]
	var even, odd float64
	i := 0
	for ; i < len(a)-1; i += 2 {
		even += real(a[i])*real(b[i]) - imag(a[i])*imag(b[i])
		odd += real(a[i+1])*real(b[i+1]) - imag(a[i+1])*imag(b[i+1])
	}
	if i < len(a) {
		even += real(a[i] * b[i])
	}
	return even + odd
}
