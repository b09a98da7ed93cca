package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hedgelab/hedgelab/internal/app/cli"
	"github.com/hedgelab/hedgelab/internal/app/flags"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/property"
	"github.com/hedgelab/hedgelab/internal/output/document"
)

const (
	screenLines, screenColumns = 45, 100
	statusBadUsage             = 2
)

func commands() []*cobra.Command { return cli.Backtest(study.BuiltIn()).Commands() }

// helps returns each command's help, and the program's under "".
func helps(t *testing.T, flag string) map[string]string {
	texts := map[string]string{"": output(t, flag)}
	for _, command := range commands() {
		texts[command.Name()] = output(t, command.Name(), flag)
	}
	return texts
}

func checkScreen(t *testing.T, name, text string, lines int) {
	t.Helper()
	if got := strings.Count(text, "\n"); got > lines {
		t.Errorf("%s has %d lines", name, got)
	}
	for line := range strings.SplitSeq(text, "\n") {
		if uniseg.StringWidth(line) > screenColumns {
			t.Errorf("%s is too wide: %s", name, line)
		}
	}
}

func TestEveryHelpFitsOneScreen(t *testing.T) {
	for name, text := range helps(t, "--help") {
		checkScreen(t, name+" --help", text, screenLines)
	}
	checkScreen(t, "completion --help", output(t, "completion", "--help"), screenLines)
	for _, name := range flags.Studies {
		if text := output(t, name, "--help"); !strings.Contains(text, "\n  --implied-vol ") || !strings.Contains(text, "\n  --objective ") {
			t.Errorf("%s --help buries a flag:\n%s", name, text)
		}
	}
}

// The cluster's program adds its longer name, and two flags.
func TestAStudysHelpFitsOneScreenInAnotherProgram(t *testing.T) {
	for _, name := range flags.Simulated {
		var text strings.Builder
		program, command := cli.NewRoot("backtest-cluster", "", "", nil), cli.NewStudyCommand(name, nil)
		program.PersistentFlags().String("address", "there", "the server, as `HOST:PORT`")
		command.Example = strings.ReplaceAll(command.Example, "backtest ", program.Name()+" ")
		command.Flags().Bool("detach", false, "return at once")
		cli.Feature(command, "detach", "address")
		program.AddCommand(command)
		program.SetOut(&text)
		program.SetArgs([]string{name, "--help"})
		if cli.Execute(t.Context(), program) != 0 || !regexp.MustCompile(`--detach +return at once\n  --address HOST:PORT .*default: there`).MatchString(text.String()) {
			t.Errorf("got %s", text.String())
		}
		checkScreen(t, name, text.String(), screenLines)
	}
}

func TestHelpAllListsEveryFlagOnce(t *testing.T) {
	texts := helps(t, "--help-all")
	for _, command := range commands() {
		text := texts[command.Name()]
		checkScreen(t, command.Name()+" --help-all", text, len(text))
		command.Flags().VisitAll(func(f *pflag.Flag) {
			if times := strings.Count(strings.ReplaceAll(text, "\n", " \n"), "\n  --"+f.Name+" "); times != 1 {
				t.Errorf("%s lists --%s %d times", command.Name(), f.Name, times)
			}
		})
	}
}

func TestTheProgramsHelpGivesEveryCommandAJob(t *testing.T) {
	jobs, _, _ := strings.Cut(output(t, "--help"), "Other commands:")
	for _, command := range commands() {
		if !strings.Contains(jobs, "\n  "+command.Name()+" ") {
			t.Errorf("%s has no job", command.Name())
		}
	}
}

// examplesOf returns the commands that a help shows, as a shell joins their lines.
func examplesOf(help string) []string {
	_, block, _ := strings.Cut(help, "Examples:\n")
	block, _, _ = strings.Cut(block, "\n\n")
	return strings.Split(strings.ReplaceAll(block, "\\\n", ""), "\n")
}

