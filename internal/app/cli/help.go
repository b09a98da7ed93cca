package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	groupKey  = "group"
	helpWidth = 120
)

// printUsage lists a command's flags under their headings. Flags that were added
// without one, as by the cluster, come last.
func printUsage(command *cobra.Command) error {
	var text strings.Builder
	fmt.Fprintf(&text, "Usage:\n  %s\n", command.UseLine())
	if command.Example != "" {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", command.Example)
	}
	var headings []string
	groups := map[string]*pflag.FlagSet{}
	add := func(f *pflag.Flag) {
		heading := "Other flags"
		if named := f.Annotations[groupKey]; named != nil {
			heading = named[0]
		}
		if groups[heading] == nil {
			headings, groups[heading] = append(headings, heading), pflag.NewFlagSet(heading, pflag.ContinueOnError)
			groups[heading].SortFlags = false
		}
		groups[heading].AddFlag(f)
	}
	command.LocalFlags().VisitAll(add)
	command.InheritedFlags().VisitAll(add)
	for _, heading := range headings {
		fmt.Fprintf(&text, "\n%s:\n%s", heading, groups[heading].FlagUsagesWrapped(helpWidth))
	}
	_, err := io.WriteString(command.OutOrStderr(), text.String())
	return err
}
