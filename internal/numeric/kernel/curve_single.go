package kernel

import "math"

// SingleTolerance is how much [Curve.InSingle] may add to a curve's error.
const SingleTolerance = 9e-7

// InSingle makes a new curve about twice as fast, by looking up its first 127 widths in
// single precision. A curve too rough or large for that stays as it is. Values at 0, if
// the curve is odd, and at ±Inf stay exact. It returns c, which must not be in use yet.
func (c *Curve) InSingle() *Curve {
	if c.near.unfit != 0 || float64(float32(c.atInfinity)) != c.atInfinity {
		return c
	}
	last := math.Nextafter(halfOctaves.start(firstCurveBand+1, 0), 0)
	near := func(y float64) float64 {
		y = min(y, last, c.ceiling)
		return c.near.at(halfOctaves.piece(y), halfOctaves.offset(y))
	}
	// Pinning can double the error, and the other factor of two costs only a term.
	c.single = fitSingle(near, curveOrigin, func(float64) float64 { return SingleTolerance / 4 })
	if c.single != nil && c.signMask != 0 {
		c.single.pin(curveOrigin, 0)
	}
	if c.single != nil && !math.IsInf(c.ceiling, 1) {
		c.single.pin(float32(c.ceiling), float32(c.atInfinity))
	}
	return c
}

// singleCurveEnd is where the single table stops serving. It is short of the band's end, so
// a lane that float64 puts in the next band is beyond it too, however it is rounded.
const singleCurveEnd = 511

// singleStretch returns dy/dx, or 0 if there is no single table, or it is negative or beyond float32.
func (c *Curve) singleStretch(scale float64) float32 {
	if stretch := scale * c.stretch; c.single != nil && 1e-25 < stretch && stretch < 1e25 {
		return float32(stretch)
	}
	return 0
}

// evalSingle does lanes from the start for as long as they lie in the single table, and returns how many.
func (c *Curve) evalSingle(dst, x []float64, shift float64, stretch float32, gain, offset float64) (done int) {
	t, ceiling, signMask := c.single, float32(c.ceiling), uint32(c.signMask>>32)
	if n := len(dst) &^ (tableGroup() - 1); n > 0 && active != plainGo {
		done = singleCurveVector(dst[:n], x, t, shift, stretch, ceiling, signMask, gain, offset)
	}
	var positions [singleRun]float32
	var signs [singleRun]uint32
	for x = x[:len(dst)]; done < len(dst); {
		run, n := x[done:min(len(x), done+singleRun)], 0
		for ; n < len(run); n++ {
			distance := math.Float32bits(float32(run[n] - shift))
			y := fma32(math.Float32frombits(distance&^(1<<31)), stretch, curveOrigin)
			if ceiling < y {
				y = ceiling
			}
			if !(y < singleCurveEnd) {
				break
			}
			positions[n], signs[n] = y, distance&signMask
		}
		t.lookUp(positions[:n])
		for i, v := range positions[:n] {
			dst[done+i] = math.FMA(float64(flipSingleSign(v, signs[i])), gain, offset)
		}
		if done += n; n < len(run) {
			break
		}
	}
	return done
}
