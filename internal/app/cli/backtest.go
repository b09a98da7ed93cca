package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
)

// definition is all that the program knows of a command.
type definition struct {
	// summary says what the command answers. Its examples need only the files that ship with the program.
	name, summary, more, example string
	// featured are the flags that most users need, in the order of the short help.
	featured []string
	// flags are those that are not in the common catalog.
	flags flags.Catalog
	run   func(call) error
	// marker is a field that the command's saved JSON always has and no other kind has, and show prints that.
	marker string
	// shownWith are the flags of show that its results take, beside --format and --html.
	shownWith []string
	show      func(call) error
}

func definitions() []definition {
	return []definition{
		runCommand, replayCommand, sweepCommand, riskCommand, scoreCommand, tradeCommand, portfolioCommand, validateCommand,
		exactCommand, quotesCommand, dataCommand, fitCommand, showCommand(), strategiesCommand, marketsCommand,
	}
}

var jobs = []Job{
	{"Compare hedges in a model of the market", []string{"run", "sweep", "exact", "fit"}},
	{"Replay real prices", []string{"score", "trade", "replay"}},
	{"Report today's risk", []string{"portfolio", "risk", "validate"}},
	{"Look at files and names", []string{"data", "quotes", "show", "markets", "strategies"}},
}

// Backtest returns the backtest program. If it is told the arguments that it will run on,
// it starts sooner: only the commands that they name are given their flags.
func Backtest(kinds *study.Kinds, args ...string) *cobra.Command {
	catalogs := []flags.Catalog{kinds.Flags}
	for _, d := range definitions() {
		catalogs = append(catalogs, d.flags)
	}
	catalog := slices.Concat(catalogs...)
	root := NewRoot("backtest", "If I sell this option and hedge it this way, what can I lose?",
		`  backtest run --market gbm --steps 21 --cost 5bp
  backtest trade made-up
  backtest portfolio examples/portfolio.csv --source examples/portfolio-prices.csv --implied INDEX=VOLX`, catalog, jobs...)
	for _, d := range definitions() {
		if len(args) == 0 || slices.Contains(args, d.name) {
			root.AddCommand(d.command(kinds, catalog))
		} else {
			root.AddCommand(d.command(kinds, nil))
		}
	}
	return root
}
