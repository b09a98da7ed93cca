package tally

import "math"

// A page is a run of bins. A bin's count is Low + 256·High: most pages never need
// High, and so are small enough to stay in cache.
type page struct {
	Number   int64
	Count    int64
	Offsets  uint64 // Σ position within the page; 1e12 of them fit
	Min, Max float64
	Low      []uint8 // nil once pruned
	High     []int64 // nil while all are zero
}

func newPage(number int64) *page {
	return &page{Number: number, Min: math.Inf(1), Max: math.Inf(-1), Low: make([]uint8, binsPerPage)}
}

func (p *page) prune()       { p.Low, p.High = nil, nil }
func (p *page) pruned() bool { return p.Low == nil }

func (p *page) bin(i int) int64 {
	if p.High == nil {
		return int64(p.Low[i])
	}
	return int64(p.Low[i]) + p.High[i]<<8
}

func (p *page) carry(bin int, count int64) {
	if p.High == nil {
		p.High = make([]int64, binsPerPage)
	}
	p.High[bin] += count
}

// addToPages takes losses that lie on one page each, with their offsets there.
func addToPages(pages []*page, losses []float64, offsets []int64) {
	var counts [placedTogether]*uint8
	for i, x := range losses {
		p, offset := pages[i], uint64(offsets[i])
		counts[i] = &p.Low[offset>>binShift]
		p.Count++
		p.Offsets += offset
		if x < p.Min {
			p.Min = x
		}
		if x > p.Max {
			p.Max = x
		}
	}
	// In a loop of their own, many of these cache misses are under way at once.
	for i, count := range counts[:len(losses)] {
		*count++
		if *count == 0 {
			pages[i].carry(int(offsets[i]>>binShift), 1)
		}
	}
}

func (p *page) merge(q *page) {
	p.Count += q.Count
	p.Offsets += q.Offsets
	p.Min, p.Max = min(p.Min, q.Min), max(p.Max, q.Max)
	if p.pruned() || q.pruned() {
		p.prune()
		return
	}
	for i := range p.Low {
		sum := int64(p.Low[i]) + q.bin(i)
		p.Low[i] = uint8(sum)
		if sum>>8 != 0 {
			p.carry(i, sum>>8)
		}
	}
}
