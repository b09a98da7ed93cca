package solver

import (
	"sync"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// placement is where paths lie along one axis: a share of the way from a node to the next.
type placement struct {
	offset []int32 // of that node in a table
	share  []float64
	stride int32
}

// lookup is the memory for one call of Band.
type lookup struct {
	observed
	places          [4]placement
	count           int
	base            []int32
	weight          []float64
	loss, spareEdge []float64
}

var lookups = sync.Pool{New: func() any { return new(lookup) }}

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