func TestEveryHelpHasThreeExamplesThatParse(t *testing.T) {
	word := regexp.MustCompile(`'[^']*'|\S+`)
	for name, text := range helps(t, "--help") {
		examples := examplesOf(text)
		if len(examples) != 3 {
			t.Errorf("%s has the examples %q", name, examples)
		}
		for _, example := range examples {
			command, args, err := cli.Backtest(study.BuiltIn()).Find(word.FindAllString(example, -1)[1:])
			if err == nil {
				err = command.ParseFlags(args)
			}
			if arguments := len(strings.Fields(command.Use)) - 1; err != nil || !command.HasParent() || command.Flags().NArg() != arguments {
				t.Errorf("%s: %v, with the arguments %q", example, err, command.Flags().Args())
			}
			for _, file := range regexp.MustCompile(`examples/\S+`).FindAllString(example, -1) {
				if _, err := os.Stat(filepath.Join(root, file)); err != nil {
					t.Error(err)
				}
			}
		}
	}
}

func TestEveryExampleRuns(t *testing.T) {
	property.SkipUnlessLong(t, "runs at full size")
	scripts := t.TempDir()
	for name, text := range helps(t, "--help") {
		script := "exec backtest run --paths 1e4 --format json\ncp stdout result.json\n"
		for _, example := range examplesOf(text) {
			script += "exec " + example + "\nstdout .\n"
		}
		if err := os.WriteFile(filepath.Join(scripts, "backtest-"+name+".txtar"), []byte(script), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, testscript.Params{Dir: scripts, ContinueOnError: true, Setup: func(env *testscript.Env) error {
		return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(root+"/examples"))
	}})
}

func madeUpPaths(t *testing.T) string {
	var text strings.Builder
	for i := range 100 {
		fmt.Fprintf(&text, "100,%d,%d\n", 98+i%5, 97+i%7)
	}
	return writeFile(t, "paths.csv", text.String())
}

// smallUses returns cheap ways to use each command, or in a quick test two commands.
// Every flag has a part in one of them.
func smallUses(t *testing.T) map[string][]string {
	const (
		history  = "sp500 --from 2019-06-01"
		replayed = history + " --lookback 100 --stride 10"
		chain    = "made-up --to 2021-03-01"
	)
	examples, err := filepath.Abs(root + "/examples")
	if err != nil {
		t.Fatal(err)
	}
	book, paths := writeFile(t, "book.csv", "payoff,strike,steps,quantity\ncall,100,2,-1\n"), madeUpPaths(t)
	fund := strings.ReplaceAll("@fund.csv --source @portfolio-prices.csv --source @fund-rates.csv --against @fund-yesterday.csv --from 2023-01-01 "+
		"--partial --window 100 --currency EUR --by desk --hedge-with INDEX --limit var=1e9 --stress all=-5%", "@", examples+"/")
	implied := examples + "/portfolio-prices.csv --column INDEX --implied VOLX --stride 50"
	undated := writeFile(t, "chain.csv", "expiry,strike,type,bid,ask\n2020-03-20,100,call,2,2.1\n2020-03-20,100,put,2,2.1\n")
	simulated := func(command, steps string) []string {
		small := command + " --paths 200 " + steps
		return []string{
			small, small + " --market gaussian --aversion 1 --objective entropic", small + " --market gbm --hedge-with put", small + " --market garch",
			small + " --market heston", small + " --market merton",
			small + " --market bootstrap --source " + history, command + " --source " + paths,
		}
	}
	saved := func(line string) string {
		return writeFile(t, "saved.json", output(t, strings.Fields(line+" --format json")...))
	}
	uses := map[string][]string{
		"run": simulated("", "--steps 2"),
		"sweep": append(simulated("--vary cost=0", "--steps 2"), "--vary cost=0 --no-backtest --source "+replayed, "--vary cost=0 --source "+implied,
			"--vary cost=0 --book "+book+" --source "+replayed),
		"risk": append(simulated(book, ""), book+" --source "+replayed, book+" --source "+implied),
		"replay": {
			replayed + " --steps 2 --no-backtest", replayed + " --steps 2 --no-backtest --aversion 1 --objective entropic", implied, replayed + " --book " + book,
		},
		"exact": {""}, "strategies": {""}, "markets": {""},
		"fit":       {history, "made-up --to 2021-01-05 --model heston"},
		"data":      {history},
		"quotes":    {chain, chain + " --source sp500"},
		"score":     {chain, undated, chain + " --source sp500"},
		"trade":     {chain, undated, chain + " --format csv --strategy whalley-wilmott", chain + " --source sp500"},
		"portfolio": {fund + " --format csv --paths 1000", fund},
		"validate":  {examples + "/pnl.csv"},
	}
	if !property.Long() {
		return map[string][]string{"exact": uses["exact"], "run": uses["run"]}
	}
	uses["show"] = []string{saved("portfolio "+fund+" --method historical") + " --format csv", saved("trade "+chain) + " --format csv", saved("run --paths 200")}
	return uses
}

