package exotic

import (
	"math"

	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// A layer holds a walk's recrossing value at one date, on whole panels from node
// first. Below 0 the walk has touched, and the value is that of ending above 0.
type layer struct {
	first  int
	values []float64
}

// A recursion solves a walk date by date, by Gaussian quadrature.
type recursion struct {
	walk
	layer // one step from the start
}

func panelStart(x float64) int { return int(math.Floor(x/panelWidth)) * panelOrder }
func panelEnd(x float64) int   { return panelStart(x) + panelOrder }

func stepBack(w walk) *recursion {
	r := &recursion{walk: w}
	offset, columns := w.transitions()
	var spare []float64
	for steps := 1; steps < w.steps; steps++ {
		from, to := w.window(steps)
		first, end := panelStart(max(from, w.drift-w.tilt-reach)), panelEnd(to)
		// The sums overhang the window, so that no column has to be cut.
		low := min(first, r.first+offset)
		size := max(end, r.first+len(r.values)+offset+len(columns[0])) - low
		sums := reuse.Sized(spare, size)
		clear(sums)
		for i, value := range r.values {
			if within := i % panelOrder; value > 0 {
				target := sums[r.first+i-within+offset-low:][:len(columns[within])]
				kernel.AddScaled(target, target, columns[within], value)
			}
		}
		spare, r.layer = r.values, layer{first, sums[:copy(sums, sums[first-low:max(first, end)-low])]}
		for i := first; i < min(0, end); i++ {
			r.values[i-first] = w.ending(panelNode(i).at, steps, 0, math.Inf(1))
		}
	}
	return r
}

// transitions returns what each node of panel 0 gives to the nodes a date
// earlier, from node offset on.
func (w *walk) transitions() (offset int, columns [panelOrder][]float64) {
	offset = panelStart(-w.drift - reach)
	end := panelEnd(panelWidth - w.drift + w.tilt + reach)
	for j := range columns {
		target := panelNode(j)
		columns[j] = make([]float64, end-offset)
		for i := range columns[j] {
			columns[j][i] = target.at - panelNode(offset+i).at - w.drift
		}
		gaussian(columns[j], columns[j], target.weight)
	}
	return offset, columns
}

func (r *recursion) at(start float64) float64 {
	centre := start + r.drift
	var sum exponentials
	end := min(panelEnd(centre+reach), r.first+len(r.values))
	for i := max(panelStart(centre-r.tilt-reach), r.first); i < end; i++ {
		n := panelNode(i)
		sum.add(n.weight*r.values[i-r.first], -(n.at-centre)*(n.at-centre)/2)
	}
	return peakDensity * sum.total()
}

// exponentials sums terms weight·e^power, many at a time.
type exponentials struct {
	weights, powers [64]float64
	waiting         int
	sum             float64
}

func (e *exponentials) add(weight, power float64) {
	if e.waiting == len(e.powers) {
		e.total()
	}
	e.weights[e.waiting], e.powers[e.waiting] = weight, power
	e.waiting++
}

func (e *exponentials) total() float64 {
	terms, sum := e.powers[:e.waiting], e.sum
	kernel.Exp(terms, terms)
	for i, term := range terms {
		sum += e.weights[i] * term
	}
	e.waiting, e.sum = 0, sum
	return sum
}
