package exotic

import (
	"math"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/chebyshev"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

const (
	// A panel's polynomials have greeksOrder terms, one vector's worth of nodes.
	greeksOrder = 8
	// greeksPanels reach from the barrier to beyond nearly every path.
	greeksPanels = 128
	// nearPanels are half a step's deviation wide. Beyond them the boundary's correction has died
	// out, and panels are half the deviation at expiry wide.
	nearPanels = 10
	// greeksTolerance is relative to the plain option's peak, and is that of the boundary's own tables.
	greeksTolerance = 1e-5
	// A path whose volatility is farther than sharedRounding from the table's is not alike after all.
	sharedRounding = 1e-10
)

// A barrierDate is a barrier option at one date, on paths whose volatility follows from their spot.
type barrierDate struct {
	Claim
	strike, barrier float64
	alike           Alike
	shared          float64 // the Vol, or Vol times Spot
}

// A greeksTable stands in for the formulas of a barrierDate, on paths that have not touched.
// It fits a panel of distances from the barrier when a path first comes there.
type greeksTable struct {
	barrierDate
	nearWidth, farWidth float64
	panels              [greeksPanels]atomic.Pointer[greeksPanel]
}

// A greeksPanel has polynomials in a position from −1 to 1, lowest power first.
type greeksPanel struct {
	delta, gamma [greeksOrder]float64
	fits         bool // false across a kink or a change of formula
}

// A table never passes 20 kB, so more of them can be kept.
var greeksTables = cache[barrierDate, *greeksTable]{most: 8 * maxSolutions}

func (d barrierDate) solve() *greeksTable {
	step := d.volAt(d.barrier) * d.barrier
	return &greeksTable{barrierDate: d, nearWidth: step / 2, farWidth: step * math.Sqrt(float64(d.Left)) / 2}
}

func (d *barrierDate) volAt(spot float64) float64 {
	if d.alike == SameSigma {
		return d.shared / spot
	}
	return d.shared
}

// lookUpBarrierGreeks is addBarrierGreeks by table. Paths that no panel serves take the formulas.
func (c *Claim) lookUpBarrierGreeks(delta, gamma []float64, p *Paths) {
	t := c.tableFor(p, len(delta))
	if t == nil {
		c.addBarrierGreeks(delta, gamma, p)
		return
	}
	rest := strays.Get().(*strayPaths)
	defer strays.Put(rest)
	rest.live = c.livePaths(reuse.Sized(rest.live, len(delta)), p)
	rest.places = reuse.Sized(rest.places, len(rest.live))
	t.place(rest.places, rest.live, p)
	rest.lanes = rest.lanes[:0]
	for live, places := rest.live, rest.places; len(live) > 0; {
		done := t.read(delta, gamma, live, places)
		live, places = live[done:], places[done:]
		switch {
		case len(live) == 0:
		case places[0] > 0 && t.panels[int(places[0])].Load() == nil:
			t.fit(int(places[0]))
		default:
			rest.lanes = append(rest.lanes, live[0])
			live, places = live[1:], places[1:]
		}
	}
	rest.greeks(c, delta, gamma, p)
}

// place finds how many panels some paths lie from the barrier, or 0 for those that the table does not serve.
func (t *greeksTable) place(dst []float64, lanes []int, p *Paths) {
	barrier, perNear, perFar := t.barrier, t.away()/t.nearWidth, t.nearWidth/t.farWidth
	shared, rounding, spots := t.shared, sharedRounding*t.shared, p.Spot
	for j, i := range lanes[:len(dst)] {
		near := (spots[i] - barrier) * perNear
		// The bits of positive numbers are in their order, and integers are compared without a branch.
		place := math.Float64frombits(min(math.Float64bits(near), math.Float64bits(nearPanels+(near-nearPanels)*perFar)))
		if p.Touched != nil && p.Touched[i] || !(near > 0 && place < greeksPanels && math.Abs(p.shared(i)-shared) < rounding) {
			place = 0
		}
		dst[j] = place
	}
}

// read looks paths up for as long as their panels are there and fit, and returns how many. With
// no call in its loop, nothing is spilled from the registers.
func (t *greeksTable) read(delta, gamma []float64, lanes []int, places []float64) int {
	for j, place := range places[:len(lanes)] {
		index := int(place)
		panel := t.panels[index].Load()
		if place == 0 || panel == nil || !panel.fits {
			return j
		}
		x := 2*(place-float64(index)) - 1
		delta[lanes[j]] = polynomial(&panel.delta, x)
		if gamma != nil {
			gamma[lanes[j]] = polynomial(&panel.gamma, x)
		}
	}
	return len(lanes)
}

// livePaths lists in lanes the paths that are not knocked out.
func (c *Claim) livePaths(lanes []int, p *Paths) []int {
	ends, count := c.Kind == KnockOut && p.Touched != nil, 0
	for i := range lanes {
		lanes[count] = i
		count++
		if ends {
			count -= kernel.OneIf(p.Touched[i])
		}
	}
	return lanes[:count]
}

// tableFor is nil where no path has a price and a volatility to go by.
func (c *Claim) tableFor(p *Paths, paths int) *greeksTable {
	for i, spot := range p.Spot[:paths] {
		if !(spot > 0 && p.Vol[i] >= minVol && p.Barrier[i] > 0) {
			continue
		}
		return greeksTables.get(barrierDate{*c, p.Strike[i], p.Barrier[i], p.Alike, rounded(p.shared(i))})
	}
	return nil
}

// shared is what the paths are said to have in common.
func (p *Paths) shared(i int) float64 {
	if p.Alike == SameSigma {
		return p.Vol[i] * p.Spot[i]
	}
	return p.Vol[i]
}

func polynomial(c *[greeksOrder]float64, x float64) float64 {
	square := x * x
	return (c[0] + c[1]*x + square*(c[2]+c[3]*x)) + square*square*(c[4]+c[5]*x+square*(c[6]+c[7]*x))
}

func (t *greeksTable) spotAt(place float64) float64 {
	return t.barrier + t.away()*max(place*t.nearWidth, nearPanels*t.nearWidth+(place-nearPanels)*t.farWidth)
}

// fit interpolates at Chebyshev's nodes, and checks the result between them and at both ends.
func (t *greeksTable) fit(index int) {
	const points = 2*greeksOrder + 1
	var at, spot, vol, strike, barrier, delta, gamma [points]float64
	for j := range points {
		// The ends stay just inside, since a spot on the barrier has touched it.
		at[j] = min(max(math.Cos(math.Pi*float64(j)/(points-1)), -1+1e-9), 1-1e-9)
		spot[j] = t.spotAt(float64(index) + (1+at[j])/2)
		vol[j], strike[j], barrier[j] = t.volAt(spot[j]), t.strike, t.barrier
	}
	t.addBarrierGreeks(delta[:], gamma[:], &Paths{Spot: spot[:], Vol: vol[:], Strike: strike[:], Barrier: barrier[:]})
	panel := &greeksPanel{fits: min(spot[0], spot[points-1]) > 0}
	for j := 1; j < points; j += 2 {
		for power := range greeksOrder {
			c := powersFromNodes().At(power, j/2)
			panel.delta[power] += c * delta[j]
			panel.gamma[power] += c * gamma[j]
		}
	}
	peak := 1.0
	if t.Digital {
		peak /= 2 * t.farWidth
	}
	for j := 0; j < points; j += 2 {
		allowed := greeksTolerance * max(peak, math.Abs(delta[j]))
		panel.fits = panel.fits && math.Abs(polynomial(&panel.delta, at[j])-delta[j]) <= allowed &&
			math.Abs(polynomial(&panel.gamma, at[j])-gamma[j]) <= allowed/t.nearWidth
	}
	t.panels[index].Store(panel)
}

var powersFromNodes = sync.OnceValue(func() *mat.Dense { return chebyshev.PowersFromNodes(greeksOrder) })

// strayPaths are those that a table leaves to the formulas.
type strayPaths struct {
	lanes []int
	// These are of the paths that they were picked from.
	live   []int
	places []float64
	Paths
	delta, gamma []float64
}

var strays = sync.Pool{New: func() any { return new(strayPaths) }}

func (s *strayPaths) greeks(c *Claim, delta, gamma []float64, p *Paths) {
	if len(s.lanes) == 0 {
		return
	}
	s.Spot, s.Vol, s.Touched, s.delta, s.gamma = s.Spot[:0], s.Vol[:0], s.Touched[:0], s.delta[:0], s.gamma[:0]
	for _, i := range s.lanes {
		s.Spot, s.Vol, s.Touched = append(s.Spot, p.Spot[i]), append(s.Vol, p.Vol[i]), append(s.Touched, p.Touched != nil && p.Touched[i])
		s.delta, s.gamma = append(s.delta, 0), append(s.gamma, 0)
	}
	s.Strike, s.Barrier = p.Strike, p.Barrier
	if gamma == nil {
		c.addBarrierGreeks(s.delta, nil, &s.Paths)
	} else {
		c.addBarrierGreeks(s.delta, s.gamma, &s.Paths)
	}
	for j, i := range s.lanes {
		delta[i] = s.delta[j]
		if gamma != nil {
			gamma[i] = s.gamma[j]
		}
	}
}
