package command_test

import (
	"math/rand/v2"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hedgelab/hedgelab/command"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

func TestMain(m *testing.M) {
	half := strategy.Func(func(strategy.State) float64 { return 0.5 })
	walk := market.Func{Spot: 250, Sigma: 1, Next: func(price, sigma float64, r *rand.Rand) (float64, float64) {
		return price + r.NormFloat64(), sigma
	}}
	program := func(e command.Extensions) func() { return func() { command.Main(e) } }
	testscript.Main(m, map[string]func(){
		"extended": program(command.Extensions{
			Strategies: map[string]strategy.Strategy{"half": half}, Markets: map[string]market.Market{"walk": walk},
		}),
		"clashing-strategy": program(command.Extensions{Strategies: map[string]strategy.Strategy{"Leland": half}}),
		"clashing-market":   program(command.Extensions{Markets: map[string]market.Market{"gbm": walk}}),
		"untypable":         program(command.Extensions{Strategies: map[string]strategy.Strategy{"a:b": half}}),
	})
}

func TestScripts(t *testing.T) { testscript.Run(t, testscript.Params{Dir: "testdata"}) }
