// Backtest compares ways of hedging an option, on simulated markets and on real
// history. Run "backtest --help" for its commands.
package main

import (
	"os"

	"github.com/hedgelab/hedgelab/internal/app/cli"
)

func main() { os.Exit(cli.Main(cli.Backtest())) }
