package kernel

import (
	"math"
	"sync"
	"sync/atomic"
)

// Parity says how a function continues to negative x.
type Parity int

// An Odd function has f(−x) = −f(x), an Even one f(−x) = f(x).
const (
	Odd Parity = iota
	Even
)

const (
	// A curve looks x up at y = curveOrigin + 4|x|/width. The first band then reaches
	// 127.5 widths, in pieces that start a quarter of a width long.
	curveOrigin    = 2
	firstCurveBand = (exponentBias + 1) * 2 / tablePieces
	// curveBands leaves out the last band of floats, which holds Inf and NaN.
	curveBands = 127
	// From this many lanes, a whole group in assembly beats doing them one by one.
	worthPadding = 12
	widestGroup  = 64
)

// A Curve is a piecewise polynomial approximation of a smooth odd or even function
// on the whole real line. It is safe for concurrent use.
type Curve struct {
	f          func(x float64) float64
	stretch    float64 // dy/d|x|
	ceiling    float64 // of y: from here on f is at its limit. Otherwise +Inf
	width      float64
	tolerance  float64
	atInfinity float64
	signMask   uint64 // the bit of x that carries over to the result
	near       *table
	single     *singleTable // if set, it takes the place of near
	far        atomic.Pointer[[curveBands]atomic.Pointer[table]]
}

// NewCurve approximates f within an absolute tolerance, which may be as low as 1e-12
// for an f of order one. Width is the scale of x on which f varies.
//
// f is asked only for x ≥ 0, +Inf included, and always at the same multiples of
// width for a given tolerance: about 160 of them at 1e-8 or above, and 260 below.
// The curve keeps f, to extend itself when it first meets an x beyond 127 widths,
// so f must be safe for concurrent use. Where f is too rough, noisy or large for the
// tolerance, the curve stays right by calling f for each lane.
func NewCurve(f func(x float64) float64, parity Parity, width, tolerance float64) *Curve {
	c := &Curve{f: f, stretch: 4 / width, width: width, tolerance: tolerance, atInfinity: f(math.Inf(1))}
	if parity == Odd {
		c.signMask = signBit
	}
	c.near, c.ceiling = c.fit(firstCurveBand), math.Inf(1)
	// If f has reached its limit by the last piece, far lanes can be looked up there
	// and need not take their neighbours off the vector code.
	const last = tablePieces - 1
	y := halfOctaves.start(firstCurveBand, last)
	if c.near.fits(last) && c.near.at(last, halfOctaves.offset(y)) == c.atInfinity && c.near.at(last, 0) == c.atInfinity {
		c.ceiling = y
	}
	return c
}

func (c *Curve) fit(band int) *table {
	order := 10
	if c.tolerance < 1e-8 {
		order = maxOrder
	}
	pinned := band == firstCurveBand && c.signMask != 0
	f := func(y float64) float64 { return c.f((y - curveOrigin) / 4 * c.width) }
	polynomials := fitBand(f, halfOctaves, band, order, func(piece int, _ float64) float64 {
		if pinned && piece == 0 {
			return c.tolerance / 2 // pinning can double the error
		}
		return c.tolerance
	})
	if p := polynomials[0]; pinned && p != nil {
		// The offset of 0 is a power of two, so this constant cancels the rest exactly.
		offset, rest := halfOctaves.offset(curveOrigin), 0.0
		for power := len(p) - 1; power > 0; power-- {
			rest = math.FMA(rest, offset, p[power])
		}
		p[0] = 0 - rest*offset
	}
	return newTable(polynomials)
}

// table returns the table of a band, or nil beyond the last.
func (c *Curve) table(band int) *table {
	if band == firstCurveBand {
		return c.near
	}
	index := uint(band - firstCurveBand)
	if index >= curveBands {
		return nil
	}
	far := lazily(&c.far, func() *[curveBands]atomic.Pointer[table] { return new([curveBands]atomic.Pointer[table]) })
	return lazily(&far[index], func() *table { return c.fit(band) })
}

func (c *Curve) position(x float64) float64 {
	return lesser(c.ceiling, math.FMA(math.Abs(x), c.stretch, curveOrigin))
}

