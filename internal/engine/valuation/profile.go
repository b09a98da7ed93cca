package valuation

import "math"

// Many European options on one underlying, at fixed volatilities, lose a smooth function
// of one number. Where scenarios far outnumber the nodes that this function needs, it
// is tabulated. The error is below 1e-7 of the options' value at the money.
const (
	profileReach      = 0.5 // in log change; a greater move is revalued in full
	nodesPerSpread    = 32
	leastProfileNodes = 256
	mostProfileNodes  = 4096
	// A profile pays from this many options and scenarios on.
	fewestProfiled  = 8
	fewestScenarios = 4 * mostProfileNodes
)

// profile is the loss of some claims at evenly spaced log changes.
type profile struct {
	claims []*claim
	losses stretch
}

// tabulate moves a leg's smooth claims to a profile, if they are enough.
func (l *leg) tabulate() {
	var smooth, rest []*claim
	nodes := float64(leastProfileNodes)
	for _, c := range l.claims {
		needed := 2 * profileReach * nodesPerSpread / c.spread
		if c.Option == nil || c.VolFactor != Held || c.premium != nil || needed > mostProfileNodes {
			rest = append(rest, c)
			continue
		}
		smooth, nodes = append(smooth, c), max(nodes, math.Ceil(needed))
	}
	if len(smooth) < fewestProfiled {
		return
	}
	losses := stretch{from: -profileReach, perUnit: nodes / (2 * profileReach), values: make([]float64, int(nodes)+1)}
	m := new(moves)
	for first := 0; first < len(losses.values); first += blockSize {
		dst := losses.values[first:min(first+blockSize, len(losses.values))]
		m.load(len(dst), l.position, func(changes []float64, _ int) {
			for i := range changes {
				changes[i] = losses.from + float64(first+i)/losses.perUnit
			}
		})
		m.addLosses(dst, smooth)
	}
	l.claims, l.profile = rest, &profile{smooth, losses}
}

// addLosses adds the loss in each of m's scenarios. It revalues those beyond its reach in spare.
func (p *profile) addLosses(dst []float64, m, spare *moves) {
	var far []int
	for i, change := range m.change[:m.n] {
		if nodes, place := p.losses.locate(change); nodes != nil {
			dst[i] += cubic(nodes, place)
		} else {
			far = append(far, i)
		}
	}
	if far == nil {
		return
	}
	spare.load(len(far), &p.claims[0].Position, func(changes []float64, _ int) {
		for j, i := range far {
			changes[j] = m.change[i]
		}
	})
	losses := make([]float64, len(far))
	spare.addLosses(losses, p.claims)
	for j, i := range far {
		dst[i] += losses[j]
	}
}
