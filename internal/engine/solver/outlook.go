package solver

import (
	"github.com/hedgelab/hedgelab/internal/base/reuse"
	"github.com/hedgelab/hedgelab/internal/numeric/kernel"
)

// outlook has the curves that follow each outcome of a node, for two neighbouring holdings. Blending
// a holding at a time keeps what the outcomes share in the fastest cache, and skips those not asked for.
type outlook struct {
	node  *node
	terms []kernel.Term
	ends  []int // of each outcome's terms

	// An even holding and an odd one.
	holdings [2]int
	curves   [2][]curve
}

// reset turns to a node whose rows have the given width.
func (v *outlook) reset(n *node, width int, negligible float64) {
	v.node, v.terms, v.ends, v.holdings = n, v.terms[:0], v.ends[:0], [2]int{-1, -1}
	for i := range n.outcomes {
		v.terms = n.outcomes[i].appendTerms(v.terms, width, negligible)
		v.ends = append(v.ends, len(v.terms))
	}
}

// at returns each outcome's curve for a node of the holdings. An outcome that ends has none.
func (v *outlook) at(holding int) []curve {
	slot := holding % 2
	if v.holdings[slot] == holding {
		return v.curves[slot]
	}
	curves, start := reuse.Sized(v.curves[slot], len(v.ends)), 0
	for i, end := range v.ends {
		if end > start {
			kernel.Combine(curves[i][:], v.node.next[holding*len(curve{}):], v.terms[start:end])
		}
		start = end
	}
	v.holdings[slot], v.curves[slot] = holding, curves
	return curves
}
