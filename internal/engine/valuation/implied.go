package valuation

import "math"

// MostVol is the highest volatility that a price is taken to imply.
const MostVol = 20

// highestVol is where the value stops moving one way. For a digital out of the money,
// that is where the chance of ending above the strike peaks.
func (o Option) highestVol(spot float64) float64 {
	forward := math.Log(spot/o.Strike) + (o.Rate-o.Yield)*o.Years
	if peak := math.Sqrt(-2 * forward / o.Years); o.Digital && peak > leastVol {
		return min(peak, MostVol)
	}
	return MostVol
}

// ValueRange returns the values between which a price implies a volatility.
func (o Option) ValueRange(spot float64) (least, most float64) {
	a, b := o.WithVol(leastVol).Value(spot), o.WithVol(o.highestVol(spot)).Value(spot)
	return min(a, b), max(a, b)
}

// ImpliedVol returns the volatility at which the option is worth a price, or false
// if there is none. A digital can have two, and gets the lower.
func (o Option) ImpliedVol(spot, price float64) (float64, bool) {
	gap := func(vol float64) float64 { return o.WithVol(vol).Value(spot) - price }
	highest := o.highestVol(spot)
	if o.exercisesEarly() {
		// The European twin needs a higher volatility, and seldom a much higher one.
		twin := o
		twin.American = false
		if vol, ok := twin.ImpliedVol(spot, price); ok {
			highest = vol * (1 + 1e-6)
			if vol, ok := root(gap, 0.9*highest, highest, 1e-9*price); ok {
				return vol, true
			}
		}
	}
	return root(gap, leastVol, highest, 1e-12*price)
}

// HighestVolAtPayoff returns the volatility up to which an American option is worth
// no more than exercise pays, or false if it always is worth more.
func (o Option) HighestVolAtPayoff(spot float64) (float64, bool) {
	exercised := func(vol float64) bool { return o.WithVol(vol).Value(spot) <= o.Payoff(spot)*(1+1e-12) }
	low, high := leastVol, float64(MostVol)
	if !exercised(low) {
		return 0, false
	}
	for high > 1.001*low {
		if middle := math.Sqrt(low * high); exercised(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, true
}

// root finds where f crosses zero between two positive numbers. It takes secant
// steps, and bisects when one leaves the bracket or fails to halve f.
func root(f func(float64) float64, low, high, tolerance float64) (float64, bool) {
	last, atLast := low, f(low)
	x, atX := high, f(high)
	if !(atLast*atX <= 0) {
		return 0, false
	}
	rising, slow := atX > atLast, false
	for math.Abs(atX) > tolerance && high-low > 1e-13*high {
		next := x - atX*(x-last)/(atX-atLast)
		if slow || !(next > low && next < high) {
			next = math.Sqrt(low * high)
		}
		last, atLast, x, atX = x, atX, next, f(next)
		slow = !slow && math.Abs(atX) > math.Abs(atLast)/2
		if (atX > 0) == rising {
			high = x
		} else {
			low = x
		}
	}
	return x, true
}
