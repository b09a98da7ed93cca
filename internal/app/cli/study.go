package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/output/htmlreport"
	"github.com/hedgelab/hedgelab/internal/output/outfile"
)

// Executor carries out a study, telling progress the share done. A nil outcome
// without an error means that there is nothing to print.
type Executor func(command *cobra.Command, spec study.Spec, progress func(share float64)) (*study.Outcome, error)

// NewStudyCommand returns run, replay, sweep or risk, carried out by execute.
func NewStudyCommand(name string, execute Executor) *cobra.Command {
	return newCommand(name, func(command *cobra.Command, values flags.Values) error {
		return Present(command, values, func(progress func(float64)) (*study.Outcome, error) {
			return execute(command, study.Spec{Command: name, Values: values}, progress)
		})
	})
}

// Present waits for an outcome behind a progress bar, and prints it as --format
// and --html ask. The report's file is opened first, to fail before a long run.
func Present(command *cobra.Command, values flags.Values, await func(progress func(float64)) (*study.Outcome, error)) (err error) {
	var page *outfile.File
	if path := values.Last("html"); path != "" {
		if page, err = outfile.Create(path); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
		defer page.Abort()
	}
	bar := newProgress(command.ErrOrStderr())
	outcome, err := await(bar.show)
	bar.clear()
	if err != nil || outcome == nil {
		return err
	}
	if page != nil {
		if err := htmlreport.Write(page, outcome); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
		if err := command.Context().Err(); err != nil {
			return err
		}
		if err := page.Commit(); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
	}
	return printerOf(command, values).Outcome(outcome)
}
