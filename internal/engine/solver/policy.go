package solver

import (
	"math"
	"sync"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// Policy is a solved hedge. It is safe for concurrent use.
type Policy struct {
	*lattice
	// bands has the lower and upper edge at each date, loss and node. It is nil if
	// the least-variance hedge is the best.
	bands [][]pair

	// These serve expected shortfall alone.
	losses    lossAxis
	span      holdingRange
	threshold float64
}

func (p *Policy) makeBands(perNode int) {
	for _, d := range p.dates {
		p.bands = append(p.bands, make([]pair, perNode*d.nodes))
	}
}

// Present is what a policy is shown of many paths. Mean and Extreme are real
// prices. They and Touched are needed only if the book depends on them.
type Present struct {
	Step          int
	Spot, Sigma   []float64
	Holding, PnL  []float64
	Mean, Extreme []float64
	Touched       []bool
}

// placement is where paths lie along one axis: a share of the way from a node to the next.
type placement struct {
	offset []int32 // of that node in a table
	share  []float64
	stride int32
}

// lookup is the memory for one call of Band.
type lookup struct {
	observed
	places [4]placement
	count  int
	base   []int32
	weight []float64
}

var lookups = sync.Pool{New: func() any { return new(lookup) }}

// Band sets the least and the most to hold on each path. Beyond the states that were
// solved, it gives the band of the nearest.
func (p *Policy) Band(low, high []float64, now *Present) {
	l := lookups.Get().(*lookup)
	defer lookups.Put(l)
	l.observed = observed{spare: l.spare}
	for i := range l.spare {
		l.spare[i] = resize(l.spare[i], len(low))
	}
	p.contract.observe(&l.observed, now)

	d := &p.dates[now.Step]
	l.count = 0
	l.place(d.main, l.main, 1)
	if len(p.side.nodes) > 1 {
		l.place(p.side, l.side, len(d.main.nodes))
	}
	if len(p.vol.nodes) > 1 {
		l.place(p.vol, p.volStates(low, now), len(d.main.nodes)*len(p.side.nodes))
	}
	if p.bands == nil {
		l.read(low, high, d.least)
		copy(low, high)
		return
	}
	if p.losses.axis != nil {
		l.read(low, high, d.least)
		l.place(p.losses.axis, p.lossStates(low, &l.observed, now), d.nodes)
	}
	l.read(low, high, p.bands[now.Step])
}

func (p *Policy) volStates(dst []float64, now *Present) []float64 {
	if p.Model.Relative {
		kernel.Div(dst, now.Sigma, now.Spot)
	} else {
		kernel.Affine(dst, now.Sigma, 1/p.kept(now.Step), 0)
	}
	return dst
}

// lossStates turns the values of the paths' states into their losses.
func (p *Policy) lossStates(value []float64, seen *observed, now *Present) []float64 {
	if seen.unit != nil {
		kernel.Mul(value, value, seen.unit)
	}
	if seen.accrued != nil {
		kernel.AddScaled(value, value, seen.accrued, 1)
	}
	kernel.AddScaled(value, value, now.PnL, -1)
	kernel.Affine(value, value, 1, -p.threshold)
	if cost := p.closing(p.Cost); cost > 0 {
		for i, holding := range now.Holding {
			value[i] += cost * math.Abs(max(p.span.low, min(holding, p.span.high))*now.Spot[i])
		}
	}
	return value
}

// startValue is the expected payoff, less any part that is certain from the start.
func (l *lattice) startValue() float64 {
	origin := l.origin()
	return read(l.dates[0].least, origin.runs, &origin.main)[0] * l.contract.unit(l.contract.start())
}

func (l *lookup) place(a *axis, x []float64, stride int) {
	p := &l.places[l.count]
	l.count++
	p.offset, p.share, p.stride = resize(p.offset, len(x)), resize(p.share, len(x)), int32(stride)
	offset, share := p.offset[:len(x)], p.share[:len(x)]
	for i, at := range x {
		at = a.confine(at)
		k := a.gap(at)
		offset[i], share[i] = int32(k*stride), (at-a.nodes[k])*a.perGap[k]
	}
}

// read interpolates linearly along every axis placed.
func (l *lookup) read(first, second []float64, table []pair) {
	main := &l.places[0]
	if l.count == 1 {
		share, first, second := main.share[:len(main.offset)], first[:len(main.offset)], second[:len(main.offset)]
		for i, offset := range main.offset {
			a, b := &table[offset], &table[offset+1]
			first[i], second[i] = a[0]+share[i]*(b[0]-a[0]), a[1]+share[i]*(b[1]-a[1])
		}
		return
	}
	clear(first)
	clear(second)
	further := l.places[2:l.count]
	l.base, l.weight = resize(l.base, len(first)), resize(l.weight, len(first))
	for corner := range 1 << len(further) {
		copy(l.base, main.offset)
		kernel.Fill(l.weight, 1)
		for k := range further {
			l.turn(&further[k], corner>>k&1)
		}
		l.addPlane(first, second, table)
	}
}

// turn moves the corner to the lower (0) or upper (1) node along an axis.
func (l *lookup) turn(p *placement, upper int) {
	constant, slope, step := float64(1-upper), float64(2*upper-1), int32(upper)*p.stride
	for i, offset := range p.offset {
		l.base[i] += offset + step
		l.weight[i] *= constant + slope*p.share[i]
	}
}

// addPlane interpolates along the first two axes at the corner.
func (l *lookup) addPlane(first, second []float64, table []pair) {
	n, stride := len(l.base), l.places[1].stride
	along, across, offsets := l.places[0].share[:n], l.places[1].share[:n], l.places[1].offset[:n]
	first, second, weight := first[:n], second[:n], l.weight[:n]
	for i, base := range l.base {
		base += offsets[i]
		near, far := table[base:base+2], table[base+stride:base+stride+2]
		s, farWeight := along[i], weight[i]*across[i]
		nearWeight := weight[i] - farWeight
		first[i] += nearWeight*(near[0][0]+s*(near[1][0]-near[0][0])) + farWeight*(far[0][0]+s*(far[1][0]-far[0][0]))
		second[i] += nearWeight*(near[0][1]+s*(near[1][1]-near[0][1])) + farWeight*(far[0][1]+s*(far[1][1]-far[0][1]))
	}
}
