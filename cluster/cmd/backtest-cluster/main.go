// Backtest-cluster runs backtest's studies on many machines, through a Temporal
// server. Run "backtest-cluster --help" for its commands.
package main

import (
	"os"

	"github.com/hedgelab/hedgelab/cluster/internal/command"
	"github.com/hedgelab/hedgelab/internal/app/cli"
)

func main() { os.Exit(cli.Main(command.Root())) }
