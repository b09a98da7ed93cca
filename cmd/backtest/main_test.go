package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hedgelab/hedgelab/internal/app/cli"
	"github.com/hedgelab/hedgelab/internal/app/study"
	"github.com/hedgelab/hedgelab/internal/base/property"
)

func TestMain(m *testing.M) {
	testscript.Main(property.Roomy{M: m}, map[string]func(){"backtest": main})
}

func TestScripts(t *testing.T) { testscript.Run(t, testscript.Params{Dir: "testdata/script"}) }

// execute runs the program in this process.
func execute(t *testing.T, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	return executeOn(t, "", args...)
}

func executeOn(t *testing.T, stdin string, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errs bytes.Buffer
	root := cli.Backtest(study.BuiltIn(), args...)
	root.SetArgs(args)
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetErr(&errs)
	status = cli.Execute(t.Context(), root)
	return out.String(), errs.String(), status
}

func output(t *testing.T, args ...string) string {
	t.Helper()
	stdout, stderr, status := execute(t, args...)
	if status != 0 {
		t.Fatalf("%v: status %d: %s", args, status, stderr)
	}
	return stdout
}

func decoded[D any](t *testing.T, line string, more ...string) D {
	t.Helper()
	var doc D
	var compact bytes.Buffer
	text := output(t, append(strings.Fields(line+" --format json"), more...)...)
	if err := errors.Join(json.Compact(&compact, []byte(text)), json.Unmarshal(compact.Bytes(), &doc)); err != nil {
		t.Fatal(err)
	}
	return doc
}
