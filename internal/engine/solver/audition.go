package solver

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const auditionLanes = 512

// solveShortfall keeps the solved policy only if it beats never trading. Where the
// unhedged loss has a cap that many paths reach, as for a bought option, that can be
// best, and no axis of losses is fine enough to find it exactly.
func (p *Policy) solveShortfall(ctx context.Context) error {
	if err := p.solveByLoss(ctx); err != nil || p.bands == nil {
		return err
	}
	tail := 1 - p.Goal.Level
	hedged, idle, err := p.audition(ctx, max(8000, min(400/tail, 100_000)))
	if err != nil {
		return err
	}
	shortfall := func(losses []float64) float64 {
		slices.Sort(losses)
		return stat.Mean(losses[len(losses)-int(math.Ceil(tail*float64(len(losses)))):], nil)
	}
	if shortfall(idle) <= shortfall(hedged) {
		p.idle, p.bands = true, nil
	}
	return nil
}

// solveMeanVariance finds the band that is best at each date for what follows. Once fees
// are large enough to be a risk themselves, it pays to heed the loss so far as well,
// so the monotone objective's policy is tried against it.
func (p *Policy) solveMeanVariance(ctx context.Context) (*Policy, error) {
	sizes, err := p.surveyLosses(ctx)
	if err != nil {
		return nil, err
	}
	problem, aversion := *p.Problem, p.Goal.Aversion
	if p.Coarse || aversion*sizes.fees < 1.5 || aversion*sizes.bulk > 10 {
		return p, p.solveBands(ctx)
	}
	problem.Goal.Measure, p.Progress = monotone, nil
	if err := p.solveBands(ctx); err != nil {
		return nil, err
	}
	rival, err := Solve(ctx, problem.after(0.1))
	if errors.Is(err, errTooLong) {
		return p, nil
	}
	if err != nil {
		return nil, err
	}
	return betterMeanVariance(ctx, aversion, p, rival)
}

func betterMeanVariance(ctx context.Context, aversion float64, policies ...*Policy) (best *Policy, _ error) {
	least := math.Inf(1)
	for _, p := range policies {
		losses, _, err := p.audition(ctx, 30_000)
		if err != nil {
			return nil, err
		}
		if mean, variance := stat.MeanVariance(losses, nil); best == nil || mean+aversion/2*variance < least {
			best, least = p, mean+aversion/2*variance
		}
	}
	return best, nil
}

// audition returns the losses on paths drawn from the model, with the policy and
// unhedged. Every policy meets the same paths.
func (p *Policy) audition(ctx context.Context, paths float64) (hedged, idle []float64, _ error) {
	a := audition{Policy: p, random: rand.New(rand.NewPCG(1, 1))}
	for _, law := range p.Model.Laws {
		a.reached = append(a.reached, law.cumulative())
	}
	for float64(len(idle)) < paths {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		a.play()
		for i, pnl := range a.pnl {
			hedged, idle = append(hedged, -pnl), append(idle, a.paid[i])
		}
	}
	return hedged, idle, nil
}

// audition is a block of the model's paths, hedged by a policy.
type audition struct {
	*Policy
	random  *rand.Rand
	reached [][]float64 // per law, the weight up to the end of each grain
	lookup  lookup

	main, side, unit, spot, vol [auditionLanes]float64
	holding, pnl, paid          [auditionLanes]float64
	ended                       [auditionLanes]bool
}

func (a *audition) play() {
	for i := range auditionLanes {
		a.put(i, a.contract.start(), a.Model.StartVol)
		a.holding[i], a.pnl[i], a.paid[i], a.ended[i] = 0, 0, 0, false
	}
	var low, high [auditionLanes]float64
	a.lookup.observed = observed{main: a.main[:], side: a.side[:], unit: a.unit[:], vol: a.vol[:]}
	for step := range a.dates {
		a.bandAt(low[:], high[:], &a.lookup, &Present{Step: step, Spot: a.spot[:], Holding: a.holding[:], PnL: a.pnl[:]})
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
	owed := t.cash + a.stock*gain
	a.paid[i], a.pnl[i] = a.paid[i]+owed, a.pnl[i]-owed+a.holding[i]*gain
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
