package cli

import (
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
)

// Backtest returns the backtest program.
func Backtest() *cobra.Command {
	root := NewRoot("backtest", "If I sell this option and hedge it this way, what can I lose?",
		"  backtest run\n  backtest replay sp500\n  backtest sweep --vary nu=3,4,6\n  backtest risk book.csv --horizon 1 --level 0.99")
	for _, name := range []string{flags.Run, flags.Replay, flags.Sweep, flags.Risk} {
		root.AddCommand(NewStudyCommand(name, executeHere))
	}
	root.AddCommand(
		newCommand(flags.Exact, func(command *cobra.Command, values flags.Values) error {
			doc, err := study.RunExact(command.Context(), values)
			if err != nil {
				return err
			}
			return printerOf(command, values).Exact(doc)
		}),
		newCommand(flags.Data, func(command *cobra.Command, values flags.Values) error {
			doc, err := loaderOf(command).RunData(command.Context(), values)
			if err != nil {
				return err
			}
			return printerOf(command, values).Data(doc)
		}),
		newCommand(flags.Fit, func(command *cobra.Command, values flags.Values) error {
			doc, err := loaderOf(command).RunFit(command.Context(), values)
			if err != nil {
				return err
			}
			return printerOf(command, values).Fit(doc)
		}),
		newCommand(flags.Strategies, func(command *cobra.Command, values flags.Values) error {
			return printerOf(command, values).Strategies()
		}),
	)
	return root
}

func loaderOf(command *cobra.Command) *study.Loader {
	return &study.Loader{Stdin: command.InOrStdin()}
}

func executeHere(command *cobra.Command, spec study.Spec, progress func(float64)) (*study.Outcome, error) {
	if spec.Values["costs"] != nil {
		// The writers discard large buffers, which by default would double the heap.
		defer debug.SetGCPercent(debug.SetGCPercent(20))
	}
	return loaderOf(command).Execute(command.Context(), spec, progress)
}
