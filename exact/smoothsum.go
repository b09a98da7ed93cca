package exact

import (
	"context"
	"math"

	"github.com/hedgelab/hedgelab/internal/numeric/tsum"
)

const (
	spanNodes    = 17
	longestPlain = 40 // a longer span has room for spanNodes distinct nodes
)

// sumSmooth returns Σ term(k) over 0 ≤ k < n, for terms that are smooth in
// log(k / (n−k)). Away from the ends it sums an interpolating polynomial. The
// tolerance is per term.
func sumSmooth(ctx context.Context, term func(int) tsum.Pair, n int, tolerance float64) (tsum.Pair, error) {
	s := smoothSum{term: term, n: n, tolerance: tolerance, known: map[int]tsum.Pair{}}
	return s.over(ctx, 0, n-1)
}

type smoothSum struct {
	term      func(int) tsum.Pair
	n         int
	tolerance float64
	known     map[int]tsum.Pair
}

func (s *smoothSum) at(k int) tsum.Pair {
	value, ok := s.known[k]
	if !ok {
		value = s.term(k)
		s.known[k] = value
	}
	return value
}

func (s *smoothSum) logit(k int) float64 { return math.Log(float64(k) / float64(s.n-k)) }

func (s *smoothSum) nearest(logit float64) int {
	return int(math.Round(float64(s.n) / (1 + math.Exp(-logit))))
}

// over sums from first to last, both included.
func (s *smoothSum) over(ctx context.Context, first, last int) (tsum.Pair, error) {
	const ends = 12 // terms at each end that are always computed
	var total tsum.Pair
	var split int
	switch {
	case last-first < longestPlain:
		for k := first; k <= last && ctx.Err() == nil; k++ {
			total = total.Plus(s.at(k))
		}
		return total, ctx.Err()
	case first == 0:
		split = ends - 1
	case last == s.n-1:
		split = last - ends
	default:
		from, to := s.logit(first), s.logit(last)
		if to-from < 3.5 {
			if total, ok := s.interpolated(first, last); ok || ctx.Err() != nil {
				return total, ctx.Err()
			}
		}
		split = s.nearest((from + to) / 2)
	}
	total, err := s.over(ctx, first, split)
	if err != nil {
		return total, err
	}
	rest, err := s.over(ctx, split+1, last)
	return total.Plus(rest), err
}

// nodes returns distinct whole numbers close to the Chebyshev points, with both
// ends first and the middle last.
func (s *smoothSum) nodes(first, last int) (nodes [spanNodes]int) {
	from, to := s.logit(first), s.logit(last)
	low, high := first-1, last+1
	for i := range nodes {
		share := (1 - math.Cos(math.Pi*float64(i/2)/(spanNodes-1))) / 2
		if i%2 == 0 {
			low = max(low+1, s.nearest(from+share*(to-from)))
			nodes[i] = low
		} else {
			high = min(high-1, s.nearest(to-share*(to-from)))
			nodes[i] = high
		}
	}
	return nodes
}

// interpolated sums Newton's form of the polynomial through the nodes. It is
// trusted if its last two terms change the sum by less than the tolerance.
// The missed variance can dwarf that, but nothing is subtracted from it.
func (s *smoothSum) interpolated(first, last int) (total tsum.Pair, ok bool) {
	var at, basis [spanNodes]float64
	var differences [spanNodes]tsum.Pair
	for i, k := range s.nodes(first, last) {
		at[i], differences[i] = s.logit(k), s.at(k)
		for j := range i {
			for c := range total {
				differences[i][c] = (differences[i][c] - differences[j][c]) / (at[i] - at[j])
			}
		}
	}
	for k := first; k <= last; k++ {
		u, product := s.logit(k), 1.0
		for i := range basis {
			basis[i] += product
			product *= u - at[i]
		}
	}
	var change tsum.Pair
	for i := spanNodes - 1; i >= 0; i-- {
		part := tsum.Pair{basis[i] * differences[i][0], basis[i] * differences[i][1]}
		total = total.Plus(part)
		if i >= spanNodes-2 {
			change = change.Plus(tsum.Pair{math.Abs(part[0]), math.Abs(part[1])})
		}
	}
	allowed := s.tolerance * float64(s.n)
	return total, change[explained] <= allowed && change[missed] <= allowed+1e-11*total[missed]
}
