package solver

import (
	"math"
	"slices"
	"sync"

	"github.com/hedgelab/hedgelab/market"
)

// Atom is one thing that may happen in a step.
type Atom = market.Outcome

// Law is the distribution of one step, with its mean removed.
//
// It is kept as narrow bins. A quadrature joins them into cells, cuts a cell
// where the payoff jumps or bends, and stands two Gauss points in for each piece.
// That is accurate for any shape: fat tails, jumps or a list of past returns.
type Law struct {
	bins            []bin
	deviation       float64
	bulk            float64 // the deviation of a Gaussian with the same mean absolute move
	lowVol, highVol float64
	// leastScatter is the share of the volatility below which its scatter is not worth a second atom.
	leastScatter float64
}

// bin is a slice of a law, taken as uniform.
type bin struct {
	place          int // counted from the mean
	weight         float64
	move, width    float64
	vol, volSquare float64 // means
}

// Bins are about a twentieth of the bulk's deviation wide, and wider in the tails.
const (
	binsPerUnit = 64
	lastBin     = 240
)

// Shares cannot hedge the scatter of the volatility, so it matters to them only through the
// value's curvature. Options can, and to them all of it matters but rounding.
const sharesScatter, optionsScatter = 0.02, 1e-4

func (law Law) withAllVolRisk() *Law {
	law.leastScatter = optionsScatter
	return &law
}

// NewLaw returns nil if the atoms do not differ.
func NewLaw(atoms []Atom) *Law {
	const rounding = 1e-9 // moves that differ by this share of their size are all the same
	law := &Law{lowVol: math.Inf(1), leastScatter: sharesScatter}
	var total, mean, size float64
	for _, a := range atoms {
		total, mean, size = total+a.Weight, mean+a.Weight*a.Move, size+a.Weight*math.Abs(a.Move)
	}
	mean /= total
	for _, a := range atoms {
		d, weight := a.Move-mean, a.Weight/total
		law.bulk += weight * math.Abs(d) * math.Sqrt(math.Pi/2)
		law.deviation += weight * d * d
		law.lowVol, law.highVol = min(law.lowVol, a.Vol), max(law.highVol, a.Vol)
	}
	law.deviation = math.Sqrt(law.deviation)
	if !(law.bulk > rounding*size/total) {
		return nil
	}
	law.gather(atoms, total, mean)
	return law
}

// binStarts divides moves, in units of the bulk's deviation, among the bins.
var binStarts = sync.OnceValue(func() *axis {
	var starts []float64
	for place := -lastBin; place <= lastBin; place++ {
		starts = append(starts, 3*math.Sinh(2*math.Sinh(float64(place)/binsPerUnit/2)))
	}
	return newAxis(starts, 2, 0, 3)
})

func (law *Law) gather(atoms []Atom, total, mean float64) {
	bins, starts := make([]bin, 2*lastBin), binStarts()
	for _, a := range atoms {
		d, weight := a.Move-mean, a.Weight/total
		g := &bins[starts.gap(starts.confine(d/law.bulk))]
		g.weight, g.move, g.width = g.weight+weight, g.move+weight*d, g.width+weight*d*d
		g.vol, g.volSquare = g.vol+weight*a.Vol, g.volSquare+weight*a.Vol*a.Vol
	}
	for i, g := range bins {
		if g.weight == 0 {
			continue
		}
		move := g.move / g.weight
		width := math.Sqrt(12 * max(0, g.width/g.weight-move*move))
		law.bins = append(law.bins, bin{i - lastBin, g.weight, move, width, g.vol / g.weight, g.volSquare / g.weight})
	}
}

// largest returns the size of the largest move.
func (law *Law) largest() float64 {
	return max(-law.bins[0].move, law.bins[len(law.bins)-1].move)
}

// cumulative returns the probability up to the end of each bin.
func (law *Law) cumulative() []float64 {
	cumulative, sum := make([]float64, len(law.bins)), 0.0
	for i, g := range law.bins {
		sum += g.weight
		cumulative[i] = sum
	}
	return cumulative
}

// quadrature is a law cut into cells.
type quadrature struct {
	law   *Law
	cells []cell
}

type cell struct {
	bins      []bin
	low, high float64
	atoms     []Atom // of the whole cell
}

// newQuadrature makes one cell of each tail whose probability is negligible.
func newQuadrature(law *Law, binsPerCell int, negligible float64) quadrature {
	q := quadrature{law: law}
	lowest, highest := law.bins[0].place, law.bins[len(law.bins)-1].place
	for i, below := range law.cumulative() {
		if below < negligible {
			lowest = law.bins[i].place
		}
		if negligible > 0 && 1-below < negligible {
			highest = min(highest, law.bins[i].place)
		}
	}
	number := func(g bin) float64 {
		return math.Floor(float64(max(lowest, min(g.place, highest))) / float64(binsPerCell))
	}
	for rest := law.bins; len(rest) > 0; {
		count := slices.IndexFunc(rest, func(g bin) bool { return number(g) != number(rest[0]) })
		if count < 0 {
			count = len(rest)
		}
		first, last := rest[0], rest[count-1]
		c := cell{bins: rest[:count], low: first.move - first.width/2, high: last.move + last.width/2}
		c.atoms = law.appendPiece(nil, c.bins, math.Inf(-1), math.Inf(1))
		q.cells, rest = append(q.cells, c), rest[count:]
	}
	return q
}

// appendAtoms appends atoms that stand for no moves on both sides of a cut.
// The cuts must be sorted.
func (q quadrature) appendAtoms(dst []Atom, cuts []float64) []Atom {
	for i := range q.cells {
		c := &q.cells[i]
		for len(cuts) > 0 && cuts[0] <= c.low {
			cuts = cuts[1:]
		}
		if len(cuts) == 0 || cuts[0] >= c.high {
			dst = append(dst, c.atoms...)
			continue
		}
		from := math.Inf(-1)
		for ; len(cuts) > 0 && cuts[0] < c.high; from, cuts = cuts[0], cuts[1:] {
			dst = q.law.appendPiece(dst, c.bins, from, cuts[0])
		}
		dst = q.law.appendPiece(dst, c.bins, from, math.Inf(1))
	}
	return dst
}
