package exotic

import "math"

// state is the present of one path, with the past folded into the strike.
type state struct {
	spot, vol float64
	// strike is what the prices to come must beat: their mean for an Asian, their
	// extreme for a lookback.
	strike  float64
	barrier float64
	earned  float64 // the part of the payoff that nothing can take away
	touched bool
}

// read sets now to the state of path i.
func (c *Claim) read(now *state, p *Paths, i int) {
	now.spot, now.vol, now.strike = p.Spot[i], p.Vol[i], p.Strike[i]
	switch c.Kind {
	case Asian:
		if past := c.Steps - c.Left; c.Left == 0 {
			now.earned = max(0, c.direction()*(p.Mean[i]-now.strike))
		} else if past > 0 {
			now.strike += (now.strike - p.Mean[i]) * float64(past) / float64(c.Left)
		}
	case Lookback:
		sign := c.direction()
		best := sign * max(sign*now.strike, sign*p.Extreme[i], sign*now.spot)
		now.earned, now.strike = math.Abs(best-now.strike), best
	default:
		now.barrier = p.Barrier[i]
		now.touched = p.Touched != nil && p.Touched[i] || c.beyond(now.spot, now.barrier)
	}
}

func (c *Claim) beyond(price, barrier float64) bool {
	if c.Up {
		return price >= barrier
	}
	return price <= barrier
}

func (c *Claim) isCertain(now *state) bool {
	return c.Left == 0 || !(now.spot > 0 && now.vol >= minVol) || c.Kind == KnockOut && now.touched
}

// certain returns the value and delta when the price grows at the carry.
func (c *Claim) certain(now *state) (value, delta float64) {
	switch {
	case c.Kind == KnockOut && now.touched:
		return 0, 0
	case c.Left == 0 && (c.Kind == Asian || c.Kind == Lookback):
		return now.earned, 0
	}
	growth, share := c.growth(), 1.0
	switch c.Kind {
	case Asian:
		growth, share = c.meanGrowth(), c.shareLeft()
	case Lookback:
		if first := math.Exp(c.Carry); c.direction()*now.spot*(first-growth) > 0 {
			growth = first
		}
	default:
		if touched := now.touched || c.beyond(now.spot*growth, now.barrier); touched != (c.Kind == KnockIn) {
			return 0, 0
		}
	}
	gain := c.direction() * (now.spot*growth - now.strike)
	switch {
	case c.Digital && gain > 0:
		return 1, 0
	case c.Digital || gain < 0:
		return now.earned, 0
	case c.Left == 0:
		return gain, 0
	case gain == 0:
		share /= 2
	}
	return now.earned + share*gain, c.direction() * share * growth
}

// logRatio is ln(price/spot), kept finite for a price of zero or below.
func logRatio(price, spot float64) float64 {
	return math.Log(max(1/farRatio, min(farRatio, price/spot)))
}
