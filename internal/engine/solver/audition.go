package solver

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const auditionLanes = 512

// audition returns the policy's losses on paths drawn from the model. Every policy meets the same paths.
func (p *Policy) audition(ctx context.Context, paths float64) (losses []float64, _ error) {
	a := audition{Policy: p, random: rand.New(rand.NewPCG(1, 1))}
	for _, law := range p.Model.Laws {
		a.reached = append(a.reached, law.cumulative())
	}
	for float64(len(losses)) < paths {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a.play()
		for _, pnl := range a.pnl {
			losses = append(losses, -pnl)
		}
	}
	return losses, nil
}

// audition is a block of the model's paths, hedged by a policy.
type audition struct {
	*Policy
	random  *rand.Rand
	reached [][]float64 // per law, the weight up to the end of each grain
	lookup  lookup

	main, side, unit, spot, vol [auditionLanes]float64
	holding, pnl                [auditionLanes]float64
	ended                       [auditionLanes]bool
}

func (a *audition) play() {
	for i := range auditionLanes {
		a.put(i, a.contract.start(), a.Model.StartVol)
		a.holding[i], a.pnl[i], a.ended[i] = 0, 0, false
	}
	var low, high [auditionLanes]float64
	a.lookup.observed = observed{main: a.main[:], side: a.side[:], unit: a.unit[:], vol: a.vol[:]}
	for step := range a.dates {
		if !a.idle {
			a.bandAt(low[:], high[:], &a.lookup, &Present{Step: step, Spot: a.spot[:], Holding: a.holding[:], PnL: a.pnl[:]})
		}
		for i, held := range a.holding {
			if !a.ended[i] {
				a.trade(i, max(low[i], min(held, high[i])))
				a.move(i, step)
			}
		}
	}
}

func (a *audition) put(i int, at state, vol float64) {
	a.main[i], a.side[i], a.vol[i] = at.main, at.side, vol
	a.unit[i], a.spot[i] = a.contract.unit(at), a.contract.price(at)
}

func (a *audition) trade(i int, holding float64) {
	a.pnl[i] -= a.Cost * math.Abs((holding-a.holding[i])*a.spot[i])
	a.holding[i] = holding
}

func (a *audition) move(i, step int) {
	atom := a.draw(a.vol[i])
	gain := a.limited(atom.Move*a.scale(step, a.spot[i]), a.spot[i])
	t := a.contract.advance(step, state{a.main[i], a.side[i]}, gain, (a.spot[i]+gain)*a.kept(1))
	a.pnl[i] += (a.holding[i]-a.stock)*gain - t.cash
	a.put(i, t.state, atom.Vol)
	last := step+1 == len(a.dates)
	if a.ended[i] = t.ended; last && !a.FreeClose || !last && t.ended {
		a.trade(i, 0)
	}
}

// draw takes a step from the law of the nearest volatility, moved to this one.
func (a *audition) draw(vol float64) Atom {
	nearest := a.Model.nearestVol(vol)
	law := a.Model.Laws[nearest]
	i, _ := slices.BinarySearch(a.reached[nearest], a.random.Float64())
	g := law.grains[min(i, len(law.grains)-1)]
	atom := Atom{Weight: 1, Move: g.move + g.width*(a.random.Float64()-0.5), Vol: g.vol}
	if a.Model.Vols == nil {
		return atom
	}
	var room [2]Atom
	either := law.appendVols(room[:0], atom, g.volSquare-g.vol*g.vol)
	if atom = either[0]; a.random.Float64() > atom.Weight {
		atom = either[1]
	}
	atom.Vol = max(0, atom.Vol+vol-a.Model.Vols[nearest])
	return atom
}

func (law *Law) cumulative() []float64 {
	reached, sum := make([]float64, len(law.grains)), 0.0
	for i, g := range law.grains {
		sum += g.weight
		reached[i] = sum
	}
	return reached
}
