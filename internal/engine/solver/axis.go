package solver

import (
	"math"
	"slices"

	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// bucketShift leaves 128 buckets to each doubling of the distance from an axis's centre.
const bucketShift = 52 - 7

// axis is an increasing list of nodes, with the means to interpolate between them.
type axis struct {
	nodes   []float64
	perGap  []float64    // one over the gap to the next node
	gaps    []interval   // the same, side by side
	taps    int          // nodes in a stencil
	divisor [][4]float64 // Lagrange's, inverted, for the stencil that starts at each node

	// A bucket names a node at or before all of its points. Buckets widen away from
	// the centre, as the gaps do, so that finding a point seldom needs a search.
	buckets []uint16
	bucketing
}

type interval struct{ from, to, perLength float64 }

type bucketing struct {
	centre, width float64
	middle        int
}

// stencil is the weights of consecutive nodes.
type stencil struct {
	first, count int
	weight       [4]float64
}

// newAxis takes nodes that lie closest together within about width of centre.
func newAxis(nodes []float64, taps int, centre, width float64) *axis {
	a := &axis{nodes: nodes, taps: min(taps, len(nodes)), bucketing: bucketing{centre: centre, width: width}}
	if len(nodes) == 1 {
		return a
	}
	a.perGap, a.gaps = make([]float64, len(nodes)-1), make([]interval, len(nodes)-1)
	for i, next := range nodes[1:] {
		a.perGap[i] = 1 / (next - nodes[i])
		a.gaps[i] = interval{nodes[i], next, a.perGap[i]}
	}
	a.divisor = make([][4]float64, len(nodes)-a.taps+1)
	for first := range a.divisor {
		window := nodes[first : first+a.taps]
		for i, own := range window {
			product := 1.0
			for j, other := range window {
				if j != i {
					product *= own - other
				}
			}
			a.divisor[first][i] = 1 / product
		}
	}
	a.fillBuckets()
	return a
}

// smallAxis is for a few nodes, on which functions are nearly quadratic.
func smallAxis(nodes ...float64) *axis {
	return newAxis(nodes, 3, nodes[0], (nodes[len(nodes)-1]-nodes[0])/4)
}

func (a *axis) fillBuckets() {
	a.middle = -a.bucket(a.nodes[0])
	a.buckets = make([]uint16, 0, a.bucket(a.last())+1)
	for i, next := range a.nodes[1:] {
		for range a.bucket(next) + 1 - len(a.buckets) {
			a.buckets = append(a.buckets, uint16(i))
		}
	}
}

// bucket takes the bits of a float for a cheap logarithm.
func (a bucketing) bucket(x float64) int {
	d := x - a.centre
	away := int(math.Float64bits(math.Abs(d)+a.width)-math.Float64bits(a.width)) >> bucketShift
	return a.middle + (away ^ int(math.Float64bits(d))>>63)
}

func (a *axis) last() float64 { return a.nodes[len(a.nodes)-1] }

// confine also takes NaN to the first node.
func (a *axis) confine(x float64) float64 {
	if !(x > a.nodes[0]) {
		return a.nodes[0]
	}
	if last := a.last(); x > last {
		return last
	}
	return x
}

// gap returns the node that starts the gap holding x, which must be confined.
func (a *axis) gap(x float64) int {
	i := int(a.buckets[a.bucket(x)])
	for x > a.nodes[i+1] {
		i++
	}
	return i
}

// crowdedGap is gap where a bucket often has several nodes. Its first steps take no branch to mispredict.
func (a *axis) crowdedGap(x float64) int {
	i := int(a.buckets[a.bucket(x)])
	i += kernel.OneIf(x > a.nodes[i+1])
	i += kernel.OneIf(x > a.nodes[i+1])
	for x > a.nodes[i+1] {
		i++
	}
	return i
}

// around sets the stencil that interpolates at x, and is flat beyond the ends.
func (a *axis) around(s *stencil, x float64) {
	if len(a.nodes) == 1 {
		s.first, s.count, s.weight[0] = 0, 1, 1
		return
	}
	x = a.confine(x)
	i := a.gap(x)
	share := (x - a.nodes[i]) * a.perGap[i]
	if a.taps == 2 {
		s.first, s.count, s.weight[0], s.weight[1] = i, 2, 1-share, share
		return
	}
	if a.taps == 4 || share < 0.5 {
		i--
	}
	s.first, s.count = max(0, min(i, len(a.divisor)-1)), a.taps
	n, divisor := a.nodes[s.first:], &a.divisor[s.first]
	d0, d1, d2, d3 := x-n[0], x-n[1], x-n[2], 1.0
	if a.taps == 4 {
		d3 = x - n[3]
	}
	s.weight = [4]float64{d1 * d2 * d3 * divisor[0], d0 * d2 * d3 * divisor[1], d0 * d1 * d3 * divisor[2], d0 * d1 * d2 * divisor[3]}
}

// onward sets the stencil that goes on in a straight line, if x is beyond an end.
func (a *axis) onward(s *stencil, x float64) bool {
	if len(a.nodes) == 1 || x >= a.nodes[0] && x <= a.last() {
		return false
	}
	i := a.gap(a.confine(x))
	share := (x - a.nodes[i]) * a.perGap[i]
	s.first, s.count, s.weight[0], s.weight[1] = i, 2, 1-share, share
	return true
}

// feature is a place where a function bends, and the distance over which it does.
type feature struct{ at, width float64 }

// layout asks for nodes that are dense near features and sparse far from them.
type layout struct {
	features          []feature
	low, anchor, high float64 // the anchor becomes a node
	spacing           float64 // as a share of a feature's width
	widest            float64 // limits the gaps, if not 0
	most              int     // the spacing grows until this many nodes are enough
}

func (l layout) nodes() []float64 {
	const spacingGrowth, widestGrowth = 1.25, 1.1 // small, so that few nodes go unused
	for {
		nodes := l.march(-1, l.low)
		slices.Reverse(nodes)
		nodes = append(append(nodes, l.anchor), l.march(1, l.high)...)
		if len(nodes) <= l.most {
			return nodes
		}
		l.spacing *= spacingGrowth
		l.widest *= widestGrowth
	}
}

// march steps from the anchor until it has passed end.
func (l layout) march(direction, end float64) []float64 {
	var nodes []float64
	for x := l.anchor; direction*(end-x) > 0 && len(nodes) <= l.most; {
		x += direction * l.gapAt(x+direction*l.gapAt(x)/2)
		nodes = append(nodes, x)
	}
	return nodes
}

func (l layout) gapAt(x float64) float64 {
	// Some widths away from a feature, functions are all but straight.
	const straightBeyond, fastestGrowth = 6, 0.4
	gap := math.Inf(1)
	for _, f := range l.features {
		d := math.Sqrt(f.width*f.width + (x-f.at)*(x-f.at))
		far := d / (straightBeyond * f.width)
		gap = min(gap, d*max(l.spacing, min(l.spacing*far, fastestGrowth)))
	}
	if l.widest > 0 {
		gap = min(gap, l.widest)
	}
	const closest = 1e-11 // nodes must stay apart after rounding
	return max(gap, closest*math.Abs(x))
}

// narrowest returns the feature near which the nodes lie closest.
func (l layout) narrowest() feature {
	best := l.features[0]
	for _, f := range l.features {
		if f.width < best.width {
			best = f
		}
	}
	return best
}

func (l layout) axis(taps int) *axis {
	f := l.narrowest()
	return newAxis(l.nodes(), taps, f.at, f.width)
}

// logAxis is the axis of a layout that is given in logarithms.
func (l layout) logAxis(taps int) *axis {
	nodes, f := l.nodes(), l.narrowest()
	for i, x := range nodes {
		nodes[i] = math.Exp(x)
	}
	return newAxis(slices.Compact(nodes), taps, math.Exp(f.at), math.Exp(f.at)*min(f.width, 0.5))
}
