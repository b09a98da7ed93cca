package command_test

import (
	"github.com/hedgelab/hedgelab/command"
	"github.com/hedgelab/hedgelab/strategy"
)

// This program is backtest with one more name for --strategy.
func ExampleMain() {
	half := func(strategy.State) float64 { return 0.5 }
	command.Main(command.Extensions{
		Strategies: map[string]strategy.Strategy{"half": strategy.Func(half)},
	})
}
