package cli

import (
	"context"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/output/textreport"
)

var exactCommand = definition{
	name:    flags.Exact,
	summary: "Give the price, the hedge and the residual variance without simulation",
	more:    "The market is additive, with iid Student-t or Gaussian price changes.",
	example: `  backtest exact --nu 4.6 --steps 252
  backtest exact --payoff digital-call --strike 101 --format json`,
	run:    plainAction((*study.Loader).RunExact, textreport.Printer.Exact),
	marker: "density", show: showAs(textreport.Printer.Exact, nil),
}

var dataCommand = definition{
	name:    flags.Data,
	summary: "Show how a file is read, and save it as a clean series",
	more:    sourceHelp,
	example: `  backtest data sp500
  backtest data download.csv --from 2010-01-01 --out clean.parquet`,
	run:    plainAction((*study.Loader).RunData, textreport.Printer.Data),
	marker: "statistics", show: showAs(textreport.Printer.Data, nil),
}

var fitCommand = definition{
	name:    flags.Fit,
	summary: "Estimate a model of returns by maximum likelihood",
	more:    sourceHelp,
	example: `  backtest fit sp500
  backtest fit sp500 --model garch-t`,
	run:    plainAction((*study.Loader).RunFit, textreport.Printer.Fit),
	marker: "log_likelihood", show: showAs(textreport.Printer.Fit, nil),
}

var strategiesCommand = definition{
	name: flags.Strategies, summary: "List the strategies and their options", example: "  backtest strategies",
	run:    func(c call) error { return c.printer().Strategies(c.kinds.ListStrategies()) },
	marker: "common_options", show: showAs(textreport.Printer.Strategies, nil),
}

// plainAction serves the commands that have no progress to show and no page.
func plainAction[D any](work func(*study.Loader, context.Context, flags.Values) (*D, error), text func(textreport.Printer, *D) error) func(call) error {
	return func(c call) error {
		doc, err := work(c.loader(), c.Context(), c.values)
		if err != nil {
			return err
		}
		return text(c.printer(), doc)
	}
}
