package tally

import (
	"cmp"
	"errors"
	"slices"
)

// Powers holds Σd, Σd² and Σd³ for the deviations d of a quantity from its centre.
type Powers [3]float64

func (p *Powers) add(q *Powers) { p[0], p[1], p[2] = p[0]+q[0], p[1]+q[1], p[2]+q[2] }

// StrategySums are one strategy's totals over some paths.
type StrategySums struct {
	Cost, Loss Powers // about the plan's Centres
	// Squares is the quantity whose mean gives the variance: the excess over the
	// optimal hedge where that is known, else the squared deviation of the loss.
	// Gap is Squares less the first strategy's. Both are about zero.
	Squares, Gap Powers
	// Score and ScoreGap are the same for the term of the request's [Score].
	Score, ScoreGap Powers
	Fees, Turnover  float64
	Worst           float64
	WorstBlock      int64 // the first that has it
}

// Sums are the totals over some paths.
type Sums struct {
	Paths, Absorbed int64
	Premium         float64 // about the plan's Premium
	Strategies      []StrategySums
	// Shares are weighted losses by strategy, level and position, in a second round.
	Shares []float64
}

func (s *Sums) add(t *Sums) {
	s.Paths += t.Paths
	s.Absorbed += t.Absorbed
	s.Premium += t.Premium
	for i := range s.Strategies {
		a, b := &s.Strategies[i], &t.Strategies[i]
		a.Cost.add(&b.Cost)
		a.Loss.add(&b.Loss)
		a.Squares.add(&b.Squares)
		a.Gap.add(&b.Gap)
		a.Score.add(&b.Score)
		a.ScoreGap.add(&b.ScoreGap)
		a.Fees += b.Fees
		a.Turnover += b.Turnover
		if b.Worst > a.Worst {
			a.Worst, a.WorstBlock = b.Worst, b.WorstBlock
		}
	}
	for i := range s.Shares {
		s.Shares[i] += t.Shares[i]
	}
}

// node is the sum over Size blocks from First. Size is a power of two that divides First.
type node struct {
	First, Size int64
	Sums        *Sums
}

// tree adds up blocks along one fixed binary tree over their numbers. Float
// addition is not associative; this makes the total independent of the order in
// which blocks arrive, and so of the number of workers or machines.
type tree struct {
	Nodes []node // complete subtrees, by First
	spare []*Sums
}

const enoughSpares = 16

var errCountedTwice = errors.New("a block of paths was counted twice")

func (t *tree) insert(n node) error {
	at, _ := slices.BinarySearchFunc(t.Nodes, n.First, func(m node, first int64) int { return cmp.Compare(m.First, first) })
	if at > 0 && t.Nodes[at-1].First+t.Nodes[at-1].Size > n.First || at < len(t.Nodes) && n.First+n.Size > t.Nodes[at].First {
		return errCountedTwice
	}
	t.Nodes = slices.Insert(t.Nodes, at, n)
	for {
		if t.Nodes[at].First&t.Nodes[at].Size != 0 {
			at-- // a right child
		}
		if at < 0 || at+1 == len(t.Nodes) {
			return nil
		}
		left, right := &t.Nodes[at], t.Nodes[at+1]
		if left.Size != right.Size || left.First&left.Size != 0 || left.First+left.Size != right.First {
			return nil
		}
		left.Sums.add(right.Sums)
		left.Size *= 2
		t.spare = append(t.spare, right.Sums)
		t.Nodes = slices.Delete(t.Nodes, at+1, at+2)
	}
}

// absorb moves the nodes of other into t, and hands back the memory that frees.
func (t *tree) absorb(other *tree) error {
	for _, n := range other.Nodes {
		if err := t.insert(n); err != nil {
			return err
		}
	}
	// A worker that always completes pairs would otherwise hoard what the others allocate.
	if len(other.spare) < enoughSpares {
		other.spare = append(other.spare, t.spare...)
	}
	other.Nodes, t.spare = other.Nodes[:0], t.spare[:0]
	return nil
}

// blank returns zeroed sums, recycled if possible.
func (t *tree) blank(strategies, shares int) *Sums {
	last := len(t.spare) - 1
	if last < 0 {
		return &Sums{Strategies: make([]StrategySums, strategies), Shares: make([]float64, shares)}
	}
	s := t.spare[last]
	t.spare = t.spare[:last]
	clear(s.Strategies)
	clear(s.Shares)
	*s = Sums{Strategies: s.Strategies, Shares: s.Shares}
	return s
}

func (t *tree) total() Sums {
	sum := *t.Nodes[0].Sums
	sum.Strategies, sum.Shares = slices.Clone(sum.Strategies), slices.Clone(sum.Shares)
	for _, n := range t.Nodes[1:] {
		sum.add(n.Sums)
	}
	return sum
}
