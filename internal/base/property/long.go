package property

import (
	"os"
	"testing"
)

// Long reports whether tests should run their long sweeps too, as .ci/run has them do.
// Ask from within a test: only there does the cache of go test see that the answer matters.
func Long() bool { return os.Getenv("HEDGELAB_LONG_TESTS") != "" }

// SkipUnlessLong leaves a whole test, which is slow for the reason given, to the long run.
func SkipUnlessLong(t *testing.T, reason string) {
	t.Helper()
	if !Long() {
		t.Skip(reason + "; set HEDGELAB_LONG_TESTS=1")
	}
}

// Pick returns the size of a sweep, or its cases, for the kind of run that this is.
func Pick[T any](quick, long T) T {
	if Long() {
		return long
	}
	return quick
}

// First returns all the cases in a long run, and the first few in a quick one.
func First[T any](few int, cases []T) []T { return Pick(cases[:few], cases) }

// Named returns all the cases in a long run, and the named ones in a quick one.
func Named[T any](cases map[string]T, names ...string) map[string]T {
	few := map[string]T{}
	for _, name := range names {
		c, found := cases[name]
		if !found {
			panic("property: no case is named " + name)
		}
		few[name] = c
	}
	return Pick(few, cases)
}
