// Package command is the backtest program, with room for a user's own strategies
// and markets. They get its commands, file reading, tables and pages.
package command

import (
	"fmt"
	"os"

	"github.com/hedgelab/hedgelab/internal/app/cli"
	_ "github.com/hedgelab/hedgelab/internal/app/heap" // for a quick start
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/safetext"
	"github.com/hedgelab/hedgelab/market"
	"github.com/hedgelab/hedgelab/strategy"
)

// Extensions are added to the built-in strategies and markets, under their keys.
// A name is made of letters, digits, dots, - and _, and may not be a built-in one, except
// that a strategy replaces the built-in delta-gamma, delta-vega or hull-white.
type Extensions struct {
	// Strategies can be named by --strategy, also with the options every and band.
	Strategies map[string]strategy.Strategy
	// Markets can be named by --market. They take no flags of their own, and the
	// default strike is the first path's starting price.
	Markets map[string]market.Market
}

// Main runs the program on the process's arguments, and exits with its status.
func Main(extensions Extensions) {
	kinds, err := study.Extended(extensions.Strategies, extensions.Markets)
	if err != nil {
		fmt.Fprintln(os.Stderr, "backtest:", safetext.Terminal(err.Error()))
		os.Exit(1)
	}
	os.Exit(cli.MainPromptly(cli.Backtest(kinds, os.Args[1:]...)))
}
