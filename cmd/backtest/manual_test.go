package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/pflag"

	"github.com/hedgelab/hedgelab/internal/app/cli"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/property"
)

const root = "../.."

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob(root + "/docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	return append(pages, root+"/README.md")
}

// codeBlocks returns the text of a page's fenced blocks in the given languages.
func codeBlocks(page, languages string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?ms)^```(?:"+languages+")\n(.*?)^```$").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// scriptOf makes a testscript of a page. Every backtest command in an sh or console
// block must succeed, and print each line that a console block shows under it.
// A quick run takes only the console blocks.
func scriptOf(page string) string {
	var script strings.Builder
	for _, block := range codeBlocks(page, property.Pick("console", "sh|console")) {
		showing := false
		for line := range strings.Lines(strings.ReplaceAll(block, "\\\n", " ")) {
			line, prompted := strings.CutPrefix(strings.TrimRight(line, "\n"), "$ ")
			command := strings.Replace(line, "go run ./cmd/backtest", "backtest", 1)
			switch isOurs := strings.HasPrefix(command, "backtest "); {
			case isOurs:
				showing = prompted
				fmt.Fprintln(&script, "exec", command)
			case prompted:
				showing = false
			case showing && line != "" && line != "…":
				fmt.Fprintf(&script, "stdout '^%s$'\n", strings.ReplaceAll(regexp.QuoteMeta(line), "'", "''"))
			}
		}
	}
	return script.String()
}

func TestTheManualsCommandsWork(t *testing.T) {
	scripts := t.TempDir()
	for _, page := range manualPages(t) {
		name := filepath.Base(page)
		script := scriptOf(readFile(t, page))
		if name == "README.md" && !strings.Contains(script, "stdout ") {
			t.Error("the README shows no output")
		}
		if script != "" && (name == "README.md" || property.Long()) {
			if err := os.WriteFile(filepath.Join(scripts, name+".txtar"), []byte(script), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	testscript.Run(t, testscript.Params{Dir: scripts, Setup: func(env *testscript.Env) error {
		return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(root+"/examples"))
	}})
}

func TestTheManualsProgramsRun(t *testing.T) {
	property.SkipUnlessLong(t, "builds programs")
	programs := codeBlocks(readFile(t, root+"/docs/extending.md"), "go")
	for i, want := range []string{"black-scholes has the lowest variance", "optimal: variance 0.530"} {
		args := strings.Fields("run --market regimes --steps 21 --strategy stop-loss --strategy black-scholes --paths 1e4")
		text, err := exec.CommandContext(t.Context(), "go", append([]string{"run", writeFile(t, "main.go", programs[i])}, args...)...).CombinedOutput()
		if err != nil || !strings.HasPrefix(string(text), want) {
			t.Errorf("%v: %s", err, text)
		}
	}
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	var manual string
	for _, page := range manualPages(t) {
		manual += readFile(t, page)
	}
	for _, command := range cli.Backtest(study.BuiltIn()).Commands() {
		command.Flags().VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(manual, "`--"+f.Name+"`") && !strings.Contains(manual, "`--"+f.Name+" ") {
				t.Errorf("--%s of %s is missing", f.Name, command.Name())
			}
		})
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
	for _, page := range manualPages(t) {
		for _, match := range link.FindAllStringSubmatch(readFile(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
