package sim_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

// scripted is a market whose price on each path and date a test can work out.
type scripted struct{}

func scriptedPrice(path int64, step int) float64 {
	return 100 + 3*math.Sin(float64(path+1)*float64(step)*0.7)
}

func (scripted) Open(market.Clock) (*market.Process, error) {
	return &market.Process{NewStepper: func() market.Stepper {
		return func(b *market.Block) {
			for i := range b.Price {
				b.Price[i], b.Sigma[i] = scriptedPrice(b.First+int64(i), b.Step), 1.5
			}
		}
	}}, nil
}

func sluggish(s strategy.State) float64 {
	return s.Holding/2 + math.Tanh(s.Spot-s.Strike)/float64(s.StepsLeft)
}

var mixedBook = option.Book{
	position(option.Call, 101, 6, -2), position(option.Put, 99, 3, 1.5),
	position(option.DigitalCall, 100, 4, -10), position(option.DigitalPut, 102, 5, 3),
}

// naiveLoss follows the definitions one path and one date at a time.
func naiveLoss(t *testing.T, study sim.Study, path int64) float64 {
	t.Helper()
	held, net, loss := make([]float64, len(study.Book)), 0.0, 0.0
	for step := 0; step <= study.Horizon; step++ {
		price, target := scriptedPrice(path, step), 0.0
		for i, p := range study.Book {
			discount := math.Exp(-study.Rate * float64(p.Steps) / 252)
			left := option.Option{Payoff: p.Payoff, Strike: p.Strike * discount, Steps: p.Steps - step}
			if step == 0 {
				loss += p.Quantity * naiveValue(t, left, price, discount)
			}
			if step == min(p.Steps, study.Horizon) {
				loss -= p.Quantity * naiveValue(t, left, price, discount)
			}
			if step < min(p.Steps, study.Horizon) {
				held[i] = sluggish(strategy.State{Terms: strategy.Terms{Strike: left.Strike, StepsLeft: left.Steps}, Spot: price, Holding: held[i]})
			}
			if step < p.Steps {
				target -= p.Quantity * held[i]
			}
		}
		loss += study.Cost * math.Abs(target-net) * price
		if net = target; step < study.Horizon {
			loss -= net * (scriptedPrice(path, step+1) - price)
		}
	}
	return loss
}

func naiveValue(t *testing.T, o option.Option, price, discount float64) float64 {
	t.Helper()
	value := price - o.Strike
	if o.Payoff.IsPut() {
		value = -value
	}
	if value = max(value, 0); o.Payoff.IsDigital() && value > 0 {
		value = 1
	}
	if o.Steps > 0 {
		var err error
		if value, err = (exact.Model{Nu: 3, Sigma: 1.5}).Price(o, price); err != nil {
			t.Fatal(err)
		}
	}
	if o.Payoff.IsDigital() {
		value *= discount
	}
	return value
}

func TestABookMatchesANaiveTwin(t *testing.T) {
	for _, horizon := range []int{1, 4, 6} {
		study := sim.Study{
			Market: scripted{}, Book: mixedBook, Strategies: named(strategy.Func(sluggish)),
			Paths: 530, Cost: 0.003, Rate: -0.4, Horizon: horizon,
		}
		var want []float64
		for path := range study.Paths {
			want = append(want, naiveLoss(t, study, path))
		}
		allNear(t, "loss", losses(t, study)[0], want, 1e-8)
	}
}

func TestSplitAddsUpToTheLoss(t *testing.T) {
	absolute := replayOf(t, market.History{Prices: wavy(600), Lookback: 20, Changes: market.Absolute})
	for _, study := range []sim.Study{
		{Market: scripted{}, Paths: 600, Cost: 0.01},
		{Market: scripted{}, Paths: 600, Cost: 0.01, Horizon: 4, Premium: new(2.5)},
		{Market: absolute, Cost: 0.01},
	} {
		study.Book, study.Strategies = mixedBook, named(strategy.Unhedged{}, strategy.Func(sluggish))
		all := losses(t, study)[1]
		split := splitOf(t, study, 1, []int{0, 7, 50})
		sums := make([]float64, 3)
		for _, row := range split {
			for j, share := range row {
				sums[j] += share
			}
		}
		allNear(t, "sum of shares", sums, []float64{all[512], all[519], all[562]}, 1e-10)
	}
}

func splitOf(t *testing.T, study sim.Study, hedge int, lanes []int) [][]float64 {
	t.Helper()
	s, err := sim.New(study)
	if err != nil {
		t.Fatal(err)
	}
	split, err := s.NewWorker().Split(t.Context(), 1, hedge, lanes)
	if err != nil {
		t.Fatal(err)
	}
	return split
}

func TestWithoutFeesAShareIsThePositionsOwnLoss(t *testing.T) {
	study := paperStudy(600)
	study.Book = mixedBook
	split := splitOf(t, study, 0, []int{3})
	for i, p := range mixedBook {
		study.Book = option.Book{p}
		allNear(t, "share", split[i], losses(t, study)[0][515:516], 1e-10)
	}
}

func TestAHedgedPutLosesWhatAHedgedCallDoes(t *testing.T) {
	for _, m := range []market.Market{market.StudentT{Spot: 100, Sigma: 1, Nu: 3}, market.GBM{Spot: 100, Vol: 0.3}, market.GARCH{Spot: 100, Omega: 1e-5, Alpha: 0.1, Beta: 0.8}} {
		study := sim.Study{Market: m, Strategies: named(strategy.StudentT{}, strategy.Gaussian{}, strategy.BlackScholes{}), Paths: 2000, Rate: 0.05}
		of := func(book ...option.Position) []float64 {
			study.Book = book
			return slices.Concat(losses(t, study)...)
		}
		allNear(t, "put against call", of(position(option.Put, 101, 9, -1)), of(position(option.Call, 101, 9, -1)), 1e-11)
		allNear(t, "digitals", of(position(option.DigitalPut, 101, 9, 1)), of(position(option.DigitalCall, 101, 9, -1)), 1e-11)
		allNear(t, "a synthetic forward", of(position(option.Call, 101, 9, 1), position(option.Put, 101, 9, -1)), make([]float64, 6000), 1e-11)
	}
}

func TestHedgesAreNettedBeforeFees(t *testing.T) {
	study := paperStudy(100)
	study.Cost, study.Book = 0.01, option.Book{position(option.Call, 100, 7, -1), position(option.Call, 100, 7, 1)}
	allNear(t, "loss", slices.Concat(losses(t, study)...), make([]float64, 300), 0)
}

func TestAConstantHoldingPaysToOpenAndToClose(t *testing.T) {
	study := sim.Study{
		Market: scripted{}, Book: option.Book{position(option.Call, 100, 5, -1)}, Paths: 1, Cost: 0.01,
		Strategies: named(strategy.Func(func(strategy.State) float64 { return -2 }), strategy.Unhedged{}),
	}
	err := sim.Run(t.Context(), study, func(b *sim.Block) error {
		held, none := b.Outcomes[0], b.Outcomes[1]
		allNear(t, "fees and turnover", []float64{held.Fees, held.Turnover, none.Fees, none.Turnover},
			[]float64{0.02 * (100 + scriptedPrice(0, 5)), 4, 0, 0}, 1e-12)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
