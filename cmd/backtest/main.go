// Backtest compares ways of hedging an option, on simulated markets and on real
// history. Run "backtest --help" for its commands.
package main

import "github.com/hedgelab/hedgelab/command"

func main() { command.Main(command.Extensions{}) }
