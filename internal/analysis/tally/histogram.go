package tally

import (
	"iter"
	"maps"
	"math"
	"slices"
)

// A loss x is placed by the leading bits of 1 + |x|/Unit, so bins widen in
// proportion to the loss. An octave has 32 pages and a page 512 bins: a bin is
// at most 2^-14 (|x| + Unit) wide. All totals are integers, so that merging in
// any order gives the same histogram.
const (
	positionBits = 28 // of the mantissa
	pageShift    = positionBits - 5
	binShift     = positionBits - 14
	binsPerPage  = 1 << (pageShift - binShift)
	oneBits      = 0x3ff << 52
)

// Histogram summarises losses in bounded memory.
type Histogram struct {
	Unit  float64 // a power of two
	Pages map[int64]*page
	// First is the lowest page that is kept. Some worker may have passed over lower losses.
	First int64

	// recent spares most additions a map look-up.
	recent [1024]*page
	// waiting losses are placed a batch at a time, while the pages stay in cache.
	waiting []float64
}

func newHistogram(unit float64) *Histogram {
	return &Histogram{Unit: unit, Pages: map[int64]*page{}, First: math.MinInt64}
}

// position is an integer that rises with x.
func (h *Histogram) position(x float64) int64 {
	p := int64((math.Float64bits(1+math.Abs(x)/h.Unit) - oneBits) >> (52 - positionBits))
	if x < 0 {
		return ^p
	}
	return p
}

// edge is the inverse of position: the lowest loss that is placed there.
func (h *Histogram) edge(position int64) float64 {
	if position < 0 {
		return -h.edge(-position)
	}
	return (math.Float64frombits(uint64(position)<<(52-positionBits)+oneBits) - 1) * h.Unit
}

// add must be followed by flush before the histogram is read or merged.
func (h *Histogram) add(losses []float64) {
	const batch = 4096
	if h.waiting == nil {
		h.waiting = make([]float64, 0, batch)
	}
	if len(h.waiting)+len(losses) > batch {
		h.flush()
	}
	h.waiting = append(h.waiting, losses...)
}

// placedTogether losses have their pages found ahead of the updates, which then need not wait for each other.
const placedTogether = 256

func (h *Histogram) flush() {
	var pages [placedTogether]*page
	var offsets [len(pages)]int64
	for losses := range slices.Chunk(h.waiting, len(pages)) {
		for i, x := range losses {
			position := h.position(x)
			number := position >> pageShift
			p := h.recent[uint64(number)%uint64(len(h.recent))]
			if p == nil || p.Number != number {
				p = h.open(number)
			}
			pages[i], offsets[i] = p, position&(1<<pageShift-1)
		}
		addToPages(pages[:], losses, offsets[:])
	}
	h.waiting = h.waiting[:0]
}

func (h *Histogram) open(number int64) *page {
	p := h.Pages[number]
	if p == nil {
		p = newPage(number)
		h.Pages[number] = p
	}
	h.recent[uint64(number)%uint64(len(h.recent))] = p
	return p
}

// merge takes over the pages of other.
func (h *Histogram) merge(other *Histogram) {
	for number, q := range other.Pages {
		if p := h.Pages[number]; p != nil {
			p.merge(q)
		} else {
			h.Pages[number] = q
		}
	}
	h.First = max(h.First, other.First)
	h.dropLowPages()
}

func (h *Histogram) dropLowPages() {
	maps.DeleteFunc(h.Pages, func(number int64, _ *page) bool { return number < h.First })
}

// narrow gives up the pages that hold none of the count largest losses. It returns a
// loss below which none needs adding any more, or −Inf if there are too few so far.
func (h *Histogram) narrow(count int64) float64 {
	h.flush()
	for above, p := range h.descending() {
		if above+p.Count >= count {
			h.First = p.Number
			// A loss just short of an edge may be rounded onto the page.
			return h.edge(p.Number<<pageShift - 1)
		}
	}
	return math.Inf(-1)
}

// descending yields each page with the number of losses above it.
func (h *Histogram) descending() iter.Seq2[int64, *page] {
	return func(yield func(int64, *page) bool) {
		above := int64(0)
		for _, number := range slices.Backward(slices.Sorted(maps.Keys(h.Pages))) {
			p := h.Pages[number]
			if !yield(above, p) {
				return
			}
			above += p.Count
		}
	}
}

// prune drops the bins of pages that hold none of the wanted ranks from the top.
func (h *Histogram) prune(wanted []rankRange) {
	for above, p := range h.descending() {
		if !slices.ContainsFunc(wanted, func(r rankRange) bool { return r.from <= above+p.Count && above < r.to }) {
			p.prune()
		}
	}
}

// Ascending yields all losses, a page at a time.
func (h *Histogram) Ascending() iter.Seq[Group] {
	return func(yield func(Group) bool) {
		for _, number := range slices.Sorted(maps.Keys(h.Pages)) {
			if !yield(h.pageGroup(h.Pages[number])) {
				return
			}
		}
	}
}

// Len implements [Tail].
func (h *Histogram) Len() int64 {
	count := int64(0)
	for _, p := range h.Pages {
		count += p.Count
	}
	return count
}

// Worst implements [Tail]: whole pages first, then the bins of the last one.
func (h *Histogram) Worst(count int64) iter.Seq[Group] {
	return func(yield func(Group) bool) {
		for above, p := range h.descending() {
			if above+p.Count >= count {
				h.yieldBins(p, count-above, yield)
				return
			}
			if !yield(h.pageGroup(p)) {
				return
			}
		}
	}
}

func (h *Histogram) pageGroup(p *page) Group {
	low, high := h.edge(p.Number<<pageShift), h.edge((p.Number+1)<<pageShift)
	mean := low + (high-low)*(float64(p.Offsets)/float64(p.Count)+0.5)/(1<<pageShift)
	return Group{Count: p.Count, Value: min(max(mean, p.Min), p.Max), Low: p.Min, High: p.Max}
}

func (h *Histogram) yieldBins(p *page, count int64, yield func(Group) bool) {
	if p.pruned() {
		g := h.pageGroup(p)
		g.Count = count
		yield(g)
		return
	}
	for i := binsPerPage - 1; count > 0; i-- {
		if p.bin(i) == 0 {
			continue
		}
		first := p.Number<<pageShift + int64(i)<<binShift
		low, high := max(h.edge(first), p.Min), min(h.edge(first+1<<binShift), p.Max)
		if !yield(Group{Count: min(p.bin(i), count), Value: (low + high) / 2, Low: low, High: high}) {
			return
		}
		count -= p.bin(i)
	}
}

// cut implements [Tail]. Losses in one bin count as tied.
func (h *Histogram) cut(rank int64) (place func(float64) int, above, tied int64) {
	for higher, p := range h.descending() {
		if higher+p.Count < rank {
			continue
		}
		shift, key := pageShift, p.Number
		above, tied = higher, p.Count
		if !p.pruned() {
			i := binsPerPage - 1
			for ; above+p.bin(i) < rank; i-- {
				above += p.bin(i)
			}
			shift, key, tied = binShift, p.Number*binsPerPage+int64(i), p.bin(i)
		}
		return func(x float64) int { return int(min(max(h.position(x)>>shift-key, -1), 1)) }, above, tied
	}
	return nil, 0, 0
}
