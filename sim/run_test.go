package sim_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/option"
	"github.com/hedgelab/hedgelab/sim"
	"github.com/hedgelab/hedgelab/strategy"
)

func TestALongerRunExtendsAShorterOneOnAnyWorkers(t *testing.T) {
	long := paperStudy(5000)
	long.Workers = 7
	short := losses(t, paperStudy(1001))[0]
	allNear(t, "loss", short, losses(t, long)[0][:1001], 0)

	long.Seed++
	if slices.Equal(short, losses(t, long)[0][:1001]) {
		t.Error("another seed gave the same paths")
	}
}

// recorder notes what the optimal hedge holds, by step and then by window.
type recorder struct {
	t        *testing.T
	holdings map[int][]float64
}

func (r recorder) Hedge(dst []float64, now *strategy.View) {
	if cap(now.Spot) != 1 || cap(now.Sigma) != 1 {
		r.t.Errorf("a replay showed %d windows at once", cap(now.Spot))
	}
	strategy.StudentT{}.Hedge(dst, now)
	r.holdings[now.Step] = append(r.holdings[now.Step], dst...)
}

func TestLaterPricesChangeNoEarlierHolding(t *testing.T) {
	const rows, lookback, lastKept = 330, 100, 230
	changed := wavy(rows)
	for row := lastKept + 1; row < rows; row++ {
		changed[row] *= 1.2 + 0.1*math.Cos(float64(row))
	}
	for _, h := range []market.History{
		{Stride: 1}, {Stride: 3}, {Stride: 1, Changes: market.Absolute}, {Stride: 1, VolModel: market.EWMA},
		{Stride: 1, VolModel: market.GARCHVol}, {Stride: 1, FitNu: true},
		{Stride: 2, Changes: market.Absolute, VolModel: market.GARCHVol, FitNu: true},
	} {
		holdingsOn := func(prices []float64) map[int][]float64 {
			h.Prices, h.Lookback = prices, lookback
			r := recorder{t, map[int][]float64{}}
			losses(t, sim.Study{Market: replayOf(t, h), Book: option.Book{position(option.Call, 101, 7, -1)}, Strategies: named(r), Workers: 1})
			return r.holdings
		}
		before, after, moved := holdingsOn(wavy(rows)), holdingsOn(changed), 0
		for step, holdings := range before {
			for window, holding := range holdings {
				if holding == after[step][window] {
					continue
				}
				if moved++; lookback+window*h.Stride+step <= lastKept {
					t.Fatalf("%s %s, fit %v: window %d saw the future at step %d", h.Changes, h.VolModel, h.FitNu, window, step)
				}
			}
		}
		if moved == 0 {
			t.Error("the changed prices moved no holding at all")
		}
	}
}

func TestCancellingStopsAnEndlessRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	blocks := 0
	err := sim.Run(ctx, paperStudy(sim.MaxPaths), func(*sim.Block) error {
		blocks++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || blocks > 1000 {
		t.Errorf("got %v after %d blocks", err, blocks)
	}
}

func TestAFaultNamesItsCause(t *testing.T) {
	returning := func(x float64) strategy.Func {
		return func(s strategy.State) float64 {
			if s.Step == 3 && s.Spot > 104 {
				return x
			}
			return 0
		}
	}
	hedged := func(s strategy.Strategy) func(*sim.Study) {
		return func(study *sim.Study) { study.Strategies[1] = strategy.Named{Name: "mine", Strategy: s} }
	}
	moving := func(next func(float64, float64, *rand.Rand) (float64, float64)) func(*sim.Study) {
		return func(study *sim.Study) { study.Market = market.Func{Spot: 100, Sigma: 1, Next: next} }
	}
	for want, spoil := range map[string]func(*sim.Study){
		`strategy "mine" returned NaN at step 3`:  hedged(returning(math.NaN())),
		`strategy "mine" returned +Inf at step 3`: hedged(strategy.Band{Width: 1, Strategy: returning(math.Inf(1))}),
		`costs of strategy "mine" overflow`:       hedged(returning(1e300)),
		`strategy "mine" panicked: oops`:          hedged(strategy.Func(func(strategy.State) float64 { panic("oops") })),
		`the market panicked: oops`:               moving(func(float64, float64, *rand.Rand) (float64, float64) { panic("oops") }),
		`the market gave price NaN`:               moving(func(float64, float64, *rand.Rand) (float64, float64) { return math.NaN(), 1 }),
		`σ -1 at step 1`:                          moving(func(float64, float64, *rand.Rand) (float64, float64) { return 1, -1 }),
		`"a" is given twice`:                      func(s *sim.Study) { s.Strategies[1].Name = "a" },
		`paths 0`:                                 func(s *sim.Study) { s.Paths = 0 },
		`limit of 1e12`:                           func(s *sim.Study) { s.Paths = sim.MaxPaths + 1 },
		`limit of 10000`:                          func(s *sim.Study) { s.Book[0].Steps = 10_001 },
		`horizon 8`:                               func(s *sim.Study) { s.Horizon = 8 },
		`cost NaN`:                                func(s *sim.Study) { s.Cost = math.NaN() },
		`rate +Inf`:                               func(s *sim.Study) { s.Rate = math.Inf(1) },
		`no market`:                               func(s *sim.Study) { s.Market = nil },
		`no positions`:                            func(s *sim.Study) { s.Book = nil },
	} {
		study := paperStudy(2000)
		spoil(&study)
		if err := sim.Run(t.Context(), study, func(*sim.Block) error { return nil }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestABlockAllocatesNothing(t *testing.T) {
	study := paperStudy(1000)
	study.Cost = 0.001
	study.Strategies = append(study.Strategies, strategy.Named{Name: "w", Strategy: strategy.Band{Width: 0.1, Strategy: strategy.WhalleyWilmott{Aversion: 1}}})
	s, err := sim.New(study)
	if err != nil {
		t.Fatal(err)
	}
	worker, ctx := s.NewWorker(), t.Context()
	if n := testing.AllocsPerRun(20, func() { _, err = worker.Simulate(ctx, 1) }); n > 0 || err != nil {
		t.Errorf("%v allocations a block, error %v", n, err)
	}
}