// Eval sets dst = offset + gain·f((x−shift)·scale). A NaN argument gives NaN.
func (c *Curve) Eval(dst, x []float64, shift, scale, gain, offset float64) {
	x = x[:len(dst)]
	stretch := c.singleStretch(scale)
	for group := tableGroup(); len(dst) >= group; {
		// Whole groups run for as long as all lanes share the first one's band.
		n, done := len(dst)&^(group-1), 0
		band := halfOctaves.band(c.position((x[0] - shift) * scale))
		switch t := c.table(band); {
		case t == nil || t.unfit != 0:
		case t == c.near && stretch != 0:
			done = c.evalSingle(dst[:n], x, shift, stretch, gain, offset)
		case active == plainGo:
			done = c.evalFours(dst[:n], x, t, band, shift, scale, gain, offset)
		default:
			done = curveVector(dst[:n], x, t.rows, t.pairs, halfOctaves.start(band, 0),
				c.stretch, c.ceiling, c.signMask, shift, scale, gain, offset)
		}
		if done == 0 {
			done = group
			c.evalEach(dst[:done], x, shift, scale, gain, offset)
		}
		dst, x = dst[done:], x[done:]
	}
	if len(dst) < worthPadding {
		c.evalEach(dst, x, shift, scale, gain, offset)
		return
	}
	var padded [widestGroup]float64
	group := padded[:tableGroup()]
	Fill(group, x[0])
	copy(group, x)
	c.Eval(group, group, shift, scale, gain, offset)
	copy(dst, group)
}

// evalFours is the twin of curveVector.
func (c *Curve) evalFours(dst, x []float64, t *table, band int, shift, scale, gain, offset float64) (done int) {
	for ; done < len(dst); done += 4 {
		in, out := (*[4]float64)(x[done:]), (*[4]float64)(dst[done:])
		a0, a1, a2, a3 := (in[0]-shift)*scale, (in[1]-shift)*scale, (in[2]-shift)*scale, (in[3]-shift)*scale
		y0, y1, y2, y3 := c.position(a0), c.position(a1), c.position(a2), c.position(a3)
		if !halfOctaves.shareBand(band, y0, y1, y2, y3) {
			break
		}
		v0, v1, v2, v3 := t.atFour(halfOctaves, y0, y1, y2, y3)
		out[0], out[1] = c.result(v0, a0, gain, offset), c.result(v1, a1, gain, offset)
		out[2], out[3] = c.result(v2, a2, gain, offset), c.result(v3, a3, gain, offset)
	}
	return done
}

// evalEach takes lanes from any band, one by one.
func (c *Curve) evalEach(dst, x []float64, shift, scale, gain, offset float64) {
	band, t, stretch := firstCurveBand, c.near, c.singleStretch(scale)
	for i := range dst {
		argument := (x[i] - shift) * scale
		y := c.position(argument)
		if b := halfOctaves.band(y); b != band {
			band, t = b, c.table(b)
		}
		if t == c.near && stretch != 0 && c.evalSingle(dst[i:i+1], x[i:], shift, stretch, gain, offset) == 1 {
			continue
		}
		var v float64
		if piece := halfOctaves.piece(y); t != nil && t.fits(piece) {
			v = t.at(piece, halfOctaves.offset(y))
		} else {
			v = c.direct(math.Abs(argument))
		}
		dst[i] = c.result(v, argument, gain, offset)
	}
}

// result takes v = f(|argument|).
func (c *Curve) result(v, argument, gain, offset float64) float64 {
	return math.FMA(flipSign(v, math.Float64bits(argument)&c.signMask), gain, offset)
}

// direct serves an x ≥ 0 that no polynomial covers.
func (c *Curve) direct(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case math.IsInf(x, 1):
		return c.atInfinity
	}
	return c.f(x)
}

var normalCDF struct {
	once  sync.Once
	curve *Curve
}

// NormalCDF returns the odd curve Φ(x)−½, within 2e-8, and exact at 0 and ±Inf.
func NormalCDF() *Curve {
	normalCDF.once.Do(func() {
		// This width needs one degree less than a width of 1.
		normalCDF.curve = NewCurve(func(x float64) float64 { return math.Erf(x/math.Sqrt2) / 2 }, Odd, 1.25, 2e-8)
	})
	return normalCDF.curve
}