// A choice is accepted if some use of the command succeeds with it. One that says how to read a
// file may contradict that file, so there it is enough that the usage is not at fault.
func TestEveryChoiceOfferedIsAccepted(t *testing.T) {
	uses, reading := smallUses(t), regexp.MustCompile(`kind$|date-order$|decimal$`)
	for _, command := range commands() {
		if uses[command.Name()] == nil && !property.Long() {
			continue
		}
		command.Flags().VisitAll(func(f *pflag.Flag) {
			complete, offers := command.GetFlagCompletionFunc(f.Name)
			if !offers || reading.MatchString(f.Name) && !property.Long() {
				return
			}
			choices, _ := complete(command, nil, "")
			for _, choice := range choices {
				var refusals string
				accepted := slices.ContainsFunc(uses[command.Name()], func(use string) bool {
					_, stderr, status := execute(t, strings.Fields(fmt.Sprint(command.Name(), " ", use, " --", f.Name, " ", choice))...)
					refusals += stderr
					return status == 0 || status != statusBadUsage && reading.MatchString(f.Name)
				})
				if !accepted {
					t.Errorf("%s offers --%s %s:\n%s", command.Name(), f.Name, choice, refusals)
				}
			}
		})
	}
}

func TestEveryFlagOfferedHasAUse(t *testing.T) {
	property.SkipUnlessLong(t, "tries hundreds of commands")
	uses := smallUses(t)
	t.Chdir(t.TempDir()) // for the outputs
	samples := map[string]string{"bool": "true", "DATE": "2020-01-02", "FILE": "file.csv", "ANNUAL": "0.1", "FRACTION": "0.1", "WEIGHT": "0.01"}
	for _, command := range commands() {
		t.Run(command.Name(), func(t *testing.T) {
			command.Flags().VisitAll(func(f *pflag.Flag) {
				value := cmp.Or(samples[f.Value.Type()], "3")
				if complete, offers := command.GetFlagCompletionFunc(f.Name); offers {
					choices, _ := complete(command, nil, "")
					value = append(choices, value)[0]
				}
				refusal, said := regexp.MustCompile(`^backtest: (at [^:]*: )?--`+f.Name+` .*(does not apply|applies only)`), ""
				used := slices.ContainsFunc(uses[command.Name()], func(use string) bool {
					_, stderr, _ := execute(t, strings.Fields(fmt.Sprint(command.Name(), " ", use, " --", f.Name, "=", value))...)
					said += stderr
					return !refusal.MatchString(stderr)
				})
				if !used {
					t.Errorf("%s offers --%s:\n%s", command.Name(), f.Name, said)
				}
			})
		})
	}
}

func TestMarketsListsExactlyTheFlagsThatEachTakes(t *testing.T) {
	var marketFlags []string
	for _, f := range study.BuiltIn().Flags.Command(flags.Run).Flags() {
		if f.Group == flags.Market {
			marketFlags = append(marketFlags, f.Name)
		}
	}
	type figures struct{ Premium, Strategies any }
	for _, m := range decoded[document.Markets](t, "markets").Markets {
		run := "run --strategy unhedged --market " + m.Name + map[string]string{"bootstrap": " --source sp500 --from 2019-01-01", "paths": " --source " + madeUpPaths(t)}[m.Name]
		if m.Name != "paths" {
			run += " --paths 200 --steps 2 --premium 1"
		}
		plain := decoded[figures](t, run)
		for _, name := range marketFlags {
			at := slices.IndexFunc(m.Flags, func(f document.MarketFlag) bool { return f.Name == name })
			value := map[bool]string{true: "true", false: "0.001"}[name == "keep-mean"]
			if at >= 0 && m.Flags[at].Default != "" {
				if got := decoded[figures](t, run, "--"+name+"="+m.Flags[at].Default); !reflect.DeepEqual(got, plain) {
					t.Errorf("%s: --%s %s is not the default", m.Name, name, m.Flags[at].Default)
				}
			} else if _, stderr, status := execute(t, append(strings.Fields(run), "--"+name+"="+value)...); (status == 0) != (at >= 0) {
				t.Errorf("%s: --%s is listed: %v, but gives status %d: %s", m.Name, name, at >= 0, status, stderr)
			}
		}
	}
}
