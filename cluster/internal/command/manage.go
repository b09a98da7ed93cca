package command

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hedgelab/hedgelab/cluster/internal/flow"
	"github.com/hedgelab/hedgelab/internal/app/cli"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/safetext"
	"github.com/hedgelab/hedgelab/internal/output/document"
	"github.com/hedgelab/hedgelab/report"
)

// newIDCommand returns a command that acts on a submitted study.
func newIDCommand(c *connection, name, summary string, act func(*cobra.Command, *flow.Handle) error) *cobra.Command {
	return &cobra.Command{
		Use: name + " ID", Short: summary, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 || args[0] == "" {
				return flags.Usagef("%s needs the ID that run, sweep or risk printed", name)
			}
			if len(args) > 1 {
				return flags.Usagef("unexpected argument %q to %s", args[1], name)
			}
			server, err := c.dial(command.Context(), slog.DiscardHandler)
			if err != nil {
				return err
			}
			defer server.Client.Close()
			handle, err := flow.Find(command.Context(), server, args[0])
			if err != nil {
				return err
			}
			return act(command, handle)
		},
	}
}

func newCancel(c *connection) *cobra.Command {
	return newIDCommand(c, "cancel", "Stop a study", func(command *cobra.Command, handle *flow.Handle) error {
		if err := handle.Cancel(command.Context()); err != nil {
			return err
		}
		_, err := fmt.Fprintf(command.OutOrStdout(), "study %s is cancelled\n", handle.ID)
		return err
	})
}

func newResult(c *connection) *cobra.Command {
	values := flags.Values{}
	command := newIDCommand(c, "result", "Print a study's results, waiting for them if need be", func(command *cobra.Command, handle *flow.Handle) error {
		order, err := handle.Order(command.Context())
		if err != nil {
			return err
		}
		submitted := order.Spec
		if values["html"] != nil && submitted.Values["html"] == nil && submitted.Command != flags.Sweep {
			return fmt.Errorf("--html %q: study %s was submitted without --html, so it kept nothing to draw", values.Last("html"), handle.ID)
		}
		if values["format"] == nil {
			values["format"] = submitted.Values["format"]
		}
		values["source"], values["book"] = []string{order.Path("source")}, []string{order.Path("book")}
		if err := cli.CheckOutputs(study.BuiltIn().Flags.Command(submitted.Command), values); err != nil {
			return err
		}
		return cli.Present(command, values, func(progress func(float64)) (*document.Outcome, error) {
			return c.follow(command, handle, order, progress)
		})
	})
	for _, name := range []string{"format", "html"} {
		f, _ := flags.Common.Command(flags.Run).Find(name)
		if f.Default != "" {
			f.Default = "as submitted"
		}
		cli.AddFlag(command, f, values)
	}
	return command
}

func newStatus(c *connection) *cobra.Command {
	values := flags.Values{}
	command := newIDCommand(c, "status", "Say how a study stands", func(command *cobra.Command, handle *flow.Handle) error {
		status, err := handle.Status(command.Context())
		if err != nil {
			return err
		}
		if values.Last("format") != "json" {
			_, err = fmt.Fprintln(command.OutOrStdout(), safetext.Terminal(statusLine(status)))
			return err
		}
		encoder := json.NewEncoder(command.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(struct {
			Schema int `json:"schema"`
			*flow.Status
		}{report.Schema, status})
	})
	command.PreRunE = func(*cobra.Command, []string) error {
		if format := values.Last("format"); values["format"] != nil && format != "table" && format != "json" {
			return flags.Usagef("unknown --format %q: choose from table, json", format)
		}
		return nil
	}
	cli.AddFlag(command, flags.Flag{Name: "format", Value: "NAME", Help: "form of the output", Default: "table", Choices: []string{"table", "json"}}, values)
	return command
}

func statusLine(s *flow.Status) string {
	parts := []string{s.ID, s.State}
	switch s.State {
	case flow.Running:
		parts = append(parts, fmt.Sprintf("%.1f%%; tasks: %d at work, %d waiting for a worker on task queue %q",
			math.Floor(*s.Progress*1000)/10, s.Running, s.Waiting, s.Queue))
	case flow.Failed:
		parts = append(parts, s.Error)
	}
	return strings.Join(parts, ": ")
}
