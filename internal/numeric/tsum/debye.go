package tsum

import (
	"math"
	"math/cmplx"
)

const (
	debyeOrder = 60 // from here on, debyeTerms reach full precision
	debyeTerms = 14
)

// debye is the expansion of p_v(z) for a large order, uniform in z/v. Its
// correction is a polynomial U in t = (1 + z²/v²)^−½.
type debye struct {
	v     float64
	slope []float64 // (U(t)/U(1) − 1) / (t − 1), lowest power first
}

func newDebye(v float64) *debye {
	const size = 3*debyeTerms + 1
	total, term := [size]float64{1}, [size]float64{1}
	for k := range debyeTerms {
		var next [size]float64
		for i, c := range term[:3*k+1] {
			power := float64(i)
			next[i+1] -= c / v * (power/2 + 1/(8*(power+1)))
			next[i+3] += c / v * (power/2 + 5/(8*(power+3)))
		}
		term = next
		for i, c := range term {
			total[i] += c
		}
	}
	for i := size - 2; i >= 0; i-- {
		total[i] += total[i+1]
	}
	slope := total[1:]
	for i := range slope {
		slope[i] /= total[0]
	}
	for len(slope) > 1 && math.Abs(slope[len(slope)-1]) < 1e-60 {
		slope = slope[:len(slope)-1]
	}
	return &debye{v, slope}
}

// covers reports whether z is far enough from the turning point iv.
func (d *debye) covers(z complex128) bool {
	w := scale(1/d.v, z)
	distance := cmplx.Abs(1 + w*w)
	return d.v*distance*math.Sqrt(distance) >= debyeOrder
}

func (d *debye) log(z complex128) complex128 {
	w := scale(1/d.v, z)
	root := cmplx.Sqrt(1 + w*w)
	excess, t := w*w*inverse(1+root), inverse(root)
	var slope complex128
	for i := len(d.slope) - 1; i >= 0; i-- {
		slope = slope*t + complex(d.slope[i], 0)
	}
	return scale(d.v, log1p(scale(0.5, excess))-excess) - scale(0.5, log1p(excess)) + log1p(-excess*t*slope)
}
