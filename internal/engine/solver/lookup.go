package solver

import (
	"sync"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// placement is where paths lie along one axis: a share of the way from a node to the next.
type placement struct {
	offset []int // of that node in a table
	share  []float64
	stride int
	upper  []float64 // what is read at the next node
}

// lookup is the memory for one call of Band.
type lookup struct {
	observed
	places              [4]placement
	count               int
	base                []int
	loss, delta, unused []float64
}

var lookups = sync.Pool{New: func() any { return new(lookup) }}

// place is [axis.gap] written out for many points, since most of a simulation is spent here.
func (l *lookup) place(a *axis, x []float64, stride int) {
	p := &l.places[l.count]
	l.count++
	p.offset, p.share, p.stride = reuse.Sized(p.offset, len(x)), reuse.Sized(p.share, len(x)), stride
	offset, share := p.offset[:len(x)], p.share[:len(x)]
	kernel.Confine(share, x, a.nodes[0], a.last())
	if len(a.nodes) == 2 {
		clear(offset)
	} else {
		a.guessGaps(offset, share)
	}
	a.settleGaps(offset, share, stride)
}

// guessGaps has a loop of its own, without a branch, so that its waits for memory overlap.
func (a *axis) guessGaps(dst []int, x []float64) {
	buckets, scale := a.buckets, a.bucketing
	for i, at := range x[:len(dst)] {
		dst[i] = int(buckets[scale.bucket(at)])
	}
}

// settleGaps turns guesses into offsets, and points into shares of their gaps.
func (a *axis) settleGaps(offset []int, share []float64, stride int) {
	gaps := a.gaps
	for i, at := range share[:len(offset)] {
		k := offset[i]
		k += kernel.OneIf(at > gaps[k].to)
		for at > gaps[k].to {
			k++
		}
		offset[i], share[i] = k*stride, (at-gaps[k].from)*gaps[k].perLength
	}
}

// read interpolates linearly along every axis placed.
func (l *lookup) read(first, second []float64, table []pair) {
	main := &l.places[0]
	switch l.count {
	case 1:
		share, first, second := main.share[:len(main.offset)], first[:len(main.offset)], second[:len(main.offset)]
		for i, offset := range main.offset {
			ends, s := (*[2]pair)(table[offset:]), share[i]
			first[i], second[i] = ends[0][0]+s*(ends[1][0]-ends[0][0]), ends[0][1]+s*(ends[1][1]-ends[0][1])
		}
	case 2:
		l.readPlane(first, second, table, main.offset)
	default:
		l.base = append(l.base[:0], main.offset...)
		for _, p := range l.places[2:l.count] {
			for i, offset := range p.offset {
				l.base[i] += offset
			}
		}
		l.readSolid(first, second, table, l.count-1)
	}
}

// readSolid interpolates along the axes up to the given one.
func (l *lookup) readSolid(first, second []float64, table []pair, axis int) {
	if axis == 1 {
		l.readPlane(first, second, table, l.base)
		return
	}
	p := &l.places[axis]
	p.upper = reuse.Sized(p.upper, 2*len(first))
	upperFirst, upperSecond := p.upper[:len(first)], p.upper[len(first):]
	l.readSolid(first, second, table, axis-1)
	l.readSolid(upperFirst, upperSecond, table[p.stride:], axis-1)
	for _, ends := range [...][2][]float64{{first, upperFirst}, {second, upperSecond}} {
		lower, upper := ends[0], ends[1]
		kernel.AddScaled(upper, upper, lower, -1)
		kernel.Mul(upper, upper, p.share)
		kernel.AddScaled(lower, lower, upper, 1)
	}
}

func (l *lookup) readPlane(first, second []float64, table []pair, base []int) {
	n, upper := len(base), table[l.places[1].stride:]
	along, across, offsets := l.places[0].share[:n], l.places[1].share[:n], l.places[1].offset[:n]
	first, second = first[:n], second[:n]
	for i, at := range base {
		at += offsets[i]
		near, far := (*[2]pair)(table[at:]), (*[2]pair)(upper[at:])
		s, t := along[i], across[i]
		a, b := near[0][0]+s*(near[1][0]-near[0][0]), near[0][1]+s*(near[1][1]-near[0][1])
		c, d := far[0][0]+s*(far[1][0]-far[0][0]), far[0][1]+s*(far[1][1]-far[0][1])
		first[i], second[i] = a+t*(c-a), b+t*(d-b)
	}
}

// readOne interpolates one of the pair for one path, along the axes up to the given one.
func (l *lookup) readOne(table []pair, lane, side, axis int) float64 {
	p := &l.places[axis]
	table = table[p.offset[lane]:]
	lower, upper := table[0][side], table[p.stride][side]
	if axis > 0 {
		lower, upper = l.readOne(table, lane, side, axis-1), l.readOne(table[p.stride:], lane, side, axis-1)
	}
	return lower + p.share[lane]*(upper-lower)
}
