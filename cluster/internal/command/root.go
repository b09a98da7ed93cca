// Package command is the command line of backtest-cluster.
package command

import (
	"fmt"
	"log/slog"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/hedgelab/hedgelab/cluster/internal/flow"
	"github.com/hedgelab/hedgelab/cluster/internal/store"
	"github.com/hedgelab/hedgelab/internal/app/cli"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/version"
)

const program = "backtest-cluster"

// Root returns the program.
func Root() *cobra.Command {
	root := cli.NewRoot(program, "Run backtest's studies on many machines, through a Temporal server.",
		`  backtest-cluster worker
  backtest-cluster run --paths 1e10
  backtest-cluster sweep --vary nu=2.5:10:0.01 --detach
  backtest-cluster result ID --format csv`, study.BuiltIn().Flags)
	c := newConnection(root.PersistentFlags())
	for _, name := range []string{flags.Run, flags.Sweep, flags.Risk} {
		root.AddCommand(newSubmit(c, name))
	}
	root.AddCommand(newWorker(c), newStatus(c), newResult(c), newCancel(c), newDelete(c))
	return root
}

func newWorker(c *connection) *cobra.Command {
	values := flags.Values{}
	command := &cobra.Command{
		Use: "worker", Short: "Take shards from the task queue until interrupted", ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) > 0 {
				return flags.Usagef("unexpected argument %q to worker", args[0])
			}
			cores, err := readCount(values, "workers", min(runtime.GOMAXPROCS(0), flow.MaxInFlight))
			if err != nil {
				return err
			}
			logs := slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn})
			s, err := c.dial(command.Context(), logs, store.Patient(flow.HeartbeatTimeout))
			if err != nil {
				return err
			}
			defer s.Client.Close()
			return flow.NewWorker(s, processName(), cores).Run(command.Context(), func() {
				note(command, "worker %s, version %s, takes shards %d at a time from task queue %q at %s",
					processName(), version.Number, cores, c.queue, c.address)
			})
		},
	}
	cli.AddFlag(command, flags.Flag{Name: "workers", Value: "N", Numeric: true, Help: "cores to use (default: all)"}, values)
	return command
}

// readCount reads a number of shards that may run at once.
func readCount(values flags.Values, name string, byDefault int) (int, error) {
	r := flags.NewReader(flags.Command{}, values)
	if !r.Has(name) {
		return byDefault, nil
	}
	n := r.Count(name)
	if n > flow.MaxInFlight {
		r.Fail(fmt.Errorf("--%s %s is past the limit of %d", name, r.Peek(name), flow.MaxInFlight))
	}
	return int(n), r.Err()
}
