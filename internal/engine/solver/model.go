package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Model is a market without drift whose future depends only on the date, the
// price and perhaps a volatility state.
type Model struct {
	Spot float64
	// Relative makes moves simple returns and the volatility state σ over the price.
	// Otherwise they are price changes and σ.
	Relative bool

	// Laws has a law for each of Vols, which increase, or just one if Vols is nil.
	Laws              []*Law
	Vols              []float64
	StartVol, MeanVol float64

	local *localScale // nil unless the model was fitted to paths
}

// IID returns the model whose steps all have one law.
func IID(spot float64, relative bool, atoms []Atom) *Model {
	return &Model{Spot: spot, Relative: relative, Laws: []*Law{NewLaw(atoms)}}
}

// scale multiplies the laws' moves at a step and price.
func (m *Model) scale(step int, price float64) float64 {
	if m.local == nil {
		return 1
	}
	return m.local.at(step, price)
}

// typical returns the law at the mean volatility.
func (m *Model) typical() *Law { return m.Laws[m.nearestVol(m.MeanVol)] }

func (m *Model) nearestVol(vol float64) int {
	i, _ := slices.BinarySearch(m.Vols, vol)
	if i > 0 && (i == len(m.Vols) || vol-m.Vols[i-1] < m.Vols[i]-vol) {
		i--
	}
	return i
}

// cutOff is where Gaussian tails end, in deviations. Without an end, the entropic
// risk of a written call would be infinite.
const cutOff = 7

// Shocks returns atoms of unit variance: Student-t, or Gaussian if nu is +Inf.
func Shocks(nu float64) []Atom {
	if nu > 1e6 {
		return gaussianShocks(1000)
	}
	const count, spacing = 2000, 0.007
	t := distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu}
	atoms, variance := make([]Atom, 0, 2*count+3), 0.0
	for i := -count; i <= count; i++ {
		u := spacing * float64(i)
		move := t.Sigma * math.Sinh(u)
		if weight := t.Prob(move) * t.Sigma * math.Cosh(u) * spacing; weight > 1e-30 {
			atoms, variance = append(atoms, Atom{Weight: weight, Move: move}), variance+weight*move*move
		}
	}
	// Near ν = 2 most of the variance lies beyond any table.
	if missing, far := 1-variance, atoms[0].Move; missing > 1e-6 {
		weight := missing / (2 * far * far)
		atoms = append(atoms, Atom{Weight: weight, Move: far}, Atom{Weight: weight, Move: -far})
	}
	return atoms
}

func gaussianShocks(perSide int) []Atom {
	spacing := cutOff / float64(perSide)
	atoms := make([]Atom, 2*perSide)
	for i := range atoms {
		z := spacing*(float64(i)+0.5) - cutOff
		atoms[i] = Atom{Weight: distuv.UnitNormal.Prob(z) * spacing, Move: z}
	}
	return atoms
}

// Scaled returns the atoms with their moves multiplied.
func Scaled(atoms []Atom, factor float64) []Atom {
	scaled := make([]Atom, len(atoms))
	for i, a := range atoms {
		scaled[i] = Atom{Weight: a.Weight, Move: a.Move * factor}
	}
	return scaled
}

// Jumps is a Poisson number of normal jumps in the log price.
type Jumps struct{ PerStep, Mean, Vol float64 }

// LognormalReturns returns the simple returns of a step whose log is normal, plus jumps.
func LognormalReturns(vol float64, jumps Jumps) []Atom {
	rarest := distuv.UnitNormal.Prob(cutOff)
	drift := -vol*vol/2 - jumps.PerStep*math.Expm1(jumps.Mean+jumps.Vol*jumps.Vol/2)
	shocks, count := gaussianShocks(1000), distuv.Poisson{Lambda: jumps.PerStep}
	var atoms []Atom
	for n := 0.0; ; n++ {
		chance := math.Exp(-jumps.PerStep)
		if n > 0 {
			chance = count.Prob(n)
		}
		if n > jumps.PerStep && !(chance > rarest) {
			return atoms
		}
		mean, deviation := drift+n*jumps.Mean, math.Sqrt(vol*vol+n*jumps.Vol*jumps.Vol)
		for _, z := range shocks {
			if chance*math.Exp(-z.Move*z.Move/2)/math.Sqrt(2*math.Pi) >= rarest {
				atoms = append(atoms, Atom{Weight: chance * z.Weight, Move: math.Expm1(mean + deviation*z.Move)})
			}
		}
	}
}

// VolNodes spreads volatility states from low to high: evenly below typical,
// and in proportion above it.
func VolNodes(low, typical, high float64) []float64 {
	const spacing, fewest, most = 0.2, 7, 24
	knee := typical / 2
	from, to := math.Asinh(low/knee), math.Asinh(high/knee)
	nodes := make([]float64, max(fewest, min(most, 1+int((to-from)/spacing))))
	for i := range nodes {
		nodes[i] = knee * math.Sinh(from+(to-from)*float64(i)/float64(len(nodes)-1))
	}
	return nodes
}
