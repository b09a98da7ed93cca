package cli

import "github.com/hedgelab/hedgelab/internal/app/flags"

type helpText struct{ summary, more, example string }

const sourceHelp = "SOURCE is a Parquet, Arrow, CSV or xlsx file, a folder of Parquet parts, - for standard\n" +
	"input, or sp500 for the built-in sample."

var helpTexts = map[string]helpText{
	flags.Run: {
		"Simulate a market and compare hedging strategies",
		"Every strategy hedges one written option on the same paths. With no flags this is the\n" +
			"experiment of Pinn (1999): ν = 3, σ = 1, 7 steps, a million paths.",
		`  backtest run
  backtest run --nu 4.6 --steps 252 --level 0.95 --level 0.99
  backtest run --market gbm --steps 63 --cost 0.002 --strategy black-scholes --strategy leland
  backtest run --market bootstrap --source sp500 --html report.html`,
	},
	flags.Exact: {
		"Give the price, the hedge and the residual variance without simulation",
		"The market is additive, with iid Student-t or Gaussian price changes.",
		`  backtest exact --nu 4.6 --steps 252
  backtest exact --payoff digital-call --strike 101 --format json`,
	},
	flags.Replay: {
		"Hedge along real history, and backtest the VaR model",
		sourceHelp,
		`  backtest replay sp500
  backtest replay sp500 --steps 21 --strike 102 --level 0.99 --nu fit
  backtest replay stocks.parquet --where ticker=NKE --cost 0.001`,
	},
	flags.Data: {
		"Show how a file is read, and save it as a clean series",
		sourceHelp,
		`  backtest data sp500
  backtest data download.csv --from 2010-01-01 --out clean.parquet`,
	},
	flags.Fit: {
		"Estimate a model of returns by maximum likelihood",
		sourceHelp,
		`  backtest fit sp500
  backtest fit sp500 --model garch-t`,
	},
	flags.Sweep: {
		"Repeat a run or a replay over a grid of settings",
		"Every point uses the same random numbers. With --source and no --market, it is a replay.",
		`  backtest sweep --vary nu=3,4,6 --vary strike=98:102:2
  backtest sweep --vary steps=5,10,21,63 --maturity 0.25 --vol 0.2 --cost 0.001
  backtest sweep --source sp500 --vary lookback=21,63,252 --format csv`,
	},
	flags.Risk: {
		"Report VaR and ES for a book of options on one underlying",
		"BOOK is a table with the columns payoff, strike, steps and quantity (negative is written).\n" +
			"With --source and no --market, the paths are windows of that history, rebased to --spot.",
		`  backtest risk book.csv --horizon 1 --level 0.99
  backtest risk book.xlsx --source sp500 --spot 4700 --html risk.html`,
	},
	flags.Strategies: {summary: "List the strategies and their options", example: "  backtest strategies"},
}
