package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hedgelab/hedgelab/datasets"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/output/outfile"
	"github.com/hedgelab/hedgelab/internal/output/textreport"
)

// action is what a command does with its flags, study file and argument.
type action func(command *cobra.Command, values flags.Values) error

func newCommand(name string, act action) *cobra.Command {
	text, values := helpTexts[name], flags.Values{}
	command := &cobra.Command{
		Use:   strings.TrimSpace(name + " " + strings.ToUpper(flags.Argument(name))),
		Short: text.summary, Long: strings.TrimSpace(text.summary + ".\n\n" + text.more), Example: text.example,
		RunE: func(command *cobra.Command, args []string) error {
			if err := gather(name, values, args); err != nil {
				return err
			}
			return act(command, values)
		},
	}
	if flags.Argument(name) == "" {
		command.ValidArgsFunction = cobra.NoFileCompletions
	}
	command.Flags().SortFlags = false
	for _, f := range flags.Of(name) {
		AddFlag(command, f, values)
	}
	return command
}

// AddFlag gives a command a flag whose text goes into values.
func AddFlag(command *cobra.Command, f flags.Flag, values flags.Values) {
	help, completions := f.Help, f.Choices
	if f.Choices != nil {
		help += ": " + strings.Join(f.Choices, ", ")
	}
	if f.Repeats {
		help += "; repeatable"
	}
	if f.Default != "" {
		help += " (default: " + f.Default + ")"
	}
	added := command.Flags().VarPF(textFlag{f, values}, f.Name, "", help)
	if f.Value == "" {
		added.NoOptDefVal = "true"
	}
	if f.Name == "strategy" {
		for _, kind := range study.StrategyKinds {
			completions = append(completions, kind.Name)
		}
	}
	if completions != nil || f.Numeric {
		// This fails only for a flag that is missing or has a completion already.
		_ = command.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(completions, cobra.ShellCompDirectiveNoFileComp))
	}
}

// textFlag keeps what was typed, so that a study file and a sweep can supply the same.
type textFlag struct {
	flag   flags.Flag
	values flags.Values
}

func (t textFlag) String() string { return "" }
func (t textFlag) Type() string   { return cmp.Or(t.flag.Value, "bool") }

func (t textFlag) Set(text string) error {
	if !t.flag.Repeats {
		delete(t.values, t.flag.Name)
	}
	t.values[t.flag.Name] = append(t.values[t.flag.Name], text)
	return nil
}

// gather completes the values with the argument and the study file, and checks
// what every command has in common.
func gather(command string, values flags.Values, args []string) error {
	argument := flags.Argument(command)
	if argument != "" && len(args) > 0 {
		values[argument], args = args[:1], args[1:]
	}
	if len(args) > 0 {
		return flags.Usagef("unexpected argument %q to %s", args[0], command)
	}
	if err := values.AddConfig(command); err != nil {
		return err
	}
	if argument == "source" && values[argument] == nil {
		return flags.Usagef("%s needs a SOURCE: a file, a folder of Parquet parts, - for standard input, or %s", command, datasets.Sample)
	}
	if argument == "book" && values[argument] == nil {
		return flags.Usagef("%s needs a BOOK: a table with the columns payoff, strike, steps and quantity", command)
	}
	return CheckOutputs(command, values)
}

// CheckOutputs refuses an unknown --format, and an output file that is also an input.
func CheckOutputs(command string, values flags.Values) error {
	r := flags.NewReader(command, values)
	r.Text("format")
	outputs := []string{r.Text("costs"), r.Text("html"), r.Text("out")}
	if r.Err() != nil {
		return r.Err()
	}
	inputs := []string{values.Last("config"), values.Last("book"), values.Last("source")}
	if inputs[2] == datasets.Sample {
		inputs[2] = ""
	}
	for i, name := range inputs {
		if name == "-" {
			inputs[i] = "/dev/stdin"
		}
	}
	return outfile.CheckDistinct(outputs, inputs)
}

func printerOf(command *cobra.Command, values flags.Values) textreport.Printer {
	return textreport.Printer{Format: values.Last("format"), Out: command.OutOrStdout(), Notes: command.ErrOrStderr()}
}
